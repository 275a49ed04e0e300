"""Independent lognormal holdings: is their total above the level?"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Annotated

import numpy as np

from rareviz.arrays import Floats
from rareviz.convolution import log_grid
from rareviz.engine.elementary import exp, log
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import (
    CRUDE,
    BlockSampler,
    ChainSampler,
    Draws,
    Sampler,
    Sweeps,
    Theory,
    blanks,
    from_moments,
)
from rareviz.engine.streams import Stream
from rareviz.errors import InputError
from rareviz.laws.draws import fill
from rareviz.laws.packed import PACKED, Packed
from rareviz.laws.special import normal_log_tails
from rareviz.laws.untilted import Lognormal
from rareviz.memo import remembered
from rareviz.parameters import Number, Vector
from rareviz.problems.base import BurnIn, Problem, check_depth, method
from rareviz.problems.heavy.big_jump import rank
from rareviz.problems.heavy.gibbs import spread_start
from rareviz.problems.heavy.weighted import carry_jump, log_alone, log_one_jump, ranked, sweep
from rareviz.problems.in_words import figure, listed

LARGEST, TOTAL = "largest holding", "total"
_MOST_HOLDINGS = 50
_NO_VARIANCE = (
    "The variance cannot be computed here. Shifting every holding seldom draws one very large "
    "holding, so the run may have missed most of the answer."
)


@kernel
def _fill_holdings(
    rng: Stream, laws: Packed, values: Floats, largest: Floats, second: Floats, rest: Floats
) -> None:
    largest[:] = second[:] = rest[:] = 0.0
    for j in range(laws.size):
        fill(rng, laws[j], values[j])
        for i in range(largest.size):
            largest[i], second[i], rest[i] = rank(values[j, i], largest[i], second[i], rest[i])


@kernel
def _crude(rng: Stream, out: Draws, block: int, laws: Packed, level: float) -> None:
    log_ratio, hit, marks, _ = out
    values, (largest, second, rest) = np.empty((laws.size, block)), blanks(3, block)
    for first in range(0, hit.size, block):
        _fill_holdings(rng, laws, values, largest, second, rest)
        for i in range(block):
            total = largest[i] + rest[i]
            hit[first + i], log_ratio[first + i] = total > level, 0.0
            marks[0, first + i], marks[1, first + i] = largest[i], total


@kernel
def _shifted(
    rng: Stream, out: Draws, block: int, shifted: Packed, level: float, shift: float
) -> None:
    """Draw each holding from its own shifted law, and multiply the holdings' ratios f/g."""
    log_ratio, hit, marks, _ = out
    values, (largest, second, rest) = np.empty((shifted.size, block)), blanks(3, block)
    for first in range(0, hit.size, block):
        _fill_holdings(rng, shifted, values, largest, second, rest)
        log_weight = log_ratio[first : first + block]
        log_weight[:] = 0.0
        for j in range(shifted.size):
            midway, slope = shifted[j].a - shift / 2, shift / shifted[j].b ** 2
            for i in range(block):
                log_weight[i] -= slope * (log(values[j, i]) - midway)
        for i in range(block):
            total = largest[i] + rest[i]
            hit[first + i], marks[0, first + i], marks[1, first + i] = (
                total > level,
                largest[i],
                total,
            )


@kernel
def _beyond(law: Packed, needed: Floats, log_chance: Floats, mean: Floats) -> None:
    """The chance that a lognormal holding exceeds each amount, and its mean given that it does."""
    mu, sigma, z = law.a, law.b, np.empty(needed.size)
    for i in range(z.size):
        z[i] = (log(needed[i]) - mu) / sigma
    normal_log_tails(z, log_chance)
    for i in range(z.size):
        z[i] -= sigma
    normal_log_tails(z, mean)
    for i in range(z.size):
        mean[i] = exp(mu + sigma**2 / 2 + mean[i] - log_chance[i])


@kernel
def _conditional(rng: Stream, out: Draws, block: int, laws: Packed, level: float) -> None:
    """Asmussen and Kroese: for each holding, the chance that it is the largest and enough."""
    log_value, hit, marks, _ = out
    shape = laws.size, block
    values, others, log_chances, means = (
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
        np.empty(shape),
    )
    largest, second, rest, needed, top, total, of_largest, of_others = blanks(8, block)
    for first in range(0, hit.size, block):
        _fill_holdings(rng, laws, values, largest, second, rest)
        top[:] = -math.inf
        for j in range(laws.size):
            for i in range(block):
                others[j, i] = rest[i] + (largest[i] - values[j, i])
                rival = second[i] if values[j, i] == largest[i] else largest[i]
                needed[i] = max(rival, level - others[j, i])
            _beyond(laws[j], needed, log_chances[j], means[j])
            for i in range(block):
                top[i] = max(top[i], log_chances[j, i])
        total[:] = of_largest[:] = of_others[:] = 0.0
        for j in range(laws.size):
            for i in range(block):
                share = exp(log_chances[j, i] - top[i])
                total[i] += share
                of_largest[i] += share * means[j, i]
                of_others[i] += share * others[j, i]
        for i in range(block):
            hit[first + i], log_value[first + i] = True, top[i] + log(total[i])
            marks[0, first + i] = of_largest[i] / total[i]
            marks[1, first + i] = (of_largest[i] + of_others[i]) / total[i]


@kernel
def _chain(
    rng: Stream, values: Floats, out: Sweeps, laws: Packed, level: float, log_mass: float
) -> None:
    ones, later = np.ones(values.size), np.empty(values.size)
    for t in range(out.log_term.size):
        sweep(rng, values, laws, ones, later, level)
        carry_jump(rng, values, laws, ones)
        holder, largest, second, rest = ranked(values, ones)
        out.log_term[t] = log_alone(laws[holder], 1.0, second, rest, level) - log_mass
        out.watched[0, t], out.watched[1, t], out.watched[2, t] = (
            largest,
            largest + rest,
            holder + 1,
        )


@remembered
def _table(laws: tuple[Lognormal, ...], top: float, resolution: int) -> log_grid.Table:
    return reduce(log_grid.add, (log_grid.tabulate(law, top, resolution) for law in laws))


_SHIFT = Number(
    "Shift δ",
    lambda problem: problem.best_shift(),
    0,
    100,
    slider=lambda problem: (0.0, round(2 * problem.best_shift() + 0.3, 1)),
    help="Added to the logarithm of every holding, which multiplies each by exp(δ).",
)


@dataclass(frozen=True)
class Portfolio(Problem):
    name = "portfolio"
    quantity = "P(a sum of independent lognormal holdings > level)"

    mu: Annotated[
        tuple[float, ...],
        Vector("Means μ of the logarithms", "[-0.1,0.2,-0.3,0.1,0]", -20, 20, _MOST_HOLDINGS),
    ]
    variance: Annotated[
        tuple[float, ...],
        Vector("Variances σ² of the logarithms", "[0.3,0.3,0.3,0.2,0.2]", 1e-4, 25, _MOST_HOLDINGS),
    ]
    level: Annotated[float, Number("Level a", 20, 1e-9, 1e15, slider=(5, 200), log=True)]

    def __post_init__(self) -> None:
        if len(self.mu) != len(self.variance):
            raise InputError(
                f"variance: mu has {len(self.mu)} entries, so give {len(self.mu)} variances, "
                f"not {len(self.variance)}."
            )
        check_depth(max(float(law.log_tail(self.level)) for law in self.laws))

    @cached_property
    def laws(self) -> tuple[Lognormal, ...]:
        return tuple(
            Lognormal(mu, math.sqrt(v)) for mu, v in zip(self.mu, self.variance, strict=True)
        )

    def question(self) -> str:
        return (
            "The probability that a sum of independent lognormal holdings is greater than "
            f"{figure(self.level)}. The logarithm of each is normal, with mean "
            f"{listed(map(figure, self.mu))} in turn, and variance (not standard deviation) "
            f"{listed(map(figure, self.variance))}."
        )

    @remembered
    def log_exact(self) -> float | None:
        return self._log_tail(self.level)

    def _log_tail(self, level: float) -> float | None:
        top = log_grid.top_for(level)
        return log_grid.settled_tail(lambda fine: _table(self.laws, top, fine), level)

    @property
    def _precision(self) -> float:
        """A shift δ has the second moment exp(precision·δ²)·P(total > level·exp(δ))."""
        return sum(1 / variance for variance in self.variance)

    @remembered
    def best_shift(self) -> float:
        """Where the variance is out of reach, the shift that brings the medians to the level."""
        to_level = max(math.log(self.level / sum(map(math.exp, self.mu))), 0.0)
        shifts = np.linspace(0, to_level + 1 / math.sqrt(self._precision), 1001)
        levels = self.level * np.exp(shifts)
        try:
            log_tails = _table(self.laws, log_grid.top_for(levels[-1]), 2).log_tail(levels)
        except log_grid.TooFine:
            return to_level
        return float(f"{shifts[np.argmin(self._precision * shifts**2 + log_tails)]:.3g}")

    @remembered
    def mean_total(self) -> float | None:
        """E[total | total > level] = level + ∫ P(total > x) dx / answer, to about four digits."""
        x = self.level * np.exp(np.linspace(0, 1, 600) ** 3 * (4 + 2 * max(self.variance)))
        try:
            log_tails = _table(self.laws, log_grid.top_for(x[-1]), 3).log_tail(x)
        except log_grid.TooFine:
            return None
        return self.level + float(np.trapezoid(np.exp(log_tails - log_tails[0]), x))

    @property
    def _packed(self) -> Packed:
        return np.array([law.packed for law in self.laws], PACKED)

    def _sampler(self, draw: Callable[..., None], theory: Theory) -> Sampler:
        arguments = self._packed, self.level
        return BlockSampler(draw, arguments, theory, len(self.mu), (LARGEST, TOTAL), "contribution")

    @property
    def _theory(self) -> Theory:
        if len(self.mu) == 1:
            return Theory(-math.inf, can_miss=False)
        # The contributions can be all but constant until another holding turns out the largest.
        return Theory(can_miss=False, unseen=lambda samples: 1 / samples)

    def recommended(self) -> str:
        """Narrow holdings rise together, as a common shift makes them. Wide ones jump alone."""
        if len(self.mu) > 1 and max(self.variance) < 0.25:
            log_variance = self.sampler("shift").theory.log_variance
            if log_variance is not None and log_variance < math.log(100):
                return "shift"
        return "mcmc"

    @method("Gibbs with swaps")
    def mcmc(self, burn_in: BurnIn) -> ChainSampler:
        laws = self._packed
        log_mass = log_one_jump(laws, np.ones(laws.size), self.level)
        return ChainSampler(
            _chain,
            (laws, self.level, log_mass),
            lambda chain, _: spread_start(chain, len(self.mu), self.level),
            (LARGEST, TOTAL, "place of the largest"),
            burn_in,
            replace(self._theory, log_largest=-log_mass),
            cost=len(self.mu) + 3,
            watch=lambda values: (values.max(), values.sum(), values.argmax() + 1.0),
        )

    @method("Conditional Monte Carlo")
    def conditional(self) -> Sampler:
        return self._sampler(_conditional, self._theory)

    @method("Importance sampling")
    def shift(self, shift: Annotated[float, _SHIFT]) -> Sampler:
        log_mean, log_beyond = self.log_exact(), self._log_tail(self.level * math.exp(shift))
        theory = Theory(doubts=(_NO_VARIANCE,))
        if log_mean is not None and log_beyond is not None:
            theory = from_moments(log_mean, self._precision * shift**2 + log_beyond)
        laws = np.array([Lognormal(law.mu + shift, law.sigma).packed for law in self.laws], PACKED)
        arguments = laws, self.level, shift
        return BlockSampler(_shifted, arguments, theory, len(self.mu), (LARGEST, TOTAL))

    @method("Crude")
    def crude(self) -> Sampler:
        return self._sampler(_crude, CRUDE)
