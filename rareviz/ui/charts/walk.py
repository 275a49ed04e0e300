"""Charts for the walk that overflows."""

import math
from dataclasses import replace

import numpy as np

from rareviz import notation
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.mechanism import paths_under_both_laws
from rareviz.ui.charts.tuning import samples_needed
from rareviz.ui.scene import CurrentRun, Facts


def paths(current: CurrentRun[WalkOverflow]) -> Chart:
    guides = [Guide("y", current.problem.level, "level")]
    return paths_under_both_laws(current, guides, Axis("step"), Axis("position"))


def chance_by_level(current: CurrentRun[WalkOverflow]) -> Chart:
    problem, twisted = current.problem, current.tuning.get("twisted_up", current.problem.up)
    levels = np.unique(np.linspace(2, 2 * problem.level, 60).astype(int))
    walks = [replace(problem, level=int(level)) for level in levels]
    fate = "falls to 0 too"
    if twisted > 0.5:
        fate = f"levels out at {notation.number(2 - 1 / twisted)}"
    return Chart(
        "The chance of reaching the level",
        f"At this level the original walk's is {notation.from_log(problem.log_exact(), 2)}; as the "
        f"level grows, the twisted walk's {fate}.",
        Axis("level C"),
        Axis("probability", "exp"),
        [
            Series("original law", levels, [walk.log_exact() for walk in walks], "original"),
            Series(
                "sampling law", levels, [walk.log_chance(twisted) for walk in walks], "sampling"
            ),
        ],
        [Guide("x", problem.level, role="muted")],
    )


def facts(current: CurrentRun[WalkOverflow]) -> Facts:
    problem = current.problem
    low, high = (notation.number(end, 4) for end in problem.finite_between)
    twisted = current.tuning.get("twisted_up")
    found = {} if twisted is None else {"Finite variance for p′": f"{low} to {high}"}
    if twisted is not None and math.isclose(twisted, 1 - problem.up):
        log_hit = problem.log_chance(twisted)
        value = notation.from_log(problem.log_exact() - log_hit, 4)
        found["One sample's law"] = f"{value} with chance {notation.from_log(log_hit, 4)}, else 0"
    return found | samples_needed(current, 0.01)
