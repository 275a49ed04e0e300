"""Crude Monte Carlo, one variable's tail, the ideal law, and tuning by pilot runs."""

import math

from rareviz.efficiency import log_crude_variance
from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.slips import MEAN_FOR_RATE
from rareviz.laws.light import Exponential, Gamma, Normal, Uniform
from rareviz.problems.base import Problem
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.gaussian_tail import SMALLEST_SCALE, GaussianTail
from rareviz.problems.integral import Integral
from rareviz.problems.tail import Tail

SQUARED_ERROR = "This is the relative variance. The relative error is its square root."
UNSQUARED = "The error was not squared: halving it takes four times the samples."


def relative_variance(problem: Problem, method: str, **tuning: object) -> float:
    """Of one sample, by the same theory that the lesson draws."""
    log_variance = problem.sampler(method, 0, **tuning).theory.log_variance
    assert log_variance is not None
    return math.exp(log_variance)


@question(
    "crude-samples",
    "",
    "Samples for crude Monte Carlo",
    p=(1e-6, 1e-4, 2e-5, 5e-8, 1e-9),
    percent=(1, 2, 5, 10),
)
def crude_samples(p: float, percent: int) -> Compute:
    variance, error = math.exp(log_crude_variance(math.log(p))), percent / 100
    return Compute(
        text=(
            f"An event has probability {p:g}. How many crude samples give a relative error "
            f"of {percent}%?"
        ),
        answer=variance / error**2,
        slips=[
            (1 / p, "That many samples give about one hit, and a 100% error."),
            (variance / error, UNSQUARED),
        ],
        hints=[
            "The estimate's variance is $p(1-p)/n$.",
            "Divide its square root by $p$, and solve for $n$.",
        ],
        solution=r"$n = (1-p)/(p\,\varepsilon^2)$.",
        settings={"probability": p},
    )


@question("crude-no-hits", "", "A run without hits", p=(1e-4, 1e-3, 2e-5), expected=(1, 2, 3, 5))
def crude_no_hits(p: float, expected: int) -> Compute:
    n = round(expected / p)
    return Compute(
        text=(
            f"An event has probability {p:g}. What is the chance that {n:,} crude samples "
            "never hit it?"
        ),
        answer=(1 - p) ** n,
        probability=True,
        hints=["The samples miss independently."],
        solution=r"$(1-p)^n \approx e^{-np}$.",
        settings={"probability": p, "samples": n},
    )


@question("exp-unbiased", "exponential-tail", "Why it is unbiased")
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


_MEANS, _LEVELS = (3, 2, 4, 5, 2.5), (30, 24, 36, 45, 60)


@question("exp-chance", "exponential-tail", "The probability", mean=_MEANS, level=_LEVELS)
def exp_chance(mean: float, level: float) -> Compute:
    return chance_of(
        ExponentialTail(mean, level),
        f"$X$ is exponential with mean {mean}. What is $\\mathrm P(X > {level})$?",
        ["The rate is one over the mean.", "Integrate the density from the level upwards."],
        f"$e^{{-{level}/{mean}}}$.",
    )


@question(
    "exp-samples",
    "exponential-tail",
    "The samples needed",
    mean=_MEANS,
    level=_LEVELS,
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


@question("exp-infinite", "exponential-tail", "Where it turns useless", mean=_MEANS)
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


@question("exp-best", "exponential-tail", "The best rate", mean=_MEANS, level=_LEVELS)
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


_SIGMAS = (5, 3.5, 4, 4.5, 5.5, 6, 7, 8)


@question("gauss-chance", "gaussian-tail", "The probability", level=_SIGMAS)
def gauss_chance(level: float) -> Compute:
    return chance_of(
        GaussianTail(level),
        f"$Z$ is standard normal. What is $\\mathrm P(Z > {level})$?",
        [r"Far out, the tail is close to $\varphi(a)\,(1/a - 1/a^3 + 3/a^5)$."],
        r"$1 - \Phi(a) = \tfrac12\,\mathrm{erfc}(a/\sqrt2)$.",
    )


@question(
    "gauss-ratio", "gaussian-tail", "One draw's weight", shift=_SIGMAS, beyond=(0.2, 0.5, 0.75, 1)
)
def gauss_ratio(shift: float, beyond: float) -> Compute:
    x = shift + beyond
    return Compute(
        text=(
            f"A draw from $N({shift}, 1)$ lands at {x:g}. What is its likelihood ratio for a "
            "standard normal?"
        ),
        answer=math.exp(Normal(0, 1).log_density(x) - Normal(shift, 1).log_density(x)),
        hints=[
            "The original density goes on top.",
            r"The factors $\sqrt{2\pi}$ and the terms in $x^2$ cancel.",
        ],
        solution="$L = e^{m^2/2 - mx}$.",
        settings={"level": shift, "shift": shift},
    )


@question(
    "gauss-error", "gaussian-tail", "The error with a shift", level=_SIGMAS, power=(7, 4, 5, 6)
)
def gauss_error(level: float, power: int) -> Compute:
    variance = relative_variance(GaussianTail(level), "shift", shift=level) / 10**power
    return Compute(
        text=(
            f"$\\mathrm P(Z > {level})$ is estimated from $10^{power}$ draws of $N({level}, "
            "1)$. What is the relative error?"
        ),
        answer=math.sqrt(variance),
        slips=[(variance, SQUARED_ERROR)],
        hints=[r"Complete the square: the second moment is $e^{m^2}\,\mathrm P(Z > a + m)$."],
        solution=r"$\sqrt{(e^{a^2}\,\mathrm P(Z > 2a)/p^2 - 1)/n}$.",
        settings={"level": level, "shift": level, "samples": 10**power},
    )


@question(
    "gauss-crude",
    "gaussian-tail",
    "The error without one",
    level=(5, 3, 3.5, 4, 4.5),
    power=(7, 6, 8),
)
def gauss_crude(level: float, power: int) -> Compute:
    variance = math.exp(log_crude_variance(GaussianTail(level).log_exact())) / 10**power
    return Compute(
        text=(
            "What is the true relative error of crude Monte Carlo for $\\mathrm P(Z > "
            f"{level})$ with $10^{power}$ samples?"
        ),
        answer=math.sqrt(variance),
        slips=[(variance, SQUARED_ERROR)],
        hints=["Find $p$ first.", "The number of hits is binomial."],
        solution=(
            r"$\sqrt{(1-p)/(np)}$. A single run reports $1/\sqrt{\text{hits}}$, which only "
            r"estimates this."
        ),
        settings={"level": level, "method": "crude", "samples": 10**power},
    )


@question("gauss-scale", "gaussian-tail", "Too narrow a sampling law", sd=(1, 2, 3, 5, 10))
def gauss_scale(sd: float) -> Compute:
    return Compute(
        text=(
            f"$X$ is normal with standard deviation {sd}. Below which standard deviation does a "
            "normal sampling law give its tail an infinite variance?"
        ),
        answer=sd * SMALLEST_SCALE,
        slips=[
            (sd**2 / 2, "This is the variance. The standard deviation is asked."),
            (sd, "A little narrower than the original is still finite."),
        ],
        hints=["Look at the coefficient of $x^2$ in $\\ln(f^2/g)$."],
        solution=r"That coefficient, $1/(2s^2) - 1/\sigma^2$, is positive for $s < \sigma/\sqrt2$.",
        settings={"scale": 0.7},
    )


@question("ideal-proof", "ideal-law", "The best of all laws")
def ideal_proof() -> Reason:
    return Reason(
        text=(
            r"Among all sampling laws $Q$, which gives the estimator $XL$ of $\mathrm E X$ the "
            r"least variance?"
        ),
        right=(
            "The one with density in proportion to |X| times the original; the variance "
            "is 0 if X ≥ 0."
        ),
        wrong={
            "The one in proportion to X² times the original.": (
                "The second moment holds X², but Cauchy-Schwarz is tight at its square root."
            ),
            "The one in proportion to |X| times the original; the variance "
            "is always 0.": "If X takes both signs, each sample is ±E|X|, which still varies.",
        },
        hints=[r"Compare $\mathrm E_Q (XL)^2$ with $(\mathrm E_Q |XL|)^2$."],
        solution=(
            r"$\mathrm E_Q (XL)^2 \ge (\mathrm E_Q |XL|)^2 = (\mathrm E|X|)^2$, with equality "
            r"exactly when $|X|L$ is constant. For $X \ge 0$ that constant is the answer."
        ),
    )


@question(
    "ideal-variance", "ideal-law", "A proposal that is nearly right", power=(4, 1, 2, 3, 5, 6, 7)
)
def ideal_variance(power: int) -> Compute:
    problem = Integral.of(integrand="power", proposal=f"beta({power + 1},1)")
    variance = relative_variance(problem, "importance")
    return Compute(
        text=(
            f"$\\int_0^1 x^9\\,dx$ is estimated with draws of density ${power + 1}x^{power}$. "
            "What is one sample's variance, divided by the square of the answer?"
        ),
        answer=variance,
        slips=[
            (math.sqrt(variance), "This is the standard deviation, not the variance."),
            (variance + 1, "This is the second moment. Subtract 1."),
        ],
        hints=[r"The second moment is $\int f^2/q$."],
        solution=f"$100/({power + 1} \\cdot {19 - power}) - 1$.",
        settings={"story": "proposal"} | problem.values(),
    )


@question("ce-rate", "cross-entropy", "Where the pilot is heading", mean=_MEANS, level=_LEVELS)
def ce_rate(mean: float, level: float) -> Compute:
    return Compute(
        text=(
            f"$X$ is exponential with mean {mean}. With an endless pilot, which sampling rate "
            f"does the cross-entropy method choose for $\\mathrm P(X > {level})$?"
        ),
        answer=1 / (level + mean),
        slips=[
            (1 / level, "The mean given the event lies beyond the level."),
            (level + mean, "This is the mean. The rate is one over it."),
        ],
        hints=[
            "It matches the sampling mean to the mean given the event.",
            "An exponential has no memory.",
        ],
        solution=r"$\mathrm E[X \mid X > a] = a + \mu$, so the rate is $1/(a + \mu)$.",
        settings={"story": "exponential-tail", "mean": mean, "level": level},
    )


@question(
    "ce-gamma",
    "cross-entropy",
    "Tilting gamma steps",
    shape=(2, 3, 5),
    rate=(1, 2, 4),
    times=(2, 1.5, 2.5, 4),
)
def ce_gamma(shape: float, rate: float, times: float) -> Compute:
    step = Gamma(shape, rate)
    aim = times * step.mean
    theta = step.theta_for_mean(aim)
    return Compute(
        text=(
            f"Steps are gamma with shape {shape} and rate {rate}. Tilted so that their mean is "
            f"{aim:g}, they are gamma again. With which rate?"
        ),
        answer=step.tilted(theta).rate,
        slips=[
            (theta, r"This is the tilt $\theta$. The new rate is the old one less $\theta$."),
            (aim / shape, "This is the scale, one over the rate."),
        ],
        hints=[r"Multiply the density by $e^{\theta y}$: only the rate changes."],
        solution=(
            "The shape stays, so the rate is shape ÷ mean. Any gamma generator then draws the "
            "tilted steps."
        ),
        settings={"story": "sum-tail", "step": step, "n": 20, "level": 20 * aim},
    )


@question("tail-gap", "tail", "A proposal with a gap", level=(10, 8, 12, 15), width=(1, 0.5, 2, 3))
def tail_gap(level: float, width: float) -> Compute:
    law = Exponential(1)
    whole, beyond = (math.exp(Tail(law, end).log_exact()) for end in (level, level + width))
    return Compute(
        text=(
            f"$X$ is exponential with mean 1, and $\\mathrm P(X > {level})$ is estimated with "
            f"draws uniform on $[{level}, {level + width}]$. To what does the estimate converge?"
        ),
        answer=whole - beyond,
        slips=[
            (
                whole,
                "That is the true answer, but this proposal never draws the far part of the event.",
            )
        ],
        probability=True,
        hints=["The proposal cancels only where it is positive."],
        solution=(
            f"To the chance of the part that it covers, $e^{{-{level}}} - e^{{-{level + width}}}$."
        ),
        settings={"law": law, "level": level, "proposal": Uniform(0, width), "offset": level},
    )


@question("tail-better", "tail", "When it beats crude")
def tail_better() -> Reason:
    return Reason(
        text=(
            "When does importance sampling for $\\mathrm P(A)$ have a smaller variance than "
            "crude Monte Carlo?"
        ),
        right="When the likelihood ratio averages less than 1 under the original law given A.",
        wrong={
            "Whenever the proposal makes A likelier.": (
                "A proposal can make A likelier as a whole, and still starve the part of A "
                "that matters."
            ),
            "Whenever the likelihood ratio has mean 1 under "
            "the proposal.": "That holds for every proposal that covers the law, good or bad.",
        },
        hints=["Both have the same mean, so compare second moments."],
        solution=(
            r"The second moment is $\mathrm E_g[L^2; A] = \mathrm E_f[L; A]$, and crude's is "
            r"$\mathrm P(A)$. So the condition is $\mathrm E_f[L \mid A] < 1$."
        ),
    )
