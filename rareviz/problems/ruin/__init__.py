"""A walk with steps claim − income, from 0: does it pass the level, before any floor?"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np

from rareviz import notation
from rareviz.arrays import Flags, Floats
from rareviz.engine.jit import kernel, seldom
from rareviz.engine.runs import check_cost
from rareviz.engine.samplers import (
    CRUDE,
    Draws,
    Sampler,
    Theory,
    from_moments,
    infinite_variance,
    trace,
)
from rareviz.engine.streams import Stream, stream, uniforms
from rareviz.errors import InputError
from rareviz.laws.base import Law, Tiltable
from rareviz.laws.draws import fill
from rareviz.laws.light import Exponential
from rareviz.laws.packed import Packed
from rareviz.laws.text import COUNTS, LIGHT
from rareviz.memo import remembered
from rareviz.numerics.lattice import between_points
from rareviz.parameters import Distribution, Number
from rareviz.problems.base import Problem, check_depth, method
from rareviz.problems.level_crossing import stopping_rule, typical_steps
from rareviz.problems.ruin.exit import Exit, mean_steps_to_level
from rareviz.problems.ruin.step import Step

STEPS = "steps taken"
_BLOCK = 1024  # steps drawn at once; one path starts where the last has stopped


@kernel
def _walk(
    rng: Stream,
    out: Draws,
    claim: Packed,
    income: Packed,
    theta: float,
    cumulant: float,
    level: float,
    floor: float,
) -> None:
    """`claim` and `income` are already tilted, by θ and −θ."""
    log_ratio, hit, marks, paths = out
    claims, incomes = np.empty(_BLOCK), np.empty(_BLOCK)
    i, position, steps = 0, 0.0, 0
    paths[:, 0] = position
    while True:
        fill(rng, claim, claims)
        fill(rng, income, incomes)
        for k in range(claims.size):
            position += claims[k] - incomes[k]
            steps += 1
            trace(paths, i, steps, position)
            if seldom(position > level or position <= floor):
                hit[i] = position > level
                log_ratio[i] = steps * cumulant - theta * position
                marks[0, i] = steps
                i, position, steps = i + 1, 0.0, 0
                if i == hit.size:
                    return


def premium_income(arrival_rate: float, premium_rate: float) -> Exponential:
    """The premium earned between two claims that arrive as a Poisson process."""
    return Exponential(arrival_rate / premium_rate)


_THETA = Number(
    "Tilt θ",
    lambda problem: problem.root,
    0,
    1e12,
    slider=lambda problem: (0.0, problem.largest_useful_theta),
    help="The density of a step y is multiplied by exp(θy − ψ(θ)).",
)
_INCOMES = tuple(family for family in LIGHT if family not in COUNTS)


@dataclass(frozen=True)
class Ruin(Problem):
    name = "ruin"
    quantity = "P(the walk with steps claim − income exceeds level, before it falls to floor)"

    claim: Annotated[Law, Distribution("Claim", "exponential(1)", (*LIGHT, "pareto", "lognormal"))]
    income: Annotated[Tiltable, Distribution("Income", "exponential(0.8333333333333334)", _INCOMES)]
    level: Annotated[float, Number("Level a", 100, 0, 1e12, slider=(0, 200))]
    floor: Annotated[
        float | None,
        Number(
            "Floor",
            None,
            -1e12,
            -1e-9,
            slider=(-200, -1),
            optional=True,
            help="A walk that falls this far stops, as a miss.",
        ),
    ]

    def __post_init__(self) -> None:
        if self.income.heavy:
            raise InputError(f"income: {self.income} is heavy-tailed; use a Weibull shape above 1.")
        if self.claim.support[1] <= self.income.support[0]:
            raise InputError(
                f"claim: {self.claim} never exceeds the income {self.income}, so the walk cannot "
                "rise and the probability is 0. Allow larger claims or less income."
            )
        if self.step.has_root:
            check_depth(-self.root * self.level)

    @cached_property
    def step(self) -> Step:
        return Step(self.claim, self.income)

    @cached_property
    def barriers(self) -> tuple[float, float | None]:
        """Level and floor, moved off the lattice if the walk has one."""
        if not (span := self.step.span):
            return self.level, self.floor
        floor = None if self.floor is None else min(between_points(self.floor, span), -span / 2)
        return between_points(self.level, span), floor

    @property
    def root(self) -> float:
        self.step.light_claim  # noqa: B018  (refuses heavy tails, with the reason)
        if self.step.drift >= 0:
            certain = "ruin is certain and " if self.floor is None else ""
            raise InputError(
                f"income: its mean {notation.number(self.income.mean)} does not exceed the mean "
                f"claim {notation.number(self.claim.mean)}. With non-negative drift {certain}there "
                "is no Cramér-Lundberg root. Raise the income, or use the method crude."
            )
        return self.step.root()

    @property
    def largest_useful_theta(self) -> float:
        """Some way into the range of infinite variance."""
        if not self.step.has_root:
            return min(1 / self.step.size, self.step.light_claim.theta_limit / 2)
        return self.step.root(-3 * self.step.cumulant(self.step.trough()))

    @remembered
    def log_exact(self) -> float | None:
        return self._log_chance(precise=True)

    @remembered
    def rough_log_exact(self) -> float | None:
        """To about three digits, quickly: for curves."""
        return self._log_chance(precise=False)

    def _log_chance(self, precise: bool) -> float | None:
        if self.floor is None and not self.step.has_root:
            return 0.0 if self.step.drift >= 0 else None
        value = Exit(self.step).log_value(*self.barriers, precise)
        return None if value is None else min(value, 0.0)

    def log_lundberg_constant(self) -> float | None:
        """ln C, where the chance without a floor tends to C·exp(−root·level)."""
        far = replace(self, level=1e4 * self.step.size, floor=None)
        value = far.rough_log_exact()
        return None if value is None else value + self.root * far.level

    @remembered
    def mean_steps(self) -> tuple[float | None, float | None]:
        """To the level given that it comes first, and to the floor given that it does."""
        level, floor = self.barriers
        if floor is None or self.claim.heavy:
            return None, None
        can_fall = self.income.support[1] > self.claim.support[0]
        mirrored = Step(self.income, self.step.light_claim)
        down = mean_steps_to_level(mirrored, -floor, -level) if can_fall else None
        return mean_steps_to_level(self.step, level, floor), down

    def first_steps(self, theta: float, seed: int, count: int) -> tuple[Floats, Floats]:
        """A run's first claims and incomes, path after path.

        The kernel records only their differences, so we make its draws again, from its stream.
        """
        rng, tilted = stream(seed, 0), self.step.tilted(theta)
        claims, incomes = np.empty((2, math.ceil(count / _BLOCK), _BLOCK))
        for some_claims, some_incomes in zip(claims, incomes, strict=True):
            fill(rng, tilted.claim.packed, some_claims)
            fill(rng, tilted.income.packed, some_incomes)
        return claims.ravel()[:count], incomes.ravel()[:count]

    def kept_given_ruin(self, draws: Draws, seed: int) -> Flags:
        """Keeping a path drawn at the root with chance exp(−root·overshoot) conditions it on ruin."""
        coins = np.empty(draws.hit.size)
        uniforms(stream(seed, -1), coins)
        return draws.hit & (coins < np.exp(np.minimum(draws.log_ratio + self.root * self.level, 0)))

    @remembered
    def theory(self, theta: float) -> Theory:
        """The second moment is E[exp(τ·ψ(θ) − θ·S_τ); ruin]: an exit problem of its own."""
        step, (level, floor) = self.step, self.barriers
        per_step = 0.0 if step.has_root and theta == self.root else step.cumulant(theta)
        growth = per_step + step.cumulant(step.trough())  # of the second moment, per step
        if growth > 0:
            # A floor makes long paths rarer still: by about this much a step, as for Brownian motion.
            size = max(step.size, step.tilted(step.trough()).size)
            leak = 0.0 if floor is None else (math.pi * size / (level - floor)) ** 2 / 2
            if growth > leak:
                return infinite_variance(
                    "at this tilt the weight of a path grows too fast with its length"
                )
            return Theory(doubts=("This far from the root, the variance may be infinite.",))
        largest = -theta * self.level if per_step <= 0 else None
        first = self.rough_log_exact()
        second = Exit(step, per_step, theta).log_value(level, floor, precise=False)
        if first is None or second is None:
            return Theory(bounded=per_step <= 0, log_largest=largest)
        second -= theta * level
        if second - 2 * first < 1e-7 and not step.span:  # a lattice's grid is exact; others are not
            return Theory(bounded=per_step <= 0, log_largest=largest)
        if second - 2 * first < 1e-9:
            return Theory(-math.inf, log_largest=largest)
        return from_moments(first, second, log_largest=largest)

    def lowest(self) -> tuple[float, tuple[str, ...]]:
        """Where a falling path stops; and the rule, if it is ours and not the problem's floor."""
        level, floor = self.barriers
        if floor is None and self.step.drift < 0:
            floor, rule = stopping_rule(self.root, level)
            return floor, (rule,)
        return -math.inf if floor is None else floor, ()

    def _sampler(self, theta: float, theory: Theory) -> Sampler:
        level, (floor, notes), tilted = self.barriers[0], self.lowest(), self.step.tilted(theta)
        size = tilted.size
        drift = min(tilted.drift, size)  # a heavy claim may have no mean
        cost = check_cost(
            2 * typical_steps(drift, size**2 - drift**2, size, level, floor),
            "level is too far, or the drift of claim − income too near 0",
        )
        laws = tilted.claim.packed, tilted.income.packed
        arguments = *laws, theta, self.step.cumulant(theta), level, floor
        return Sampler(_walk, arguments, replace(theory, notes=notes), cost, marks=(STEPS,))

    def recommended(self) -> str:
        return "siegmund" if self.step.has_root else "crude"

    @method("Siegmund")
    def siegmund(self, theta: Annotated[float, _THETA]) -> Sampler:
        limit = self.step.light_claim.theta_limit
        if theta >= limit:
            raise InputError(
                f"theta: ψ({notation.plain(theta)}) is infinite or too large for the claim "
                f"{self.claim}; allowed: from 0 to below {notation.number(limit, 6)}."
            )
        return self._sampler(theta, self.theory(theta))

    @method("Crude")
    def crude(self) -> Sampler:
        return self._sampler(0.0, CRUDE)
