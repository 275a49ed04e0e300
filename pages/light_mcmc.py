from rareviz.parameters import Number
from rareviz.problems.sum_tail import SumTail, level_at
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

MIXTURE = "normal_mixture(0.4,1.2,0.2,0.8,0.5)"

SCENES = [
    Scene(
        problem=SumTail,
        methods=["mcmc", "state-dependent", "crude"],
        inputs={
            "slope": Number("Level per step β", 1.5, -100_0000000.0, 100_0000000.0, slider=(1, 2.5))
        },
        derived={"level": level_at},
        defaults={"step": MIXTURE, "n": 10, "burn_in": 100},
        laws={
            "step": [
                MIXTURE,
                "weibull(1.5,0.9)",
                "exponential_mixture(0.5,0.8,1.3)",
                "gamma(2,2)",
                "normal(0,1)",
            ]
        },
        sliders={"n": (2, 60), "burn_in": (0, 300)},
        controls=["n", "slope", "method", "burn_in", "step"],
        charts={
            "traces": chains.traces(),
            "sum-states": big_jump.sum_states,
            "as-the-sum-lengthens": races.as_the_sum_lengthens("mcmc", "state-dependent"),
            **CONVERGENCE,
            "autocorrelation": chains.autocorrelation,
        },
    )
]
