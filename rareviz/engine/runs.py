"""Starting a run of either kind, and the limits on its size."""

import math

from rareviz import notation
from rareviz.engine.chains import CHAINS, ChainRun
from rareviz.engine.independent import IndependentRun
from rareviz.engine.samplers import ChainSampler, Sampler
from rareviz.engine.verdict import Estimate
from rareviz.errors import InputError

AnySampler = Sampler | ChainSampler
Run = IndependentRun | ChainRun

FEWEST_SAMPLES, MOST_SAMPLES = 4, 10**10
MOST_DRAWS_PER_SAMPLE = 10**6
MOST_DRAWS_PER_RUN = 10**11


def start(sampler: AnySampler, seed: int, with_histogram: bool = False) -> Run:
    if isinstance(sampler, ChainSampler):
        return ChainRun(sampler, seed, with_histogram)
    return IndependentRun(sampler, seed, with_histogram)


def estimate(sampler: AnySampler, samples: int, seed: int) -> Estimate:
    """A whole run on this thread."""
    run = start(sampler, seed)
    for _ in run.grow_to(samples):
        pass
    return run.estimate()


def most_samples(sampler: AnySampler, draws: float = MOST_DRAWS_PER_RUN) -> int:
    burnt = CHAINS * sampler.burn_in if isinstance(sampler, ChainSampler) else 0
    return max(min(math.floor(draws / sampler.cost) - burnt, MOST_SAMPLES), 0)


def check_size(sampler: AnySampler, samples: int) -> None:
    if samples > most_samples(sampler):
        raise InputError(
            f"samples = {notation.count(samples)} at about {notation.number(sampler.cost, 2)} "
            f"random draws each passes the limit of {notation.number(MOST_DRAWS_PER_RUN, 1)} draws "
            f"in a run; these settings allow at most {notation.count(most_samples(sampler))}."
        )


def check_cost(draws: float, cause: str) -> float:
    """Refuse settings whose every sample would take too long. `cause` names the parameters."""
    if not draws <= MOST_DRAWS_PER_SAMPLE:
        size = notation.number(draws, 2) if math.isfinite(draws) else "endless"
        raise InputError(
            f"{cause}: one sample would take about {size} random draws, and the limit is "
            f"{notation.count(MOST_DRAWS_PER_SAMPLE)}."
        )
    return max(draws, 1.0)
