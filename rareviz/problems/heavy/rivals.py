"""Three estimators for heavy-tailed sums that need no chain.

The number of steps may be random. It is then drawn in proportion to its size, as the event itself
does: n steps have n chances of a big jump.
"""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from rareviz.engine.jit import inline, kernel
from rareviz.engine.samplers import Draws, Sampler, Theory, trace
from rareviz.engine.streams import Stream, exponential, uniform
from rareviz.laws import packed as kinds
from rareviz.laws.base import Law, Tiltable
from rareviz.laws.draws import draw, fill
from rareviz.laws.formulas import from_hazard, log_tail, to_log_tails
from rareviz.laws.packed import Packed
from rareviz.laws.truncated import draw_above
from rareviz.parameters import Number
from rareviz.problems.heavy.big_jump import BlindSpot, counts_given_event, unseen_second_jump


def _best_twist(problem: Any) -> float:
    return max(1 - problem.n / max(-float(problem.step.log_tail(problem.level)), 1e-9), 0.0)


Fraction = Annotated[
    float,
    Number(
        "Jump fraction c",
        lambda problem: problem.blind_spot.best_fraction(),
        0.01,
        0.9999,
        slider=(0.1, 0.995),
        help="A forced jump covers at least this share of the way that is left.",
    ),
]
Twist = Annotated[
    float,
    Number(
        "Hazard twist θ",
        _best_twist,
        0,
        1 - 1e-9,
        slider=(0, 0.95),
        help="The tail is raised to the power 1 − θ.",
    ),
]


@inline
def _size_biased(rng: Stream, count: Packed) -> int:
    """A count with chance in proportion to n·P(N = n)."""
    if count.kind == kinds.TWO_POINT:
        return int(count.b)
    if count.kind == kinds.POISSON:
        return int(draw(rng, count)) + 1
    return int(draw(rng, count) + draw(rng, count)) - 1


def other_steps(count: Tiltable) -> float:
    """The mean number of steps beside the big one."""
    return count.mean + count.variance / count.mean - 1


def _with_long_sums(theory: Theory, step: Law, count: Tiltable, level: float) -> Theory:
    unseen = theory.unseen
    if not (count.variance and unseen):
        return theory
    counts = counts_given_event(step, count, level)
    return replace(theory, unseen=lambda samples: unseen(samples) + counts.unseen(samples))


@kernel
def _conditional(
    rng: Stream, out: Draws, step: Packed, count: Packed, mean_count: float, level: float
) -> None:
    """Asmussen and Kroese: let the last step be the largest, and average over it exactly."""
    log_value, hit = out.log_ratio, out.hit
    fresh, used = np.empty(1024), 1024
    for i in range(hit.size):
        total = largest = 0.0
        for _ in range(_size_biased(rng, count) - 1):
            if used == fresh.size:
                fill(rng, step, fresh)
                used = 0
            total, largest, used = total + fresh[used], max(largest, fresh[used]), used + 1
        hit[i], log_value[i] = True, max(largest, level - total)
    to_log_tails(step, log_value)
    for i in range(hit.size):
        log_value[i] += math.log(mean_count)


def conditional(step: Law, count: Tiltable, level: float) -> Sampler:
    theory = Theory(
        log_variance=None if other_steps(count) else -math.inf,
        can_miss=False,
        unseen=unseen_second_jump(step, other_steps(count), level),
    )
    theory = _with_long_sums(theory, step, count, level)
    arguments = step.packed, count.packed, float(count.mean), level
    return Sampler(
        _conditional, arguments, theory, other_steps(count) + 1, weight_name="contribution"
    )


@inline
def mixed_step(
    rng: Stream, step: Packed, jump_chance: float, threshold: float
) -> tuple[float, float]:
    """An ordinary step, or with some chance one forced above the threshold; and its log ratio."""
    value = draw_above(rng, step, threshold) if uniform(rng) < jump_chance else draw(rng, step)
    if value <= threshold:
        return value, -math.log(1 - jump_chance)
    log_chance = log_tail(step, threshold)
    return value, log_chance - math.log(jump_chance + (1 - jump_chance) * math.exp(log_chance))


@kernel
def _mixture(
    rng: Stream,
    out: Draws,
    step: Packed,
    count: Packed,
    mean_count: float,
    level: float,
    fraction: float,
) -> None:
    """Dupuis, Leder and Wang: each step may be made the big one, and the last has to be."""
    log_ratio, hit, _, paths = out
    waste = math.exp(min(log_tail(step, fraction * level) - log_tail(step, level), 20) / 2)
    paths[:, 0] = 0.0
    for i in range(hit.size):
        n = _size_biased(rng, count)
        total, log_weight = 0.0, math.log(mean_count / n)
        for k in range(1, n + 1):
            if total > level:
                value = draw(rng, step)
            elif k == n:
                value = draw_above(rng, step, level - total)
                log_weight += log_tail(step, level - total)
            else:
                value, log_step = mixed_step(
                    rng, step, waste / ((n - k) * waste + 1), fraction * (level - total)
                )
                log_weight += log_step
            total += value
            trace(paths, i, k, total)
        hit[i], log_ratio[i] = True, log_weight


def blind_spot(step: Law, count: Tiltable, level: float) -> BlindSpot:
    if not count.variance:
        return BlindSpot(step, count.mean - 1, level)
    counts = counts_given_event(step, count, level)
    return BlindSpot(step, max(float(counts.shares @ counts.n) - 1, 0.0), level)


def mixture(step: Law, count: Tiltable, level: float, fraction: float) -> Sampler:
    theory = _with_long_sums(blind_spot(step, count, level).theory(fraction), step, count, level)
    arguments = step.packed, count.packed, float(count.mean), level, fraction
    return Sampler(_mixture, arguments, theory, other_steps(count) + 1)


@kernel
def _hazard_twist(
    rng: Stream, out: Draws, step: Packed, n: int, level: float, twist: float
) -> None:
    """Juneja and Shahabuddin: the hazard −ln tail(Y) is exponential, and that can be tilted."""
    log_ratio, hit, _, paths = out
    stretch = 1 / (1 - twist)
    paths[:, 0] = 0.0
    for i in range(hit.size):
        total = hazards = 0.0
        for k in range(n):
            hazard = stretch * exponential(rng)
            total, hazards = total + from_hazard(step, hazard), hazards + hazard
            trace(paths, i, k + 1, total)
        hit[i], log_ratio[i] = total > level, n * math.log(stretch) - twist * hazards


def hazard_twist(step: Law, n: int, level: float, twist: float) -> Sampler:
    return Sampler(_hazard_twist, (step.packed, n, level, twist), Theory(), n)
