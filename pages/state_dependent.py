from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.parameters import Number
from rareviz.problems.sum_tail import SumTail, level_at
from rareviz.ui.charts import sums
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=SumTail,
        methods=["state-dependent", "tilt", "crude"],
        inputs={
            "slope": Number("Level per step β", 1, -100_0000000.0, 100_0000000.0, slider=(0.1, 3))
        },
        derived={"level": level_at},
        defaults={"step": "normal(0,1)", "n": 100, "samples": 4000},
        laws={"step": LIGHT_EXAMPLES},
        sliders={"n": (2, 1000)},
        controls=["n", "slope", "method", "step", "samples"],
        charts={
            "paths": sums.paths,
            "efficiency-against-n": sums.efficiency_against_n,
            **CONVERGENCE,
        },
        facts=sums.facts,
    )
]
