"""Questions for pages/ideal_law.md."""

import math

from rareviz.convolution.light_sums import Side
from rareviz.homework.question import Compute, Reason, question
from rareviz.homework.shared_figures import WALK_UPS, relative_variance
from rareviz.laws.discrete import TwoPoint
from rareviz.problems.integral import Integral
from rareviz.problems.walk_overflow import WalkOverflow


@question("ideal-proof", "The best of all laws")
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


@question("ideal-variance", "A proposal that is nearly right", power=(4, 1, 2, 3, 5, 6, 7))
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


@question("ideal-step", "The walk given that it overflows", up=WALK_UPS, position=(2, 3))
def ideal_step(up: float, position: int) -> Compute:
    problem = WalkOverflow(up, 15)
    return Compute(
        text=(
            f"A ±1 walk with up chance {up} stands at {position}. Given that it reaches 15 "
            "before 0, what is the chance that its next step is down?"
        ),
        answer=1 - problem.h_transform()[0][position],
        slips=[
            (up, "Swapping up and down is right only far from 0."),
            (1 - up, "That is the chance without conditioning."),
        ],
        probability=True,
        hints=[
            "Use Bayes's rule, with $h(k)$ the chance of the event from $k$.",
            r"$h(k) \propto (q/p)^k - 1$.",
        ],
        solution=(
            "By the Markov property, the step to $y$ and then the event have chance $P(x, "
            "y)\\,h(y)$, whatever the past. Dividing by $h(x)$ gives a Markov chain, with down "
            "chance $q\\,h(k-1)/h(k)$."
        ),
        settings={"story": "walk"} | problem.values(),
    )


@question(
    "ideal-bridge",
    "The walk given where it ends",
    up=WALK_UPS,
    n=(10, 14, 12, 20),
    level=(4, 2, 6),
)
def ideal_bridge(up: float, n: int, level: int) -> Compute:
    coin = TwoPoint(up, 1, -1)
    after, before = Side(coin, n - 1, level - 1).log_chance(), Side(coin, n, level).log_chance()
    assert after and before
    return Compute(
        text=(
            f"A ±1 walk from 0 has up chance {up}. Given $S_{{{n}}} > {level}$, what is the "
            "chance that its first step is up?"
        ),
        answer=up * math.exp(after - before),
        slips=[(up, "That is the chance without conditioning.")],
        probability=True,
        hints=[
            "Let $u(j, x)$ be the chance of the event from $x$ with $j$ steps left; it is a "
            "binomial tail."
        ],
        solution=(
            "$p\\,u(n-1, 1)/u(n, 0)$. Each later step has the same form, and the factors of $u$ "
            "telescope along a path, so the conditioned walk is Markov, though not the same "
            "at every time."
        ),
        settings={"story": "walk", "up": up},
    )
