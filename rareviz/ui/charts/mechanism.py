"""Pictures that several lessons share: two laws with the event shaded, and sample paths."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.engine.runs import AnySampler
from rareviz.engine.samplers import Draws, Sampler
from rareviz.engine.streams import stream
from rareviz.errors import InputError
from rareviz.laws.base import Law
from rareviz.memo import remembered
from rareviz.problems.base import Problem
from rareviz.ui.chart import Axis, Chart, Guide, Role, Series
from rareviz.ui.lesson import CurrentRun

_POINTS_PER_PATH = 80
_LONGEST_PATH = 20_000


def two_laws(original: Law, sampling: Law, level: float, offset: float = 0.0) -> Chart:
    """The original law, the sampling law moved by an offset, and the event X > level."""
    ends = [level, *_bulk(original, 0), *_bulk(sampling, offset)]
    low, high = min(ends), max(ends)
    high += 0.1 * (high - low) or 1

    def curve(name: str, law: Law, shift: float, role: Role) -> Series:
        if law.discrete:
            atoms = law.atoms(min(high - shift, 500))
            return Series(name, atoms + shift, np.exp(law.log_density(atoms)), role, "dots")
        x = np.union1d(np.linspace(low, high, 120), np.linspace(*_bulk(law, shift), 80))
        density = np.exp(np.minimum(law.log_density(x - shift), 300))
        density[0 if x[0] - shift == law.support[0] else slice(0)] = density[1]  # hide a pole
        return Series(name, x, density, role, "area")

    chances = original.log_tail(level), sampling.log_tail(level - offset)
    before, after = (notation.from_log(float(chance), 2) for chance in chances)
    return Chart(
        "The two laws",
        f"The shaded event has chance {before} under the original law and {after} under the "
        "sampling law.",
        Axis("x", range=(low, high)),
        Axis("probability" if original.discrete else "density"),
        [
            curve("original", original, 0, "original"),
            curve("sampling", sampling, offset, "sampling"),
        ],
        [Guide("x", level, "event", "muted", high)],
    )


def _bulk(law: Law, offset: float) -> tuple[float, float]:
    bounded_below = law.support[0] > -math.inf
    low = law.support[0] if bounded_below else law.tail_point(-1e-3)
    return low + offset, law.tail_point(-3 if bounded_below else -7) + offset


def first_draws(sampler: AnySampler, seed: int, count: int, with_paths: bool = False) -> Draws:
    """The run's first samples over again."""
    if not isinstance(sampler, Sampler):
        raise InputError("method: chains have no independent draws.")
    count = max(min(count, int(4e5 / sampler.cost)), 1)
    steps = min(round(8 * sampler.cost) + 300, _LONGEST_PATH)
    return sampler.draw(stream(seed, 0), count, count if with_paths else 0, steps)


def path_series(name: str, paths: Floats, role: Role, step: float = 1.0) -> Series:
    """Many paths as one broken line, each thinned but ending on its last point."""
    x, y = [np.empty(0)], [np.empty(0)]
    for path in paths:
        length = int(np.isfinite(path).sum())
        kept = np.linspace(0, length - 1, min(length, _POINTS_PER_PATH)).astype(int)
        x.append(np.append(kept * step, np.nan))
        y.append(np.append(path[kept], np.nan))
    return Series(name, np.concatenate(x), np.concatenate(y), role, "paths")


def _eight_paths(sampler: AnySampler, seed: int, role: Role, step: float) -> tuple[Series, str]:
    draws = first_draws(sampler, seed, 8, with_paths=True)
    count = f"{draws.hit.sum()} of {draws.hit.size} under the {role} law"
    return path_series(f"{role} law", draws.paths, role, step), count


@remembered
def _original_paths(problem: Problem, seed: int, step: float) -> tuple[Series, str]:
    return _eight_paths(problem.crude(), seed, "original", step)


def paths_under_both_laws(
    current: CurrentRun[Any], guides: Sequence[Guide], x: Axis, y: Axis, step: float = 1.0
) -> Chart:
    found = [_original_paths(current.problem, current.seed, step)]
    if current.method.name != "crude" and isinstance(current.sampler, Sampler):
        found.append(_eight_paths(current.sampler, current.seed, "sampling", step))
    series, counts = zip(*found, strict=True)
    return Chart("Sample paths", f"Paths in the event: {', '.join(counts)}.", x, y, series, guides)
