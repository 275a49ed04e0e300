from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.ui.charts import tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.samples import sample_figures
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.charts.two_laws import two_laws
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=GaussianTail,
        controls=["shift", "scale", "level", "samples"],
        charts={
            "laws": two_laws(tails.gaussian),
            "variance-shift": variance_curve("shift", "shift"),
            **CONVERGENCE,
            "variance-scale": variance_curve("shift", "scale"),
        },
        figures=sample_figures(tails.gaussian),
        facts=tails.gaussian_facts,
    )
]
