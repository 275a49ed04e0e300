"""MCMC for a light-tailed sum. V is a sum of normal or gamma steps with the same mean and rate."""

import math

import numpy as np

from rareviz import notation
from rareviz.arrays import Floats
from rareviz.convolution.light_sums import Side
from rareviz.engine.jit import kernel
from rareviz.engine.samplers import ChainSampler, Sweeps, Theory, infinite_variance
from rareviz.engine.streams import Stream
from rareviz.errors import InputError
from rareviz.laws.base import Tiltable
from rareviz.laws.draws import fill
from rareviz.laws.formulas import log_density
from rareviz.laws.light import Exponential, ExponentialMixture, Gamma, Normal, NormalMixture
from rareviz.laws.packed import Packed
from rareviz.problems.heavy.gibbs import sweep
from rareviz.problems.sums import OVERSHOOT


@kernel
def _chain(
    rng: Stream,
    steps: Floats,
    out: Sweeps,
    step: Packed,
    stand_in: Packed,
    level: float,
    log_mass: float,
) -> None:
    fresh, later = np.empty(steps.size), np.empty(steps.size)
    for t in range(out.log_term.size):
        sweep(rng, steps, fresh, later, step, level)
        log_ratio = 0.0
        for value in steps:
            log_ratio += log_density(stand_in, value) - log_density(step, value)
        out.log_term[t] = log_ratio - log_mass
        out.watched[0, t], out.watched[1, t] = steps.std(), steps.sum() - level


def rate_matched(side: Side) -> Tiltable:
    """The normal law, or for positive steps the gamma law, with the step's mean and rate I(a/n)."""
    step, rate = side.step, -side.log_chernoff / side.n
    if isinstance(step, Normal | Gamma | Exponential):
        return step
    near_mean = side.aim - step.mean < 1e-3 * math.sqrt(step.variance)  # both formulas become 0/0
    if step.support[0] < 0:
        variance = step.variance if near_mean else (side.aim - step.mean) ** 2 / (2 * rate)
        return Normal(step.mean, math.sqrt(variance))
    excess = side.aim / step.mean - 1
    shape = step.mean**2 / step.variance if near_mean else rate / (excess - math.log1p(excess))
    return Gamma(shape, shape / step.mean)


def _theory(step: Tiltable, stand_in: Tiltable) -> Theory:
    """The terms have finite variance only if ∫ g² / f does."""
    if stand_in is step:
        note = "V is the conditional law itself for these steps, so every sweep gives the answer."
        return Theory(-math.inf, notes=(note,))
    if isinstance(step, NormalMixture):
        if stand_in.variance < 2 * max(step.sd1, step.sd2) ** 2:
            return Theory()
        return infinite_variance(
            f"V's steps, with sd {notation.number(stand_in.variance**0.5)}, have too heavy a tail"
        )
    if isinstance(step, ExponentialMixture) and isinstance(stand_in, Gamma):
        if stand_in.shape > 0.5 and 2 * stand_in.rate > step.theta_limit:
            return Theory()
        return infinite_variance("V's gamma steps put too much weight near 0 or far out")
    return infinite_variance(
        "V's gamma steps have a heavier tail than a Weibull with shape above 1"
    )


def light_chains(side: Side, burn_in: int) -> ChainSampler:
    step, n, level = side.step, side.n, side.level
    if step.discrete or math.isfinite(step.support[1]):
        raise InputError(
            f"step: mcmc compares the steps with normal or gamma ones, which {step} cannot match, "
            "being bounded or discrete. Choose a law with a density and an unbounded tail, or tilt."
        )
    stand_in, tilted = rate_matched(side), step.tilted(side.theta)
    log_mass = Side(stand_in, n, level).log_chance()

    def start(chain: int, rng: Stream) -> Floats:
        """All steps equal; spread as under the tilt; twice as spread; far above the level."""
        steps = np.empty(n)
        fill(rng, tilted.packed, steps)
        spread, above = ((0, 0.01), (1, 0.01), (2, 0.01), (1, 1))[chain]
        steps = spread * (steps - steps.mean()) + side.aim + above * math.sqrt(tilted.variance)
        return np.asarray(np.maximum(steps, step.support[0]))

    return ChainSampler(
        _chain,
        (step.packed, stand_in.packed, level, log_mass),
        start,
        ("spread of the steps", OVERSHOOT),
        burn_in,
        _theory(step, stand_in),
        cost=n,
        watch=lambda steps: (steps.std(), steps.sum() - level),
    )
