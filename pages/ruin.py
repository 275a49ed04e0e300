from rareviz.parameters import Number
from rareviz.problems.ruin import Ruin, premium_income
from rareviz.ui.charts import ruin
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

CHARTS = {
    "cumulant": ruin.cumulant,
    "paths": ruin.paths,
    "variance-theta": variance_curve("siegmund", "theta"),
    **CONVERGENCE,
    "against-the-level": ruin.against_the_level,
    "paths-given-ruin": ruin.paths_given_ruin,
}

INSURANCE = Scene(
    key="insurance",
    problem=Ruin,
    inputs={
        "arrival_rate": Number("Claims per year λ", 1, 0.0001, 10000.0, slider=(0.2, 2)),
        "premium_rate": Number("Premium per year c", 1.2, 0.0001, 10000.0, slider=(0.5, 4)),
    },
    derived={"income": premium_income},
    hidden=["floor"],
    defaults={"level": 60, "samples": 1000},
    labels={"level": "Capital b"},
    controls=["theta", "level", "arrival_rate", "premium_rate", "claim"],
    charts=CHARTS,
    facts=ruin.facts,
)

QUEUE = Scene(
    key="queue",
    problem=Ruin,
    hidden=["floor"],
    defaults={"claim": "gamma(2,2)", "income": "exponential(0.5)", "level": 20, "samples": 2000},
    labels={"claim": "Service time", "income": "Time between arrivals", "level": "Wait b"},
    sliders={"level": (0, 60)},
    controls=["theta", "level", "claim", "income"],
    charts=CHARTS,
    facts=ruin.facts,
)

BUSINESS = Scene(
    key="business",
    problem=Ruin,
    defaults={
        "claim": "normal(-20,100)",
        "income": "constant(0)",
        "level": 1000,
        "floor": -10000,
        "samples": 2000,
    },
    labels={
        "claim": "Daily takings",
        "income": "Daily costs",
        "level": "Gain to sell b",
        "floor": "Bankrupt at",
    },
    sliders={"level": (0, 5000), "floor": (-20_000, -100)},
    controls=["theta", "level", "floor", "claim"],
    charts=CHARTS,
    facts=ruin.facts,
)

SCENES = [INSURANCE, QUEUE, BUSINESS]
