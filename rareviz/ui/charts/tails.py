"""Charts for the exponential and Gaussian tails, and for the home page's crude Monte Carlo."""

import math

import numpy as np

from rareviz import notation
from rareviz.laws.light import Exponential, Normal
from rareviz.problems.efficiency import log_crude_variance
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.tail import Tail
from rareviz.ui.chart import Axis, Chart, Guide, Series
from rareviz.ui.charts.mechanism import two_laws
from rareviz.ui.charts.tuning import samples_needed
from rareviz.ui.lesson import CurrentRun, Facts


def _tuning(current: CurrentRun[ExponentialTail] | CurrentRun[GaussianTail]) -> dict[str, float]:
    pilot = current.sampler.pilot
    return pilot[-1] if pilot else dict(current.tuning)


def exponential_laws(current: CurrentRun[ExponentialTail]) -> Chart:
    rate = 1 / current.problem.mean
    return two_laws(
        Exponential(rate), Exponential(_tuning(current).get("rate", rate)), current.problem.level
    )


def exponential_facts(current: CurrentRun[ExponentialTail]) -> Facts:
    return samples_needed(current, current.inputs.get("accuracy", 0.01)) | {
        "Best λ": notation.number(current.problem.best_rate),
        "Infinite variance from λ": notation.number(current.problem.infinite_from, 4),
    }


def gaussian_laws(current: CurrentRun[GaussianTail]) -> Chart:
    tuning = _tuning(current)
    sampling = Normal(tuning.get("shift", 0.0), tuning.get("scale", 1.0))
    return two_laws(Normal(0, 1), sampling, current.problem.level)


def gaussian_facts(current: CurrentRun[GaussianTail]) -> Facts:
    return samples_needed(current, 0.01) | {
        "Best shift": notation.number(current.problem.best_shift, 4)
    }


def any_two_laws(current: CurrentRun[Tail]) -> Chart:
    problem, tuning = current.problem, current.tuning
    return two_laws(
        problem.law, tuning.get("proposal", problem.law), problem.level, tuning.get("offset", 0.0)
    )


def level_with_chance(probability: float) -> float:
    return Normal(0, 1).tail_point(math.log(probability))


def crude_cost(current: CurrentRun[GaussianTail]) -> Chart:
    log_chances, here = np.linspace(math.log(1e-12), math.log(0.1), 30), current.problem.log_exact()
    variances = np.array([log_crude_variance(log_chance) for log_chance in log_chances])
    needed = notation.from_log(log_crude_variance(here) + math.log(1e4), 2)
    return Chart(
        "What crude Monte Carlo costs",
        f"One hit takes about {notation.from_log(-here, 2)} samples, but a 1% error takes {needed}.",
        Axis("probability p", "exp"),
        Axis("samples", "exp"),
        [
            Series("1% error", log_chances, variances + math.log(1e4), "crude"),
            Series("10% error", log_chances, variances + math.log(1e2), "crude", "dashed"),
            Series("one hit: 1/p", log_chances, -log_chances, "muted"),
            Series("your run", [here], [math.log(current.estimate.samples)], "sampling", "dots"),
        ],
        [Guide("x", here, role="sampling")],
    )


def crude_facts(current: CurrentRun[GaussianTail]) -> Facts:
    chance, samples = math.exp(current.problem.log_exact()), current.estimate.samples
    return {
        "Hits expected": notation.number(samples * chance, 2),
        "Chance of none": notation.from_log(samples * math.log1p(-chance), 2),
    } | samples_needed(current, 0.01)
