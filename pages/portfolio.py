from rareviz.problems.portfolio import Portfolio
from rareviz.ui.charts import chains, holdings
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=Portfolio,
        defaults={"burn_in": 30, "samples": 20_000},
        sliders={"burn_in": (0, 100)},
        controls=["level", "method", "burn_in", "mu", "variance"],
        charts={
            "holdings": holdings.given_event,
            "traces": chains.traces(),
            "autocorrelation": chains.autocorrelation,
            **CONVERGENCE,
        },
        facts=holdings.facts,
    )
]
