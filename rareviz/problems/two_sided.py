"""The mean of n steps is at most `low` or above `high`: an event with two ways in."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from rareviz import notation
from rareviz.engine.elementary import exp, log
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import (
    CRUDE,
    Draws,
    Sampler,
    Theory,
    from_moments,
    infinite_variance,
    trace,
)
from rareviz.engine.streams import Stream, uniform
from rareviz.errors import InputError
from rareviz.laws.base import Law
from rareviz.laws.draws import draw
from rareviz.laws.packed import Packed
from rareviz.laws.special import log_add
from rareviz.laws.text import LIGHT
from rareviz.memo import remembered
from rareviz.numerics.light_sums import Side
from rareviz.parameters import Distribution, Number
from rareviz.problems.base import Problem, check_depth, method
from rareviz.problems.sums import plain_sums
from rareviz.problems.tilts import Tilts, nearest_row, tiltable, tilts_towards

_Aim = tuple[Packed, float, float]  # a tilted law, its θ, and ln(its share) − nψ(θ)


@kernel
def _two_tilts(
    rng: Stream, out: Draws, down: _Aim, up: _Aim, up_share: float, n: int, low: float, high: float
) -> None:
    """Toss for a side, then weigh the path against the mixture, not against the side chosen."""
    log_ratio, hit, _, paths = out
    paths[:, 0] = 0.0
    for i in range(hit.size):
        law, total = (up if uniform(rng) < up_share else down)[0], 0.0
        for k in range(n):
            total += draw(rng, law)
            trace(paths, i, k + 1, total)
        hit[i] = total <= low or total > high
        log_ratio[i] = -log_add(down[2] + down[1] * total, up[2] + up[1] * total)


@kernel
def _steer(
    rng: Stream, out: Draws, down: Tilts, up: Tilts, n: int, low: float, high: float
) -> None:
    """At each step, head for a side with a chance in proportion to Chernoff's bound for it."""
    log_ratio, hit, _, paths = out
    down_from, down_per_unit, down_theta, down_cumulant, down_laws = down
    up_from, up_per_unit, up_theta, up_cumulant, up_laws = up
    paths[:, 0] = 0.0
    for i in range(hit.size):
        total, log_weight = 0.0, 0.0
        for k in range(n):
            left, to_low, to_high = n - k, low - total, high - total
            d = nearest_row(to_low / left, down_from, down_per_unit, down_theta.size)
            u = nearest_row(to_high / left, up_from, up_per_unit, up_theta.size)
            log_down = left * down_cumulant[d] - down_theta[d] * to_low
            log_up = left * up_cumulant[u] - up_theta[u] * to_high
            up_share = 1 / (1 + exp(min(log_down - log_up, 700.0)))
            step = draw(rng, up_laws[u] if uniform(rng) < up_share else down_laws[d])
            by_down, by_up = (
                down_theta[d] * step - down_cumulant[d],
                up_theta[u] * step - up_cumulant[u],
            )
            top = max(by_down, by_up)
            mixture = (1 - up_share) * exp(by_down - top) + up_share * exp(by_up - top)
            log_weight -= top + log(max(mixture, 1e-300))
            total += step
            trace(paths, i, k + 1, total)
        hit[i], log_ratio[i] = total <= low or total > high, log_weight


@dataclass(frozen=True)
class TwoSided(Problem):
    name = "two-sided"
    quantity = "P(Sₙ/n ≤ low or Sₙ/n > high)"

    step: Annotated[Law, Distribution("Step law", "normal(0,1)", LIGHT)]
    n: Annotated[int, Number("Steps n", 60, 1, 10_000, slider=(5, 200), whole=True)]
    low: Annotated[
        float, Number("Low", -0.55, -1e9, 1e9, slider=lambda problem: problem.useful_means(-1))
    ]
    high: Annotated[
        float, Number("High", 0.5, -1e9, 1e9, slider=lambda problem: problem.useful_means(1))
    ]

    def __post_init__(self) -> None:
        if self.low >= self.high:
            raise InputError(
                f"low: {notation.plain(self.low)} must be below high = {notation.plain(self.high)}."
            )
        if not self.reachable:
            ends = " to ".join(notation.plain(end) for end in self.step.support)
            raise InputError(
                f"low, high: steps of {self.step} lie within {ends}, so their mean can reach "
                "neither side. Move low or high inside that range."
            )
        check_depth(self.likelier.log_chernoff)

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        step = tiltable(self.step)
        return Side(step, self.n, self.n * self.low, False), Side(step, self.n, self.n * self.high)

    @property
    def reachable(self) -> list[Side]:
        return [side for side in self.sides if side.possible]

    def useful_means(self, direction: int) -> tuple[float, float]:
        """From a fifth of a standard deviation off the mean to a whole one."""
        sd = math.sqrt(self.likelier.step.variance) or 1
        near, far = (self.step.mean + direction * share * sd for share in (0.2, 1))
        return min(near, far), max(near, far)

    @property
    def likelier(self) -> Side:
        return max(reversed(self.reachable), key=lambda side: side.log_chernoff)

    @remembered
    def log_exact(self) -> float | None:
        down, up = (side.log_chance() for side in self.sides)
        return None if down is None or up is None else min(float(np.logaddexp(down, up)), 0.0)

    def _one_tilt_theory(self) -> Theory:
        near, far = self.sides[::-1] if self.likelier.upper else self.sides
        found = [side.log_chance(False) for side in (near, far)]
        found += [side.log_second_moment(near.theta) for side in (near, far)]
        known = [value for value in found if value is not None]
        if not near.theta:
            return Theory(bounded=True, log_largest=0.0)
        if len(known) < 4:
            return Theory(doubts=("One tilt may miss the other side of the event.",))
        near_chance, far_chance, near_moment, far_moment = known
        log_chance, faults = float(np.logaddexp(near_chance, far_chance)), []
        if far_moment > near_moment + math.log(10):
            faults.append(
                "The tilt aims at one side and all but never visits the "
                f"{'high' if far.upper else 'low'} "
                f"side, which holds {notation.percent(math.exp(far_chance - log_chance))} of the "
                "answer. The run looks settled, but its error bar knows nothing of that side."
            )
        if far_moment == math.inf:
            return infinite_variance("the tilt towards one side makes the other's tail too light")
        return from_moments(
            log_chance, float(np.logaddexp(near_moment, far_moment)), faults=tuple(faults)
        )

    def _tilted(self, theta: float, theory: Theory) -> Sampler:
        down, up = self.sides
        return plain_sums(self.step, self.n, up.barrier, theta, theory, down.barrier)

    @method("Two tilts")
    def two_tilts(self) -> Sampler:
        if len(self.reachable) == 1:
            return self.one_tilt()
        down, up = self.sides
        log_both = np.logaddexp(down.log_chernoff, up.log_chernoff)
        aims = [
            (
                side.step.tilted(side.theta).packed,
                side.theta,
                float(side.log_chernoff - log_both - self.n * side.step.cumulant(side.theta)),
            )
            for side in self.sides
        ]
        arguments = *aims, math.exp(up.log_chernoff - log_both), self.n, down.barrier, up.barrier
        return Sampler(_two_tilts, arguments, Theory(bounded=True), self.n)

    @method("One tilt")
    def one_tilt(self) -> Sampler:
        return self._tilted(self.likelier.theta, self._one_tilt_theory())

    @method("State-dependent")
    def state_dependent(self) -> Sampler:
        if len(self.reachable) == 1 or not self.likelier.theta:
            return self.one_tilt()
        down, up = self.sides
        tables = (tilts_towards(side.step, side.aim, self.n) for side in self.sides)
        return Sampler(_steer, (*tables, self.n, down.barrier, up.barrier), Theory(), 2 * self.n)

    @method("Crude")
    def crude(self) -> Sampler:
        return self._tilted(0.0, CRUDE)
