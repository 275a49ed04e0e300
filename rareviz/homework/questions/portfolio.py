"""Questions for pages/portfolio.md."""

import math

from rareviz.homework.question import Compute, chance_of, question
from rareviz.homework.slips import VARIANCE_FOR_SD
from rareviz.problems.portfolio import Portfolio

_HOLDINGS = (
    "Five independent holdings are lognormal, with $\\mu = (-0.1, 0.2, -0.3, 0.1, {last})$ and "
    "$\\sigma^2 = (0.3, 0.3, 0.3, 0.2, 0.2)$."
)

_LAST = (0, 0.2, 0.4, -0.4, 0.6)


def _portfolio(last: float, level: float = 20) -> tuple[Portfolio, str]:
    return Portfolio.of(mu=[-0.1, 0.2, -0.3, 0.1, last], level=level), _HOLDINGS.format(last=last)


@question("portfolio-mean", "The mean total", last=_LAST)
def portfolio_mean(last: float) -> Compute:
    problem, story = _portfolio(last)
    return Compute(
        text=f"{story} What is the mean of their total?",
        answer=sum(law.mean for law in problem.laws),
        slips=[
            (sum(map(math.exp, problem.mu)), "These are the medians."),
            (sum(math.exp(law.mu + law.sigma**4 / 2) for law in problem.laws), VARIANCE_FOR_SD),
        ],
        hints=[r"A lognormal has mean $e^{\mu + \sigma^2/2}$."],
        solution="Add the five means. Checking them is a cheap test of any simulation.",
        settings=problem.values(),
    )


@question("portfolio-variance", "Its variance", last=_LAST)
def portfolio_variance(last: float) -> Compute:
    problem, story = _portfolio(last)
    variance = sum(law.mean**2 * math.expm1(law.sigma**2) for law in problem.laws)
    return Compute(
        text=f"{story} What is the variance of their total?",
        answer=variance,
        slips=[
            (math.sqrt(variance), "This is the standard deviation."),
            (sum(problem.variance), "These are the variances of the logarithms."),
        ],
        hints=[r"A lognormal has variance $(e^{\sigma^2} - 1)\,e^{2\mu + \sigma^2}$."],
        solution="The holdings are independent, so add the five variances.",
        settings=problem.values(),
    )


@question("portfolio-chance", "The probability", last=_LAST, level=(20, 15, 18))
def portfolio_chance(last: float, level: float) -> Compute:
    problem, story = _portfolio(last, level)
    return chance_of(
        problem,
        f"{story} What is the chance that the total exceeds {level}?",
        [
            "Crude Monte Carlo would take billions of samples; the conditional estimator takes "
            "about a million."
        ],
        "Average the conditional estimator. The exact value comes from numerical convolution.",
    )


@question("portfolio-total", "The total, given the event", last=_LAST, level=(20, 15, 18))
def portfolio_total(last: float, level: float) -> Compute:
    problem, story = _portfolio(last, level)
    return Compute(
        text=f"{story} Given that the total exceeds {level}, what is its mean?",
        answer=problem.mean_total() or math.nan,
        tolerance=0.02,
        slips=[(level, "The total overshoots the level.")],
        hints=["Average the total along a chain that lives on the event."],
        solution=(
            r"$a + \int_a^\infty \mathrm P(S > x)\,dx / \mathrm P(S > a)$. The same chain shows "
            r"that the largest holding makes most of it."
        ),
        settings=problem.values(),
    )
