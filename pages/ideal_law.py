from rareviz.parameters import Number
from rareviz.problems.integral import Integral, bent_proposal
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.charts import ideal, walk
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

INTEGRAL = "\\int_0^1 f(x)\\,dx = \\mathrm E_q\\,[f(X)/q(X)]"

BEND = Scene(
    key="bend",
    problem=Integral,
    inputs={
        "bend": Number(
            "Bend", 0.4, 0, 5, slider=(0, 2.5), help="0 is flat; 1 is the beta law nearest to |f|."
        )
    },
    derived={"proposal": bent_proposal},
    controls=["bend", "integrand", "samples"],
    charts={
        "integrand-and-proposal": ideal.integrand_and_proposal,
        "variance-against-bend": ideal.variance_against_bend,
        **CONVERGENCE,
    },
)

ANY_PROPOSAL = Scene(
    key="proposal",
    problem=Integral,
    defaults={"integrand": "bump", "proposal": "normal(0.5,0.07)"},
    controls=["integrand", "proposal", "samples"],
    charts={"integrand-and-proposal": ideal.integrand_and_proposal, **CONVERGENCE},
)

WALK = Scene(
    key="walk",
    problem=WalkOverflow,
    methods=["zero-variance", "twist"],
    defaults={"up": 0.4, "level": 15},
    controls=["up", "level", "method", "twisted_up", "samples"],
    charts={"up-chances": ideal.up_chances, "paths": walk.paths, **CONVERGENCE},
    facts=walk.facts,
)

SCENES = [BEND, ANY_PROPOSAL, WALK]
