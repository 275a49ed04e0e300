from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.charts import walk
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=WalkOverflow,
        methods=["twist", "zero-variance", "crude"],
        controls=["twisted_up", "up", "level", "samples"],
        charts={
            "paths": walk.paths,
            "variance-twisted-up": variance_curve("twist", "twisted_up"),
            **CONVERGENCE,
            "chance-by-level": walk.chance_by_level,
        },
        facts=walk.facts,
    )
]
