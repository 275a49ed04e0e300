from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import pilot, sums, tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.charts.two_laws import two_laws
from rareviz.ui.scene import Scene

CONTROLS = ["level", "elite", "pilot", "samples"]

SCENES = [
    Scene(
        key="gaussian-tail",
        problem=GaussianTail,
        methods=["cross-entropy"],
        defaults={"level": 6},
        controls=CONTROLS,
        charts={
            "variance-shift": variance_curve("shift", "shift"),
            "rounds": pilot.rounds("shift", "shift"),
            "laws": two_laws(tails.gaussian),
            **CONVERGENCE,
        },
    ),
    Scene(
        key="exponential-tail",
        problem=ExponentialTail,
        methods=["cross-entropy"],
        defaults={"level": 90},
        controls=CONTROLS,
        charts={
            "variance-rate": variance_curve("tilt", "rate"),
            "rounds": pilot.rounds("tilt", "rate"),
            "laws": two_laws(tails.exponential),
            **CONVERGENCE,
        },
    ),
    Scene(
        key="sum-tail",
        problem=SumTail,
        methods=["cross-entropy"],
        defaults={"step": "gamma(2,1)", "n": 20, "level": 80},
        laws={"step": LIGHT_EXAMPLES},
        controls=["level", "elite", "pilot", "n", "step"],
        charts={
            "variance-theta": variance_curve("tilt", "theta"),
            "rounds": pilot.rounds("tilt", "theta"),
            "paths": sums.paths,
            **CONVERGENCE,
        },
    ),
]
