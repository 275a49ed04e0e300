from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.heavy.big_jump import LARGEST_SHARE
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import big_jump, chains
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=SumTail,
        methods=["mcmc", "crude"],
        defaults={"step": "pareto(2,1)", "n": 5, "level": 25, "burn_in": 30},
        laws={"step": HEAVY_EXAMPLES},
        sliders={"level": (1, 100_000.0), "burn_in": (0, 100)},
        controls=["level", "burn_in", "n", "step", "samples"],
        charts={
            "traces": chains.traces(),
            "sum-states": big_jump.sum_states,
            "autocorrelation": chains.autocorrelation,
            **CONVERGENCE,
        },
        facts=chains.means_of(LARGEST_SHARE),
    )
]
