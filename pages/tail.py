from rareviz.problems.tail import Tail
from rareviz.ui.charts import tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.two_laws import two_laws
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=Tail,
        controls=["level", "law", "proposal", "offset", "samples"],
        charts={"laws": two_laws(tails.any_law), **CONVERGENCE},
    )
]
