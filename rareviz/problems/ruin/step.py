"""One step of the walk, claim − income: its cumulant ψ, the roots of ψ, and its tail."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rareviz.arrays import Floats
from rareviz.errors import InputError
from rareviz.laws.base import Law, Tiltable
from rareviz.memo import remembered
from rareviz.numerics.lattice import common_span
from rareviz.numerics.refine import convolve
from rareviz.numerics.roots import increasing_root


@dataclass(frozen=True)
class Step:
    claim: Law
    income: Tiltable

    @property
    def light_claim(self) -> Tiltable:
        if self.claim.heavy or not isinstance(self.claim, Tiltable):
            raise InputError(
                f"claim: {self.claim} is heavy-tailed, so ψ(θ) is infinite for every θ > 0 and there "
                "is no Cramér-Lundberg root. Choose a light-tailed claim, or crude with a floor."
            )
        return self.claim

    @property
    def drift(self) -> float:
        drift = self.claim.mean - self.income.mean
        return 0.0 if abs(drift) < 1e-14 * abs(self.income.mean) else drift

    @cached_property
    def size(self) -> float:
        """A typical step: its root mean square, or a stand-in where that may be infinite."""
        if self.claim.heavy:
            reach = self.claim.tail_point(-2) + abs(self.income.mean)
            return math.hypot(reach, math.sqrt(self.income.variance))
        return math.sqrt(self.light_claim.variance + self.income.variance + self.drift**2)

    @cached_property
    def span(self) -> float | None:
        """Of the lattice on which the walk lives, if it has one."""
        if not (self.claim.discrete and self.income.discrete):
            return None
        return common_span(np.subtract.outer(self.claim.atoms(2), self.income.atoms(2)).ravel())

    @property
    def has_root(self) -> bool:
        return not self.claim.heavy and self.drift < 0

    def cumulant(self, theta: float) -> float:
        return self.light_claim.cumulant(theta) + self.income.cumulant(-theta) if theta else 0.0

    def tilted(self, theta: float) -> "Step":
        if not theta:
            return self
        return Step(self.light_claim.tilted(theta), self.income.tilted(-theta))

    @remembered
    def trough(self) -> float:
        """The θ ≥ 0 at which ψ is least."""
        if self.drift >= 0:
            return 0.0
        limit = self.light_claim.theta_limit
        return increasing_root(lambda t: self.tilted(t).drift, 0.0, 0.0, limit, 1 / self.size)

    @remembered
    def root(self, height: float = 0.0) -> float:
        """The largest θ with ψ(θ) = height. At height 0, the Cramér-Lundberg root."""
        trough, limit = self.trough(), self.light_claim.theta_limit
        return increasing_root(
            lambda t: self.cumulant(t) - height, trough, trough, limit, 1 / self.size
        )

    def scaled_tail(self, gamma: float, first: float, spacing: float, count: int) -> Floats:
        """exp(γz)·P(step > z) at z = first, first + spacing, …; the scaling keeps it near 1."""
        z = first + spacing * np.arange(count)
        claim, income = self.claim, self.income
        if income.discrete:
            parts = (income.log_density(y) + claim.log_tail(z + y) for y in income.atoms(0))
        elif claim.discrete:
            tilted = self.tilted(gamma).claim
            last = tilted.tail_point(-35) if claim.support[1] == math.inf else 0
            if last * count > 3e7:
                raise OverflowError
            atoms = claim.atoms(last)
            parts = (claim.log_density(x) + income.log_head(x - z) for x in atoms)
        else:
            return self._smooth_scaled_tail(gamma, first, spacing, count)
        return np.asarray(sum(np.exp(gamma * z + part) for part in parts))

    def _smooth_scaled_tail(self, gamma: float, first: float, spacing: float, count: int) -> Floats:
        """Average the claim's tail over the income, rounded to cells that start at its low end."""
        income, tilted = self.income, self.income.tilted(-gamma)
        low = max(income.support[0], tilted.mean - 20 * math.sqrt(tilted.variance))
        high = min(income.tail_point(-30), tilted.mean + 200 * math.sqrt(tilted.variance))
        cells = math.ceil((high - low) / spacing)
        if cells > 2**22:
            raise OverflowError
        edges = low + spacing * np.arange(cells + 1)
        tails, heads = income.log_tail(edges), income.log_head(edges)
        upper = tails[:-1] < math.log(0.5)
        larger, smaller = (
            np.where(upper, tails[:-1], heads[1:]),
            np.where(upper, tails[1:], heads[:-1]),
        )
        y, centring = edges[:-1] + spacing / 2, income.cumulant(-gamma)
        masses = np.exp(larger - gamma * y - centring) - np.exp(smaller - gamma * y - centring)
        bias = masses @ y / masses.sum() - tilted.mean  # large where the density has a pole
        x = first + y[0] - bias + spacing * np.arange(count + cells - 1)
        masses /= masses.sum()
        claim_tail = np.exp(gamma * x + self.claim.log_tail(x) + centring)
        return convolve(claim_tail, masses[::-1])[cells - 1 : cells - 1 + count]
