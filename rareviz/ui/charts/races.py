"""Methods raced at equal work, as the event gets rarer."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rareviz import notation
from rareviz.problems.base import Problem
from rareviz.problems.efficiency import efficiency
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.chart import PEERS, Axis, Chart, Guide, Role, Series
from rareviz.ui.scene import ChartMaker, Charts, CurrentRun

_DRAWS = 1e6


def _race(
    problems: Mapping[float, Problem], methods: Sequence[str], x: Axis, here: float
) -> Iterator[Charts]:
    roles: list[Role] = [*PEERS[: len(methods)], "crude"]
    series, last = [], {}
    for name, role in zip([*methods, "crude"], roles, strict=True):
        trials = []
        for problem in problems.values():
            found = efficiency(problem, name)
            trials.append((found.log_variance, found.log_claimed_variance, math.log(found.draws)))
            yield None
        *log_variances, log_draws = np.transpose(trials)
        errors, claimed = np.maximum((log_variances + log_draws - math.log(_DRAWS)) / 2, -23)
        label = problem.method_named(name).label
        if np.isnan(errors).any():
            bridged = np.where(np.isnan(errors), claimed, errors)
            series.append(Series("", list(problems), bridged, role, "dashed"))
        series.append(Series(label, list(problems), errors, role))
        series.append(Series("", list(problems), errors, role, "cloud"))
        if math.isfinite(errors[-1]):
            last[label] = errors[-1]
    best = min(last, key=lambda label: last[label], default=None)
    summary = "A line is dashed where its trial run could not be trusted."
    if best:
        summary = (
            f"At the far end “{best}” leads, with "
            f"{notation.percent(math.exp(min(last[best], 99)))}; dashes join runs that "
            "could not be trusted."
        )
    heights = np.concatenate([np.ravel(one.y) for one in series])
    span = (np.nanmin(heights) - 0.5, 1.0) if np.isfinite(heights).any() else None
    y = Axis("relative error", "exp", span)
    yield Chart(
        "The race: a million random draws each",
        summary,
        x,
        y,
        series,
        [Guide("x", here, role="muted")],
    )


def as_the_level_grows(*methods: str) -> ChartMaker:
    def make(current: CurrentRun[Any]) -> Iterator[Charts]:
        problem = current.problem
        step = getattr(problem, "step", None) or problem.innovation
        levels = [float(f"{step.tail_point(-depth):.2g}") for depth in np.linspace(6, 24, 6)]
        problems = {level: replace(problem, level=level) for level in levels}
        return _race(problems, methods, Axis("level", "log"), problem.level)

    return make


def as_the_sum_lengthens(*methods: str) -> ChartMaker:
    def make(current: CurrentRun[SumTail]) -> Iterator[Charts]:
        problem = current.problem
        slope = round(problem.level / problem.n, 10)
        problems: dict[float, Problem] = {
            n: replace(problem, n=n, level=slope * n) for n in (2, 5, 10, 20, 40, 80)
        }
        return _race(problems, methods, Axis("steps n", "log"), problem.n)

    return make
