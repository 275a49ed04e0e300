"""Questions for pages/exponential_tail.md."""

import math

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.shared_figures import (
    EXPONENTIAL_LEVELS,
    EXPONENTIAL_MEANS,
    UNSQUARED,
    relative_variance,
)
from rareviz.homework.slips import MEAN_FOR_RATE
from rareviz.problems.exponential_tail import ExponentialTail


@question("exp-unbiased", "Why it is unbiased")
def exp_unbiased() -> Reason:
    return Reason(
        text=(
            r"$Y$ has density $g$, and $L = f/g$. Why is $L(Y)\,\mathbf 1\{Y \in A\}$ unbiased "
            r"for $\mathrm P(X \in A)$?"
        ),
        right="Its mean is the integral over A of (f/g)·g, and g cancels wherever f is positive.",
        wrong={
            "L has mean 1, so multiplying by it changes no expectation.": (
                "L is correlated with the indicator; if it changed nothing, we would get the "
                "chance of A under g."
            ),
            "By the law of large numbers, any average converges to the answer.": (
                "An average converges to its own mean. That this mean is the answer is what "
                "needs showing."
            ),
        },
        hints=["Write the expectation as an integral against $g$."],
        solution=(
            r"$\int_A \frac fg\, g = \int_A f$, provided that $g > 0$ wherever $f > 0$ on $A$. "
            r"So average independent copies."
        ),
    )


@question("exp-chance", "The probability", mean=EXPONENTIAL_MEANS, level=EXPONENTIAL_LEVELS)
def exp_chance(mean: float, level: float) -> Compute:
    return chance_of(
        ExponentialTail(mean, level),
        f"$X$ is exponential with mean {mean}. What is $\\mathrm P(X > {level})$?",
        ["The rate is one over the mean.", "Integrate the density from the level upwards."],
        f"$e^{{-{level}/{mean}}}$.",
    )


@question(
    "exp-samples",
    "The samples needed",
    mean=EXPONENTIAL_MEANS,
    level=EXPONENTIAL_LEVELS,
    rate=(0.1, 0.02, 0.05),
    percent=(1, 2, 5),
)
def exp_samples(mean: float, level: float, rate: float, percent: int) -> Compute:
    problem, error = ExponentialTail(mean, level), percent / 100
    variance = relative_variance(problem, "tilt", rate=rate)
    return Compute(
        text=(
            f"$X$ is exponential with mean {mean}. Drawing with rate {rate}, how many samples "
            f"estimate $\\mathrm P(X > {level})$ with a relative error of {percent}%?"
        ),
        answer=variance / error**2,
        slips=[
            (
                math.sqrt(variance) / error**2,
                "The standard deviation was used in place of the variance.",
            ),
            (variance / error, UNSQUARED),
            (
                variance * (1.96 / error) ** 2,
                "This is for the half-width of a 95% interval; one standard error is asked.",
            ),
            (
                (variance + 1) / error**2,
                "This uses the second moment. Subtract $p^2$ to get the variance.",
            ),
        ],
        hints=[
            r"The second moment is $\int_a^\infty f^2/g$.",
            r"Divide it by $p^2$, subtract 1, and divide by $\varepsilon^2$.",
        ],
        solution=(
            r"One sample's relative variance is $v = e^{\lambda a}/(\mu\lambda(2 - \mu\lambda)) "
            r"- 1$, and $n = v/\varepsilon^2$."
        ),
        settings=problem.values() | {"rate": rate, "accuracy": error},
    )


@question("exp-infinite", "Where it turns useless", mean=EXPONENTIAL_MEANS)
def exp_infinite(mean: float) -> Compute:
    limit = ExponentialTail.of(mean=mean).infinite_from
    return Compute(
        text=(
            f"$X$ is exponential with mean {mean}. From which sampling rate $\\lambda$ is the "
            "variance of the estimator of its tail infinite?"
        ),
        answer=limit,
        slips=[
            (2 * mean, MEAN_FOR_RATE),
            (1 / mean, "That is the original rate, which gives crude Monte Carlo."),
        ],
        hints=["Write down $f^2/g$.", "When does that exponential stop falling?"],
        solution=(
            r"$f^2/g \propto e^{-(2/\mu - \lambda)x}$ has no finite integral once "
            r"$\lambda \ge 2/\mu$."
        ),
        settings={"mean": mean, "level": mean, "rate": limit},
    )


@question("exp-best", "The best rate", mean=EXPONENTIAL_MEANS, level=EXPONENTIAL_LEVELS)
def exp_best(mean: float, level: float) -> Compute:
    problem = ExponentialTail(mean, level)
    return Compute(
        text=(
            f"$X$ is exponential with mean {mean}. Which sampling rate gives the least variance "
            f"for $\\mathrm P(X > {level})$?"
        ),
        answer=problem.best_rate,
        slips=[
            (1 / level, "$1/a$ is only the first approximation."),
            (1 / problem.best_rate, "This is the best sampling mean. The rate is one over it."),
            (
                2 / (mean * level * problem.best_rate),
                "This is the other root of the quadratic, where the variance is infinite.",
            ),
        ],
        hints=[
            r"Minimise $\lambda a - \ln\lambda - \ln(2/\mu - \lambda)$.",
            "The derivative gives a quadratic; take its smaller root.",
        ],
        solution=r"$\lambda^* = 1/\mu + 1/a - \sqrt{1/\mu^2 + 1/a^2}$.",
        settings=problem.values(),
    )
