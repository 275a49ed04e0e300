"""The Gibbs sampler for the steps of a sum, given that the sum exceeds the level."""

import math

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import inline, kernel
from rareviz.engine.samplers import ChainSampler, Sweeps, Theory
from rareviz.engine.streams import Stream
from rareviz.laws.base import Law
from rareviz.laws.draws import fill
from rareviz.laws.formulas import log_tail
from rareviz.laws.packed import Packed
from rareviz.laws.truncated import draw_above
from rareviz.problems.big_jump import (
    LARGEST_SHARE,
    LEVEL_OVER_SUM,
    log_any,
    rank,
    unseen_second_jump,
)


@inline
def sweep(
    rng: Stream, steps: Floats, fresh: Floats, later: Floats, step: Packed, level: float
) -> None:
    """Redraw each step given the others and that the sum stays above the level.

    `fresh` holds unconditioned draws: one that clears its threshold has the right law already.
    The sums are built afresh, since subtracting a huge step would leave only rounding.
    """
    total = 0.0
    for j in range(steps.size - 1, -1, -1):
        later[j] = total
        total += steps[j]
    earlier = 0.0
    for j in range(steps.size):
        threshold = level - earlier - later[j]
        value = fresh[j]
        if value <= threshold:
            value = draw_above(rng, step, threshold)
        steps[j] = value
        earlier += value


@inline
def record_big_jump(
    out: Sweeps, t: int, steps: Floats, step: Packed, level: float, log_tail_at_level: float
) -> float:
    """Note the traces, and return ln P(largest step > level | the other steps, sum > level).

    This is the indicator of "one step alone does it", averaged over the largest step. The bare
    indicator may never change in a whole run, which would pass for zero error.
    """
    largest = second = rest = 0.0
    for j in range(steps.size):
        largest, second, rest = rank(steps[j], largest, second, rest)
    out.watched[0, t] = largest / (largest + rest)
    out.watched[1, t] = level / (largest + rest)
    return 0.0 if second > level else log_tail_at_level - log_tail(step, max(second, level - rest))


@kernel
def _heavy_chain(
    rng: Stream, steps: Floats, out: Sweeps, step: Packed, level: float, log_one_jump: float
) -> None:
    n, log_tail_at_level = steps.size, log_tail(step, level)
    batch = min(max(512 // n, 1), out.log_term.size)
    fresh, later = np.empty(batch * n), np.empty(n)
    for t in range(out.log_term.size):
        if t % batch == 0:
            fill(rng, step, fresh)
        sweep(rng, steps, fresh[t % batch * n :], later, step, level)
        log_chance = record_big_jump(out, t, steps, step, level, log_tail_at_level)
        out.log_term[t] = log_chance - log_one_jump


def spread_start(chain: int, n: int, level: float) -> Floats:
    """One jump, two halves, equal shares, or every step above the level."""
    large = min((1, 2, n, n)[chain], n)
    steps = np.zeros(n)
    steps[-large:] = max(level, 1e-9) * (2 if chain == 3 else 1.001 / large)
    return steps


def heavy_chains(step: Law, n: int, level: float, burn_in: int) -> ChainSampler:
    """P(largest > level | sum > level) = P(largest > level) / answer, and the top is known."""
    log_one_jump = log_any(float(step.log_tail(level)), n)
    theory = Theory(
        log_variance=-math.inf if n == 1 or level <= 0 else None,
        unseen=unseen_second_jump(step, n - 1, level, in_chain=True),
    )
    return ChainSampler(
        _heavy_chain,
        (step.packed, level, log_one_jump),
        lambda chain, _: spread_start(chain, n, level),
        (LARGEST_SHARE, LEVEL_OVER_SUM),
        burn_in,
        theory,
        cost=n,
        watch=lambda steps: (steps.max() / steps.sum(), level / steps.sum()),
    )
