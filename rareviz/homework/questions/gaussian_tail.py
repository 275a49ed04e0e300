"""Questions for pages/gaussian_tail.md."""

import math

from rareviz.homework.question import Compute, chance_of, question
from rareviz.homework.shared_figures import SQUARED_ERROR, relative_variance
from rareviz.laws.light import Normal
from rareviz.problems.efficiency import log_crude_variance
from rareviz.problems.gaussian_tail import SMALLEST_SCALE, GaussianTail

_SIGMAS = (5, 3.5, 4, 4.5, 5.5, 6, 7, 8)


@question("gauss-chance", "The probability", level=_SIGMAS)
def gauss_chance(level: float) -> Compute:
    return chance_of(
        GaussianTail(level),
        f"$Z$ is standard normal. What is $\\mathrm P(Z > {level})$?",
        [r"Far out, the tail is close to $\varphi(a)\,(1/a - 1/a^3 + 3/a^5)$."],
        r"$1 - \Phi(a) = \tfrac12\,\mathrm{erfc}(a/\sqrt2)$.",
    )


@question("gauss-ratio", "One draw's weight", shift=_SIGMAS, beyond=(0.2, 0.5, 0.75, 1))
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


@question("gauss-error", "The error with a shift", level=_SIGMAS, power=(7, 4, 5, 6))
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


@question("gauss-scale", "Too narrow a sampling law", sd=(1, 2, 3, 5, 10))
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
