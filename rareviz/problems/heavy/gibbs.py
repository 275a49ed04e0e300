"""The Gibbs sampler for the steps of a sum, given that the sum exceeds the level."""

import math

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import inline, kernel
from rareviz.engine.samplers import ChainSampler, Sweeps, Theory
from rareviz.engine.streams import Stream
from rareviz.laws.base import Law
from rareviz.laws.draws import fill
from rareviz.laws.formulas import log_tail, to_log_tails
from rareviz.laws.packed import Packed
from rareviz.laws.truncated import raised_above
from rareviz.problems.heavy.big_jump import (
    LARGEST_SHARE,
    LEVEL_OVER_SUM,
    log_any,
    rank,
    unseen_second_jump,
)


@inline
def sweep(
    rng: Stream, steps: Floats, fresh: Floats, used: int, later: Floats, step: Packed, level: float
) -> None:
    """Redraw each step given the others and that the sum stays above the level.

    `fresh` holds unconditioned draws from `used` on. The sums are built afresh, since subtracting
    a huge step would leave only rounding.
    """
    total = 0.0
    for j in range(steps.size - 1, -1, -1):
        later[j] = level - total
        total += steps[j]
    earlier = 0.0
    for j in range(steps.size):
        steps[j] = raised_above(rng, step, later[j] - earlier, fresh[used + j])
        earlier += steps[j]


@inline
def record_big_jump(out: Sweeps, t: int, steps: Floats, level: float) -> None:
    """Note the traces, and how large the largest step has to be, given the others."""
    largest = second = rest = 0.0
    for j in range(steps.size):
        largest, second, rest = rank(steps[j], largest, second, rest)
    per_sum = 1 / (largest + rest)
    out.watched[0, t], out.watched[1, t] = largest * per_sum, level * per_sum
    out.log_term[t] = min(max(second, level - rest), level)


@kernel
def to_log_terms(thresholds: Floats, step: Packed, level: float, log_one_jump: float) -> None:
    """P(largest > level | the other steps, sum > level) ÷ P(largest > level).

    This is the indicator of "one step alone does it", averaged over the largest step. The bare
    indicator may never change in a whole run, which would pass for zero error.
    """
    constant = log_tail(step, level) - log_one_jump
    to_log_tails(step, thresholds)
    for t in range(thresholds.size):
        thresholds[t] = constant - thresholds[t]


@kernel
def _heavy_chain(
    rng: Stream, steps: Floats, out: Sweeps, step: Packed, level: float, log_one_jump: float
) -> None:
    n = steps.size
    fresh, later = np.empty(max(512 // n, 1) * n), np.empty(n)
    used = fresh.size
    for t in range(out.log_term.size):
        if used == fresh.size:
            fill(rng, step, fresh)
            used = 0
        sweep(rng, steps, fresh, used, later, step, level)
        used += n
        record_big_jump(out, t, steps, level)
    to_log_terms(out.log_term, step, level, log_one_jump)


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
