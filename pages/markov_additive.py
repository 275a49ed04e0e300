from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.ui.charts import markov
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

CHARTS = {
    "cumulant": markov.cumulant,
    "paths": markov.paths,
    "variance-theta": variance_curve("tilt", "theta"),
    **CONVERGENCE,
}

EVER = Scene(
    key="ever",
    problem=MarkovAdditive,
    hidden=["n"],
    defaults={"samples": 2000},
    controls=["theta", "level", "transition", "reward"],
    charts=CHARTS,
    facts=markov.facts,
)

AFTER_N = Scene(
    key="fixed",
    problem=MarkovAdditive,
    defaults={"n": 100, "level": 80, "samples": 4000},
    controls=["theta", "level", "n", "transition", "reward"],
    charts=CHARTS,
    facts=markov.facts,
)

SCENES = [EVER, AFTER_N]
