from dataclasses import replace

from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.ui.charts import markov
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.scene import Scene

EVER = Scene(
    key="ever",
    problem=MarkovAdditive,
    hidden=["n"],
    defaults={"samples": 2000, "seed": 4},
    controls=["theta", "level", "transition", "reward"],
    charts={
        "cumulant": markov.cumulant,
        "paths": markov.paths,
        "variance": variance_curve("tilt", "theta"),
        **CONVERGENCE,
    },
    figures={
        "start": markov.first_steps,
        "memory": markov.memory,
        "moves": markov.moves,
        "path": markov.growing_path,
        "ratio": markov.growing_ratio,
    },
    numbers={"drift": markov.drift},
    facts=markov.facts,
)

AFTER_N = replace(
    EVER,
    key="fixed",
    hidden=[],
    defaults={"n": 100, "level": 80, "samples": 4000, "seed": 4},
    controls=["theta", "level", "n", "transition", "reward"],
)

SCENES = [EVER, AFTER_N]
