"""Questions for pages/long_horizon.md."""

from rareviz.homework.question import Compute, Reason, question
from rareviz.problems.long_horizon import LongHorizon
from rareviz.reading.expressions import from_log


@question(
    "long-typical",
    "A typical weight",
    up=(0.4, 0.3, 0.35),
    twisted=(0.6, 0.5, 0.55),
    n=(300, 200, 500, 1000),
)
def long_typical(up: float, twisted: float, n: int) -> Compute:
    problem = LongHorizon(up, 0, n)
    return Compute(
        text=(
            f"A walk with up chance {up} is simulated for {n} steps with up chance {twisted}. "
            "What is $L_n$ on a path with exactly the expected number of steps up?"
        ),
        answer=from_log(n * problem.log_ratio_drift(twisted)),
        slips=[(1, "That is the mean of $L_n$, which almost no path comes near.")],
        hints=["Count $np'$ steps up and $n(1-p')$ down."],
        solution="$(p/p')^{np'}(q/q')^{nq'} = e^{-nD}$, where $D$ is the relative entropy.",
        settings=problem.values() | {"twisted_up": twisted},
    )


@question("long-limit", "The limit of the weight")
def long_limit() -> Reason:
    return Reason(
        text="Under the twisted law, what does $L_n$ do as $n$ grows?",
        right=(
            "It is a non-negative martingale, so it converges; the limit is 0 although "
            "every mean is 1."
        ),
        wrong={
            "It converges to 1, its mean.": (
                "A limit need not keep the mean: that takes uniform integrability, "
                "which fails here."
            ),
            "It swings ever more widely, and "
            "has no limit.": "A non-negative martingale always converges, almost surely.",
        },
        hints=[
            "What is the mean of the next factor, given the past?",
            r"Apply the law of large numbers to $\ln L_n$.",
        ],
        solution=(
            r"Each factor has mean 1 given the past, so $L_n$ is a martingale, and being "
            r"non-negative it converges. By Jensen's inequality $\ln L_n/n$ tends to a negative "
            r"constant, so the limit is 0."
        ),
    )


@question("long-singular", "An event that tells the laws apart")
def long_singular() -> Reason:
    return Reason(
        text="Which event has chance 1 under the original walk and 0 under the twisted one?",
        right="The share of steps up converges to p.",
        wrong={
            "The first million steps are all down.": (
                "Any event of finitely many steps has a positive chance under both laws."
            ),
            "The walk never reaches the level.": (
                "With an upward twist that has chance 0, but under the original law it is below 1."
            ),
        },
        hints=["It must depend on the whole infinite path."],
        solution=(
            "By the strong law, the share of steps up tends to $p$ under one law and to $p'$ "
            "under the other. So no likelihood ratio can link them on infinite paths."
        ),
    )


@question("long-stopping", "Why stopping is allowed")
def long_stopping() -> Reason:
    return Reason(
        text=(
            r"Why is $\mathrm E[f;\ T < \infty] = \mathrm E'[f L_T;\ T < \infty]$ for a "
            r"stopping time $T$ and a function $f \ge 0$ of the path up to $T$?"
        ),
        right=(
            "The event T = n depends on the first n steps alone, so the formula for n steps "
            "applies; then sum over n."
        ),
        wrong={
            "It holds for any random time, such as the time of the "
            "walk's maximum.": "That time depends on the future, whose weight cannot be dropped.",
            "Because the weight at time T "
            "always has mean 1.": "Its mean on the event is P(T < ∞), the very number that we want.",
        },
        hints=["Split by the value of $T$."],
        solution=(
            r"$f\,\mathbf 1\{T = n\}$ is a function of $n$ steps, so its mean is $\mathrm E'[f "
            r"L_n;\ T = n]$. The terms are non-negative, so they may be summed."
        ),
    )
