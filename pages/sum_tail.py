from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import sums
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=SumTail,
        methods=["tilt", "state-dependent", "crude"],
        defaults={"step": "coin(0.4)", "n": 50, "level": 15},
        laws={"step": LIGHT_EXAMPLES},
        controls=["theta", "level", "n", "step"],
        charts={
            "cumulant-and-tangent": sums.cumulant_and_tangent,
            "paths": sums.paths,
            "variance-theta": variance_curve("tilt", "theta"),
            **CONVERGENCE,
            "rate-function": sums.rate_function,
            "approximations": sums.approximations,
            "overshoot": sums.overshoot,
        },
        facts=sums.facts,
    )
]
