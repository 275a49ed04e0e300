from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.path_expectation import PathExpectation
from rareviz.ui.charts import chains, path_samplers
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

METHODS = ["mcmc", "tilt", "crude"]


PULLED = Scene(
    key="path-expectation",
    problem=PathExpectation,
    methods=METHODS,
    defaults={"burn_in": 60},
    sliders={"burn_in": (0, 200)},
    controls=["target", "method", "window", "end_move", "aim", "pull", "n"],
    charts={
        "pulled-path": path_samplers.pulled_path,
        "traces": chains.traces(),
        "autocorrelation": chains.autocorrelation,
        **CONVERGENCE,
    },
    facts=path_samplers.acceptance,
)

POPULATION = Scene(
    key="birth-death",
    problem=BirthDeath,
    methods=METHODS,
    defaults={"burn_in": 60, "samples": 4000},
    sliders={"burn_in": (0, 200)},
    controls=["level", "method", "window", "end_move", "theta", "size", "horizon"],
    charts={
        "population": path_samplers.population,
        "traces": chains.traces(),
        "autocorrelation": chains.autocorrelation,
        **CONVERGENCE,
    },
    facts=path_samplers.acceptance,
)

SCENES = [PULLED, POPULATION]
