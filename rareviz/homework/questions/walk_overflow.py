"""Questions for pages/walk_overflow.md."""

import math

from rareviz.homework.question import Compute, chance_of, question
from rareviz.homework.shared_figures import SQUARED_ERROR, WALK_LEVELS, WALK_UPS, relative_variance
from rareviz.problems.walk_overflow import WalkOverflow


@question(
    "walk-ratio",
    "A path's likelihood ratio",
    up=WALK_UPS,
    twisted=(0.7, 0.55, 0.85, 0.9),
    ups=(7, 6, 9, 12),
    downs=(2, 1, 3, 4),
)
def walk_ratio(up: float, twisted: float, ups: int, downs: int) -> Compute:
    rise, fall = up / twisted, (1 - up) / (1 - twisted)
    return Compute(
        text=(
            f"A walk with up chance {up} is simulated with up chance {twisted}. A path from 1 "
            f"takes {ups} steps up and {downs} down, never touching 0. What is its likelihood ratio?"
        ),
        answer=rise**ups * fall**downs,
        slips=[
            (rise**ups, "The steps down have a ratio too."),
            (
                rise ** (ups - downs),
                "Steps up and down cancel only when $p' = 1 - p$, and then not like this.",
            ),
        ],
        hints=[
            "A path's chance is the product of its steps' chances.",
            "Divide the original product by the twisted one.",
        ],
        solution=r"$\prod_k P_{x_{k-1} x_k} / P'_{x_{k-1} x_k} = (p/p')^U\,((1-p)/(1-p'))^D$.",
        settings={"up": up, "twisted_up": twisted, "level": 1 + ups - downs},
    )


@question("walk-chance", "The probability", up=WALK_UPS, level=WALK_LEVELS)
def walk_chance(up: float, level: int) -> Compute:
    return chance_of(
        WalkOverflow(up, level),
        f"A ±1 walk with up chance {up} has just left 0 for 1. What is the chance that it "
        f"reaches {level} before it returns to 0?",
        [
            "Let $h(k)$ be the chance from $k$, and condition on one step.",
            "The solutions of $h(k) = p\\,h(k+1) + q\\,h(k-1)$ are $A + B\\,(q/p)^k$.",
        ],
        "With $h(0) = 0$ and $h(C) = 1$, $h(1) = (q/p - 1)/((q/p)^C - 1)$.",
    )


@question(
    "walk-twisted",
    "The twisted walk's chance",
    twisted=(0.75, 0.55, 0.6, 0.7, 0.8),
    level=WALK_LEVELS,
)
def walk_twisted(twisted: float, level: int) -> Compute:
    return Compute(
        text=(
            f"With up chance {twisted}, what is the chance that the walk from 1 reaches "
            f"{level} before 0?"
        ),
        answer=math.exp(WalkOverflow(twisted, level).log_exact()),
        slips=[
            (1, "An upward drift does not rule out an early fall to 0."),
            (twisted, "That is the chance of the first step alone."),
        ],
        probability=True,
        hints=["The gambler's ruin formula holds for any up chance."],
        solution=(
            "$(1 - q'/p')/(1 - (q'/p')^C)$. As $C$ grows this tends to $1 - q'/p' > 0$, so hits "
            "stay common, while the original chance falls exponentially."
        ),
        settings={"twisted_up": twisted, "level": level},
    )


@question("walk-infinite", "Too strong a twist", up=WALK_UPS, level=WALK_LEVELS)
def walk_infinite(up: float, level: int) -> Compute:
    problem = WalkOverflow(up, level)
    low, high = problem.finite_between
    return Compute(
        text=(
            f"For up chance {up} and level {level}, above which twisted up chance is the "
            "variance infinite?"
        ),
        answer=high,
        slips=[
            (1 - up, "That is the best twist; there is some room beyond it."),
            (low, "This is the lower end of the range."),
        ],
        hints=[
            "The second moment weighs a step up by $p^2/p'$ and a step down by $q^2/q'$.",
            r"The sum over paths diverges when $2\sqrt{\text{up} \cdot "
            r"\text{down}}\,\cos(\pi/C) \ge 1$.",
        ],
        solution=(
            r"Solve $p'(1-p') = (2pq\cos(\pi/C))^2$. Beyond it the estimator is still unbiased, "
            r"but a typical run falls short."
        ),
        settings=problem.values() | {"twisted_up": round(high + 0.02, 2)},
    )


@question(
    "walk-error",
    "The error at the best twist",
    up=WALK_UPS,
    level=WALK_LEVELS,
    trials=(10_000, 1000, 2500, 40_000),
)
def walk_error(up: float, level: int, trials: int) -> Compute:
    problem = WalkOverflow(up, level)
    variance = relative_variance(problem, "twist") / trials
    return Compute(
        text=(
            f"With up chance {up}, level {level} and $p' = 1 - p$, find the estimator's exact "
            f"law. What is the relative error after {trials:,} trials?"
        ),
        answer=math.sqrt(variance),
        slips=[
            (variance, SQUARED_ERROR),
            (0, "Every hit has the same weight, but not every path hits."),
        ],
        hints=[
            "Every path that reaches the level has the same likelihood ratio.",
            "So the estimator is a constant times a coin toss.",
        ],
        solution=(
            r"It is $(p/q)^{C-1}$ with chance $r \approx 1 - p/q$, and otherwise 0. The "
            r"relative error is $\sqrt{(1-r)/(nr)}$."
        ),
        settings=problem.values() | {"samples": trials},
    )
