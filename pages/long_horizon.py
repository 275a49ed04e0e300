from rareviz import notation
from rareviz.problems.long_horizon import LongHorizon
from rareviz.ui.charts import horizon
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=LongHorizon,
        methods=["whole-path", "stopped", "crude"],
        defaults={"samples": 4000, "seed": 10},
        controls=["horizon", "method", "twisted_up", "level", "up"],
        charts={
            "ratios": horizon.ratio_paths,
            "variance": horizon.variance_against_horizon,
            **CONVERGENCE,
        },
        figures={"path": horizon.growing_path, "ratio": horizon.growing_ratio},
        numbers={"typical": lambda run: notation.from_log(horizon.log_typical_ratio(run), 2)},
    )
]
