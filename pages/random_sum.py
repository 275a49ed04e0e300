from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.random_sum import COUNT, RandomSum
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

METHODS = ["mcmc", "conditional", "mixture"]

SCENES = [
    Scene(
        problem=RandomSum,
        methods=[*METHODS, "crude"],
        defaults={"burn_in": 30},
        laws={"step": HEAVY_EXAMPLES},
        sliders={"burn_in": (0, 100)},
        controls=["level", "method", "burn_in", "fraction", "count", "step"],
        charts={
            "counts": big_jump.counts,
            "traces": chains.traces(2),
            "random-sum-states": big_jump.random_sum_states,
            **CONVERGENCE,
            "autocorrelation": chains.autocorrelation,
            "as-the-level-grows": races.as_the_level_grows(*METHODS),
        },
        facts=chains.means_of(COUNT),
    )
]
