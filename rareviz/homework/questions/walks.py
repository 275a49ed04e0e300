"""Walks that run until they cross a level: overflow, ruin, conditioning and long horizons."""

import math

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.questions.first_steps import SQUARED_ERROR, relative_variance
from rareviz.homework.slips import MEAN_FOR_RATE, TRIVIAL_ROOT
from rareviz.homework.typed import from_log
from rareviz.laws.discrete import TwoPoint
from rareviz.numerics.light_sums import Side
from rareviz.problems.long_horizon import LongHorizon
from rareviz.problems.ruin import Ruin, premium_income
from rareviz.problems.walk_overflow import WalkOverflow

_UPS, _LEVELS = (0.25, 0.2, 0.3, 0.35, 0.4), (30, 15, 20, 25, 40)


@question(
    "walk-ratio",
    "walk-overflow",
    "A path's likelihood ratio",
    up=_UPS,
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


@question("walk-chance", "walk-overflow", "The probability", up=_UPS, level=_LEVELS)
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
    "walk-overflow",
    "The twisted walk's chance",
    twisted=(0.75, 0.55, 0.6, 0.7, 0.8),
    level=_LEVELS,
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


@question("walk-infinite", "walk-overflow", "Too strong a twist", up=_UPS, level=_LEVELS)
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
    "walk-overflow",
    "The error at the best twist",
    up=_UPS,
    level=_LEVELS,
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


_INSURANCE = {"mean": (2, 0.5, 4, 5), "arrivals": (1, 2, 3), "loading": (1.2, 1.1, 1.25, 1.5)}


def _insurer(
    mean: float, arrivals: float, loading: float, capital: float
) -> tuple[Ruin, str, dict[str, object]]:
    premium, claim = round(loading * arrivals * mean, 6), f"exponential({1 / mean:g})"
    story = (
        f"Claims arrive at rate {arrivals} a year and are exponential with mean {mean}; "
        f"premiums come in at {premium:g} a year."
    )
    settings: dict[str, object] = {
        "claim": claim,
        "arrival_rate": arrivals,
        "premium_rate": premium,
        "level": capital,
    }
    return (
        Ruin.of(claim=claim, income=premium_income(arrivals, premium), level=capital),
        story,
        settings,
    )


@question("ruin-root", "ruin", "The root", **_INSURANCE)
def ruin_root(mean: float, arrivals: float, loading: float) -> Compute:
    problem, story, settings = _insurer(mean, arrivals, loading, 30 * mean)
    return Compute(
        text=f"{story} What is the Cramér-Lundberg root?",
        answer=problem.root,
        slips=[
            (0, TRIVIAL_ROOT),
            (mean - 1 / problem.income.mean, MEAN_FOR_RATE),
            (problem.step.trough(), r"That is where $\psi$ is least, not where it is 0."),
        ],
        hints=[
            r"Solve $\mathrm E\,e^{\theta(\text{claim} - \text{income})} = 1$.",
            r"The income between claims is exponential with rate $\lambda/c$.",
        ],
        solution=r"$(1 - \mu\theta)(1 + c\theta/\lambda) = 1$ gives $\theta^* = 1/\mu - \lambda/c$.",
        settings=settings,
    )


@question("ruin-chance", "ruin", "An insurer's ruin", **_INSURANCE, claims=(100, 40, 60, 80))
def ruin_chance(mean: float, arrivals: float, loading: float, claims: int) -> Compute:
    problem, story, settings = _insurer(mean, arrivals, loading, claims * mean)
    return chance_of(
        problem,
        f"{story} With a capital of {problem.level:g}, what is the chance of ruin?",
        [
            r"Under the tilt by the root, the answer is $\mathrm E\,e^{-\theta^* S_\tau}$.",
            "The overshoot of an exponential claim is exponential.",
        ],
        r"$(1 - \mu\theta^*)\,e^{-\theta^* b}$.",
        **settings,
    )


_BUSINESS = {"loss": (20, 15, 25, 30), "gain": (1000, 600, 800, 1200), "bank": (10_000, 5000, 8000)}


def _business(loss: int, gain: int, bank: int) -> tuple[Ruin, str]:
    story = (
        f"A firm has {bank:,} in the bank. Its daily profit is normal with mean −{loss} and "
        f"variance 10,000. It is sold once it has gained {gain:,}, and bankrupt at 0."
    )
    return Ruin.of(
        claim=f"normal(-{loss},100)", income="constant(0)", level=gain, floor=-bank
    ), story


@question("ruin-business", "ruin", "Selling a failing firm", **_BUSINESS)
def ruin_business(loss: int, gain: int, bank: int) -> Compute:
    problem, story = _business(loss, gain, bank)
    return chance_of(
        problem,
        f"{story} What is the chance that it is sold?",
        [
            r"For normal steps the root is $-2\mu/\sigma^2$: the tilt reverses the drift.",
            r"The mean overshoot is close to $0.583\,\sigma$.",
        ],
        r"About $e^{-\theta^*(b + 0.583\sigma)}$, since the floor is too far to matter. The "
        r"lesson solves the exit equation.",
    )


@question("ruin-days", "ruin", "How long it takes", **_BUSINESS, end=("sold", "bankrupt"))
def ruin_days(loss: int, gain: int, bank: int, end: str) -> Compute:
    problem, story = _business(loss, gain, bank)
    sold, bankrupt = problem.mean_steps()
    assert sold and bankrupt
    answer, other = (sold, bankrupt) if end == "sold" else (bankrupt, sold)
    return Compute(
        text=f"{story} Given that it ends up {end}, how many days does that take on average?",
        answer=answer,
        tolerance=0.03,
        slips=[(other, "That is the time to the other barrier.")],
        hints=[
            "Given a sale, the walk behaves as under the tilt: its drift is reversed.",
            "By Wald's identity, time is distance, with the overshoot, over drift.",
        ],
        solution=r"About $(\text{distance} + 0.583\,\sigma)/|\mu|$, for either barrier.",
        settings=problem.values(),
    )


@question("ruin-efficient", "ruin", "Bounded error, and paths given ruin")
def ruin_efficient() -> Reason:
    return Reason(
        text=(
            r"At the root, a path's weight is $e^{-\theta^* b}\,e^{-\theta^* \cdot "
            r"\text{overshoot}}$. What follows?"
        ),
        right=(
            "The relative variance is bounded in b; and keeping each path with chance "
            "exp(−θ*·overshoot) conditions the walk on ruin."
        ),
        wrong={
            "The variance is 0, and the tilted paths are exactly those given ruin.": (
                "The overshoot still varies, and paths given ruin favour small overshoots."
            ),
            "The relative variance grows like b, since paths get longer.": (
                "The work grows like b, but the length of a path is not in its weight."
            ),
        },
        hints=[
            r"Bound the second moment, and use $p \sim Ce^{-\theta^* b}$.",
            "Think of rejection sampling.",
        ],
        solution=(
            r"The second moment is at most $e^{-2\theta^* b}$, and $p^2 \sim C^2 e^{-2\theta^* "
            r"b}$, so their ratio is at most about $1/C^2$. The law given ruin has density "
            r"$L/p$ against the tilted law, and $L \le e^{-\theta^* b}$, so accept a path with "
            r"chance $L\,e^{\theta^* b}$."
        ),
    )


@question("ideal-step", "ideal-law", "The walk given that it overflows", up=_UPS, position=(2, 3))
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
    "ideal-law",
    "The walk given where it ends",
    up=_UPS,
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


@question(
    "long-typical",
    "long-horizon",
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


@question("long-limit", "long-horizon", "The limit of the weight")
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


@question("long-singular", "long-horizon", "An event that tells the laws apart")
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


@question("long-stopping", "long-horizon", "Why stopping is allowed")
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
