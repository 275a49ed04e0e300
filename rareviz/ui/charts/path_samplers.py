"""Charts for MCMC on paths: the path as the chain changes it, or the paths of the tilt."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.chains import ChainRun
from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.birth_death.kernels import GRID
from rareviz.problems.path_expectation import PathExpectation
from rareviz.problems.path_moves import ENDS_ACCEPTED, WINDOWS_ACCEPTED
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.chains import successive_states
from rareviz.ui.charts.mechanism import paths_under_both_laws
from rareviz.ui.scene import CurrentRun, Facts

_SWEEPS = 3


def _changing_path(
    current: CurrentRun[Any], rows: Callable[[Floats], Floats], y: Axis, guides: Sequence[Guide]
) -> Chart:
    run = current.run
    assert isinstance(run, ChainRun)
    states = successive_states(
        run.sampler, run.chains[0].state, current.seed + run.samples, _SWEEPS
    )
    series = []
    for number, state in enumerate(states):
        times, heights = rows(state)
        kept = np.unique(np.linspace(0, times.size - 1, 200).astype(int))
        if number < _SWEEPS:
            series.append(
                Series(
                    "earlier sweeps" * (number == 0), times[kept], heights[kept], "muted", "paths"
                )
            )
        else:
            series.append(Series("latest", times[kept], heights[kept], "sampling"))
    summary = f"One chain over {_SWEEPS} sweeps; press Run to watch it change."
    return Chart("The changing path", summary, Axis("time"), y, series, guides)


def pulled_path(current: CurrentRun[PathExpectation]) -> Chart:
    problem, guides = current.problem, [Guide("y", current.problem.target, "target")]
    if not isinstance(current.run, ChainRun):
        return paths_under_both_laws(current, guides, Axis("time"), Axis("X"), 1 / problem.n)
    times = np.linspace(0, 1, problem.n + 1)
    return _changing_path(current, lambda path: np.array([times, path]), Axis("X"), guides)


def population(current: CurrentRun[BirthDeath]) -> Chart:
    problem, y = current.problem, Axis("individuals")
    guides = [Guide("y", problem.process.level, "level")]
    if not isinstance(current.run, ChainRun):
        return paths_under_both_laws(current, guides, Axis("time"), y, problem.horizon / GRID)
    return _changing_path(current, problem.path, y, guides)


def acceptance(current: CurrentRun[Any]) -> Facts:
    if not isinstance(current.run, ChainRun):
        return {}
    rates = np.hstack([chain.trace[-2:] for chain in current.run.chains]).mean(axis=1)
    return {
        name.capitalize(): f"{rate:.0%}"
        for name, rate in zip((WINDOWS_ACCEPTED, ENDS_ACCEPTED), rates, strict=True)
    }
