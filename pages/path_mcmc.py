from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.path_expectation import PathExpectation
from rareviz.ui.charts import chains, path_samplers
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.window_move import window_moves
from rareviz.ui.scene import Scene

METHODS = ["mcmc", "tilt", "crude"]
CHAIN_CHARTS = {"traces": chains.traces(), "autocorrelation": chains.autocorrelation, **CONVERGENCE}

SCENES = [
    Scene(
        key="path-expectation",
        problem=PathExpectation,
        methods=METHODS,
        defaults={"burn_in": 60},
        sliders={"burn_in": (0, 200)},
        controls=["target", "method", "window", "end_move", "aim", "pull", "n"],
        charts={"paths": path_samplers.pulled_path, **CHAIN_CHARTS},
        figures={"window-moves": window_moves, "four-chains": path_samplers.four_chains},
        numbers={"accepted": path_samplers.windows_accepted},
        facts=path_samplers.acceptance,
    ),
    Scene(
        key="birth-death",
        problem=BirthDeath,
        methods=METHODS,
        defaults={"burn_in": 60, "samples": 4000},
        sliders={"burn_in": (0, 200)},
        controls=["level", "method", "window", "end_move", "theta", "size", "horizon"],
        charts={"paths": path_samplers.population, **CHAIN_CHARTS},
        figures={
            "four-chains": path_samplers.four_populations,
            "arrivals": path_samplers.arrival_times,
        },
        facts=path_samplers.acceptance,
    ),
]
