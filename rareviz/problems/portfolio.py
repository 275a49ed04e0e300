"""Independent lognormal holdings: is their total above the level?"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Annotated

import numpy as np

from rareviz.arrays import Floats
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import CRUDE, ChainSampler, Draws, Sampler, Sweeps, Theory
from rareviz.engine.streams import Stream, normal
from rareviz.errors import InputError
from rareviz.laws.packed import PACKED, Packed
from rareviz.laws.special import normal_log_tail
from rareviz.laws.untilted import Lognormal
from rareviz.memo import remembered
from rareviz.numerics import log_grid
from rareviz.parameters import Number, Vector
from rareviz.problems.base import BurnIn, Problem, check_depth, method
from rareviz.problems.heavy.gibbs import spread_start
from rareviz.problems.heavy.weighted import carry_jump, log_alone, log_one_jump, ranked, sweep

LARGEST, TOTAL = "largest holding", "total"
_MOST_HOLDINGS = 50


@kernel
def _draw(
    rng: Stream, out: Draws, mu: Floats, sigma: Floats, level: float, conditional: bool
) -> None:
    """Crude, or Asmussen and Kroese: for each holding, the chance that it is the largest and enough."""
    log_value, hit, marks, _ = out
    values, ones = np.empty(mu.size), np.ones(mu.size)
    log_chances, means, others = np.empty(mu.size), np.empty(mu.size), np.empty(mu.size)
    for i in range(hit.size):
        for j in range(mu.size):
            values[j] = math.exp(mu[j] + sigma[j] * normal(rng))
        holder, largest, second, rest = ranked(values, ones)
        if not conditional:
            hit[i], log_value[i] = largest + rest > level, 0.0
            marks[0, i], marks[1, i] = largest, largest + rest
            continue
        for j in range(mu.size):
            others[j] = rest if j == holder else largest + rest - values[j]
            needed = max(second if j == holder else largest, level - others[j])
            z = (math.log(needed) - mu[j]) / sigma[j]
            log_chances[j] = normal_log_tail(z)
            log_partial_mean = mu[j] + sigma[j] ** 2 / 2 + normal_log_tail(z - sigma[j])
            means[j] = math.exp(log_partial_mean - log_chances[j])
        top, total, mean_largest, mean_others = log_chances.max(), 0.0, 0.0, 0.0
        for j in range(mu.size):
            share = math.exp(log_chances[j] - top)
            total += share
            mean_largest += share * means[j]
            mean_others += share * others[j]
        hit[i], log_value[i] = True, top + math.log(total)
        marks[0, i], marks[1, i] = mean_largest / total, (mean_largest + mean_others) / total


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


@dataclass(frozen=True)
class Portfolio(Problem):
    name = "portfolio"
    quantity = "P(a sum of independent lognormal holdings > level)"

    mu: Annotated[
        tuple[float, ...], Vector("Log means μ", "[-0.1,0.2,-0.3,0.1,0]", -20, 20, _MOST_HOLDINGS)
    ]
    variance: Annotated[
        tuple[float, ...],
        Vector("Log variances σ²", "[0.3,0.3,0.3,0.2,0.2]", 1e-4, 25, _MOST_HOLDINGS),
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

    @remembered
    def log_exact(self) -> float | None:
        top = log_grid.top_for(self.level)
        return log_grid.settled_tail(lambda fine: _table(self.laws, top, fine), self.level)

    @remembered
    def mean_total(self) -> float | None:
        """E[total | total > level] = level + ∫ P(total > x) dx / answer, to about four digits."""
        x = self.level * np.exp(np.linspace(0, 1, 600) ** 3 * (4 + 2 * max(self.variance)))
        try:
            log_tails = _table(self.laws, log_grid.top_for(x[-1]), 3).log_tail(x)
        except log_grid.TooFine:
            return None
        return self.level + float(np.trapezoid(np.exp(log_tails - log_tails[0]), x))

    def _sampler(self, theory: Theory, conditional: bool) -> Sampler:
        arguments = np.array(self.mu), np.sqrt(self.variance), self.level, conditional
        return Sampler(_draw, arguments, theory, len(self.mu), (LARGEST, TOTAL), "contribution")

    @property
    def _theory(self) -> Theory:
        if len(self.mu) == 1:
            return Theory(-math.inf, can_miss=False)
        # The contributions can be all but constant until another holding turns out the largest.
        return Theory(can_miss=False, unseen=lambda samples: 1 / samples)

    @method("Gibbs sampler")
    def mcmc(self, burn_in: BurnIn) -> ChainSampler:
        laws = np.array([law.packed for law in self.laws], PACKED)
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

    @method("Conditional")
    def conditional(self) -> Sampler:
        return self._sampler(self._theory, conditional=True)

    @method("Crude")
    def crude(self) -> Sampler:
        return self._sampler(CRUDE, conditional=False)
