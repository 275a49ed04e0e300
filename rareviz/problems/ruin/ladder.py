"""Ladder heights: by how much each new record of the walk beats the last.

With exponential income they have the density P(claim > y) / mean claim, and each record is followed
by another with the chance ρ = mean claim / mean income. Ruin is a geometric sum above the level.
"""

import math
from typing import NamedTuple

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import Draws, trace
from rareviz.engine.streams import Stream, exponential, normal, uniform
from rareviz.laws.base import Law
from rareviz.laws.draws import standard_gamma
from rareviz.laws.special import gamma_log_tail, normal_log_tail

FAMILIES = ("pareto", "pareto1", "weibull", "lognormal", "gamma")
_PARETO, _PARETO1, _WEIBULL, _LOGNORMAL, _GAMMA = range(len(FAMILIES))


class Ladder(NamedTuple):
    """The claim's family, as its place in FAMILIES, and its two parameters."""

    family: int
    a: float
    b: float


def ladder_of(claim: Law) -> Ladder:
    return Ladder(FAMILIES.index(claim.family), *map(float, claim.parameters))


@kernel
def height_log_tail(ladder: Ladder, x: float) -> float:
    """ln of E max(claim − x, 0) / E claim."""
    family, a, b = ladder
    if x <= 0:
        return 0.0
    if family == _PARETO:
        return (1 - a) * math.log1p(x / b)
    if family == _PARETO1:
        return (
            math.log1p(-x / b * (1 - 1 / a)) if x < b else (1 - a) * math.log(x / b) - math.log(a)
        )
    if family == _WEIBULL:
        return gamma_log_tail(1 / a, math.pow(x / b, a))
    if family == _LOGNORMAL:
        z = (math.log(x) - a) / b
        whole, below = normal_log_tail(z - b), b * z - b * b / 2 + normal_log_tail(z)
    else:
        whole, below = gamma_log_tail(a + 1, b * x), math.log(b * x / a) + gamma_log_tail(a, b * x)
    return whole + math.log(max(-math.expm1(below - whole), 1e-300))


def ladder_log_tail(ladder: Ladder, x: Floats) -> Floats:
    return np.array([height_log_tail(ladder, float(one)) for one in x])


@kernel
def _height(rng: Stream, ladder: Ladder) -> float:
    """A uniform share of a claim that is picked in proportion to its size."""
    family, a, b = ladder
    if family == _PARETO:
        return b * math.expm1(exponential(rng) / (a - 1))
    if family == _WEIBULL:
        return b * math.pow(standard_gamma(rng, 1 / a), 1 / a)
    if family == _PARETO1:
        return uniform(rng) * b * math.exp(exponential(rng) / (a - 1))
    if family == _LOGNORMAL:
        return uniform(rng) * math.exp(a + b * b + b * normal(rng))
    return uniform(rng) * standard_gamma(rng, a + 1) / b


@kernel
def largest_height_last(rng: Stream, out: Draws, ladder: Ladder, rho: float, level: float) -> None:
    """Asmussen and Kroese: of K heights, K times the chance that the last is largest and ruins."""
    for i in range(out.hit.size):
        others = int(exponential(rng) / -math.log(rho))
        total = largest = 0.0
        trace(out.paths, i, 0, total)
        for k in range(others):
            height = _height(rng, ladder)
            total, largest = total + height, max(largest, height)
            trace(out.paths, i, k + 1, total)
        log_chance = height_log_tail(ladder, min(max(largest, level - total), 1e300))
        out.hit[i], out.log_ratio[i] = True, math.log(rho * (others + 1)) + log_chance
