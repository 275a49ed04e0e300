"""Conditional Monte Carlo, with the other steps drawn as they are given the event.

They come from a mixture of capped and tilted laws, which covers a conspiracy of all steps, one big
jump, and all between. The ratio uses the density really drawn from, so a poor mixture causes no bias.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rareviz.arrays import Floats
from rareviz.engine.elementary import exp
from rareviz.engine.jit import inline, kernel, seldom
from rareviz.engine.samplers import Draws, Sampler, Theory
from rareviz.engine.streams import Stream, exponential, uniform
from rareviz.laws.base import Law
from rareviz.laws.discrete import Constant
from rareviz.laws.formulas import from_hazard, log_density, log_tail
from rareviz.laws.packed import Packed
from rareviz.laws.untilted import Pareto1
from rareviz.memo import remembered
from rareviz.problems.heavy.capped_tilts import Outline, capped_tilts, outline_of, tilt_cells
from rareviz.problems.heavy.rivals import conditional

_SHORTCUTS = 512


class Mixture(NamedTuple):
    """Each array has an entry, or a row, for each capped and tilted law."""

    caps: Floats
    thetas: Floats
    log_scales: Floats  # ln share − (n − 1)·ψ(θ)
    running_shares: Floats
    running_chances: Floats  # [law, cell]
    shortcuts: NDArray[np.int64]  # [law, k]: the first cell to try for a uniform in the k-th slice


@inline
def _other_step(
    rng: Stream, step: Packed, outline: Outline, mixture: Mixture, law: int
) -> tuple[float, float]:
    """A step, and ln(f ÷ outline) there."""
    edges, u = outline.edges, uniform(rng)
    cell = mixture.shortcuts[law, int(u * _SHORTCUTS)]
    while mixture.running_chances[law, cell] <= u:
        cell += 1
    if seldom(cell == 0):
        hazard = -math.log1p(-(1 - uniform(rng)) * math.exp(outline.log_below))
        return min(from_hazard(step, hazard), edges[0]), 0.0
    if seldom(cell == edges.size):
        return from_hazard(step, exponential(rng) - outline.log_beyond), 0.0
    left = edges[cell - 1]
    width = min(edges[cell], mixture.caps[law]) - left
    rise = (outline.slopes[cell] + mixture.thetas[law]) * width
    fall = max(abs(rise), 1e-9)
    inset = min(-math.log1p(uniform(rng) * math.expm1(-fall)) / fall, 1.0)
    offset = width * (1 - inset if rise > 0 else inset)
    drawn = outline.heights[cell - 1] + outline.slopes[cell] * offset
    return min(left + offset, mixture.caps[law]), log_density(step, left + offset) - drawn


@inline
def _log_contribution(
    step: Packed, lowest: float, mixture: Mixture, level: float, steps: Floats, log_gaps: Floats
) -> float:
    """ln of n·P(the last step is the largest and enough)·f/g, where g is the whole mixture."""
    total = tilted = largest = log_gap = 0.0
    for k in range(steps.size):
        total, tilted = total + steps[k], tilted + max(steps[k], lowest)
        largest, log_gap = max(largest, steps[k]), log_gap + log_gaps[k]
    caps, thetas, log_scales = mixture.caps, mixture.thetas, mixture.log_scales
    first, peak, density = np.searchsorted(caps, largest), -math.inf, 0.0
    for law in range(first, caps.size):
        peak = max(peak, log_scales[law] + thetas[law] * tilted)
    for law in range(first, caps.size):
        density += exp(log_scales[law] + thetas[law] * tilted - peak)
    log_last = log_tail(step, max(largest, level - total))
    return log_last + log_gap - peak + math.log((steps.size + 1) / density)


@kernel
def _guided(
    rng: Stream,
    out: Draws,
    step: Packed,
    outline: Outline,
    mixture: Mixture,
    others: int,
    level: float,
    rounds: int,
) -> None:
    steps, log_gaps, log_values = np.empty(others), np.empty(others), np.empty(rounds)
    stride = others // rounds
    for i in range(out.hit.size):
        law = int(np.searchsorted(mixture.running_shares, uniform(rng), side="right"))
        for turn in range(rounds):
            first, end = ((turn - 1) * stride, turn * stride) if turn else (0, others)
            for k in range(first, end):
                steps[k], log_gaps[k] = _other_step(rng, step, outline, mixture, law)
            log_values[turn] = _log_contribution(
                step, outline.edges[0], mixture, level, steps, log_gaps
            )
        peak, total = log_values.max(), 0.0
        for log_value in log_values:
            total += exp(log_value - peak)
        out.hit[i], out.log_ratio[i] = True, peak + math.log(total / rounds)


def _running(chances: Floats) -> Floats:
    totals = np.cumsum(chances, axis=-1)
    return np.asarray(totals / totals[..., -1:])


@remembered
def tables(step: Law, n: int, level: float) -> tuple[Outline, Mixture]:
    outline = outline_of(step, n, level)
    caps, thetas, shares = capped_tilts(step, outline, n, level)
    chances = np.empty((caps.size, outline.edges.size + 1))
    cumulants = [tilt_cells(outline, *law)[0] for law in zip(caps, thetas, chances, strict=True)]
    running, slices = _running(chances), np.arange(_SHORTCUTS) / _SHORTCUTS
    shortcuts = np.array([np.searchsorted(row, slices, side="right") for row in running])
    log_scales = np.log(shares) - (n - 1) * np.array(cumulants)
    return outline, Mixture(caps, thetas, log_scales, _running(shares), running, shortcuts)


def rounds_for(n: int) -> int:
    """In a conspiracy, about one sum in √n lands close enough to the level to count. So a sample
    redraws its steps a few at a time, and averages the contributions on the way."""
    return math.isqrt(n - 1)


def guided(step: Law, n: int, level: float) -> Sampler:
    if isinstance(step, Pareto1):
        return guided(step.excess, n, level - n * step.minimum)
    if n == 1 or level <= step.tail_point(-1e-5):  # there is nothing to guide
        return conditional(step, Constant(n), level)
    arguments = step.packed, *tables(step, n, level), n - 1, level, rounds_for(n)
    theory = Theory(bounded=True, can_miss=False, unseen=lambda samples: 1 / samples)
    cost = 4 * n  # two uniforms a step, and nearly every step is drawn twice
    return Sampler(_guided, arguments, theory, cost, weight_name="contribution")
