from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.disc import Disc
from rareviz.problems.two_sided import TwoSided
from rareviz.ui.charts import regions
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

TWO_SIDES = Scene(
    key="two-sided",
    problem=TwoSided,
    methods=["one-tilt", "two-tilts", "state-dependent", "crude"],
    laws={"step": LIGHT_EXAMPLES},
    controls=["high", "low", "n", "method"],
    charts={
        "two-sided-paths": regions.two_sided_paths,
        "two-ways-in": regions.two_ways_in,
        **CONVERGENCE,
    },
    facts=regions.two_sided_facts,
)

DISC = Scene(
    key="disc",
    problem=Disc,
    controls=["distance", "angle", "n", "radius", "centre"],
    charts={
        "plane": regions.plane,
        "variance-distance": variance_curve("tilt", "distance"),
        **CONVERGENCE,
        "variance-angle": variance_curve("tilt", "angle"),
    },
)

SCENES = [TWO_SIDES, DISC]
