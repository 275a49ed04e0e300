"""Questions for pages/sum_tail.md."""

import math

from rareviz.convolution.light_sums import Side
from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.shared_figures import SQUARED_ERROR, relative_variance
from rareviz.laws.discrete import TwoPoint
from rareviz.laws.light import Gamma, Uniform
from rareviz.problems.sum_tail import SumTail
from rareviz.reading.expressions import from_log

_WALK = {"up": (0.4, 0.3, 0.35, 0.45), "n": (50, 40, 60), "level": (15, 12, 18, 20)}


@question("sum-chance", "The ±1 walk", **_WALK)
def sum_chance(up: float, n: int, level: int) -> Compute:
    return chance_of(
        SumTail(TwoPoint(up, 1, -1), n, level),
        f"A ±1 walk from 0 has up chance {up}. What is $\\mathrm P(S_{{{n}}} > {level})$?",
        ["With $U$ steps up, $S_n = 2U - n$."],
        f"A binomial tail: $U \\ge {(n + level) // 2 + 1}$.",
    )


@question("sum-error", "Its error under the tilt", **_WALK)
def sum_error(up: float, n: int, level: int) -> Compute:
    problem = SumTail(TwoPoint(up, 1, -1), n, level)
    variance = relative_variance(problem, "tilt") / 1e5
    return Compute(
        text=(
            f"For $\\mathrm P(S_{{{n}}} > {level})$ with up chance {up}, simulate with the up "
            f"chance that makes the mean of $S_{{{n}}}$ equal {level}. What is the relative "
            "error of $10^5$ samples?"
        ),
        answer=math.sqrt(variance),
        tolerance=0.03,
        slips=[(variance, SQUARED_ERROR)],
        hints=[
            f"That up chance is $q = (1 + {level}/{n})/2$.",
            "Sum (binomial chance under $p$) × (likelihood ratio) over the event; or simulate.",
        ],
        solution=(
            r"With $q = (1 + a/n)/2$, the second moment is $\sum_U \binom nU (p^2/q)^U "
            r"((1-p)^2/(1-q))^{n-U}$ over the event. Divide by the answer squared, subtract 1, "
            r"divide by $10^5$, and take the root."
        ),
        settings=problem.values() | {"samples": 10**5},
    )


@question("sum-uniform", "Tilting uniform steps", aim=(0.8, 0.6, 0.65, 0.7, 0.75, 0.85))
def sum_uniform(aim: float) -> Compute:
    step = Uniform(0, 1)
    return Compute(
        text=f"Steps are uniform on $[0, 1]$. Which tilt $\\theta$ gives them the mean {aim}?",
        answer=step.theta_for_mean(aim),
        slips=[((aim - step.mean) / step.variance, "That formula is for normal steps.")],
        hints=[
            r"$\psi(\theta) = \ln((e^\theta - 1)/\theta)$.",
            r"Solve $\psi'(\theta) = 1/(1 - e^{-\theta}) - 1/\theta$ numerically.",
        ],
        solution=(
            r"Solve $1/(1 - e^{-\theta}) - 1/\theta = a/n$. A tilted step is then $\ln(1 + "
            r"U(e^\theta - 1))/\theta$, by inversion."
        ),
        settings={"step": step, "n": 30, "level": round(30 * aim, 6)},
    )


@question(
    "sum-bahadur-rao",
    "Bahadur-Rao",
    shape=(2, 1, 3),
    n=(20, 10, 30, 50),
    times=(3, 1.5, 2.5),
)
def sum_bahadur_rao(shape: float, n: int, times: float) -> Compute:
    side = Side(Gamma(shape, 1), n, n * shape * times)
    approximation = side.log_bahadur_rao()
    return Compute(
        text=(
            f"Steps are gamma with shape {shape} and rate 1. What is the Bahadur-Rao "
            f"approximation to $\\mathrm P(S_{{{n}}} > {side.level:g})$?"
        ),
        answer=from_log(approximation),
        slips=[
            (from_log(side.log_chernoff), "This is Chernoff's bound, without the factor in front."),
            (
                from_log(approximation + math.log(side.theta)),
                r"The factor $\theta_a$ is missing from the denominator.",
            ),
        ],
        probability=True,
        hints=[
            r"$\psi(\theta) = -k\ln(1 - \theta)$, so $\theta_a = 1 - kn/a$.",
            r"You need $I = \theta_a a/n - \psi(\theta_a)$ and $\psi''(\theta_a)$.",
        ],
        solution=r"$e^{-nI}/(\theta_a\sqrt{2\pi n\,\psi''(\theta_a)})$.",
        settings={"step": side.step, "n": n, "level": side.level},
    )


@question("sum-why-tilt", "What is special about tilts")
def sum_why_tilt() -> Reason:
    return Reason(
        text=(
            r"Steps are drawn independently from $g$ in place of $f$, and the path's weight "
            r"$\prod f(Y_i)/g(Y_i)$ is to depend on $S_n$ alone. What follows?"
        ),
        right="g is a tilt of f; its mean is ψ′(θ) and its variance ψ″(θ), so ψ is strictly convex.",
        wrong={
            "g is f shifted sideways.": (
                "A shift has this property for normal steps only, where it is also a tilt."
            ),
            "g is a tilt of f; its mean is θ and its "
            "variance that of f.": "That is so for standard normal steps, and not in general.",
        },
        hints=[
            r"$\ln(f/g)$ must turn sums into sums.",
            r"Differentiate $e^{\psi(\theta)} = \int e^{\theta y} f$ twice.",
        ],
        solution=(
            r"If $r = \ln(f/g)$ makes $r(x) + r(y)$ a function of $x + y$, then $r$ is linear, "
            r"so $g = f e^{\theta y - \psi}$. Inside its domain $\psi$ may be differentiated "
            r"under the integral any number of times. That gives $\psi' = \mathrm E_\theta Y$ "
            r"and $\psi'' = \mathrm{Var}_\theta Y > 0$; "
            r"in several dimensions, the mean vector and the covariance matrix."
        ),
    )
