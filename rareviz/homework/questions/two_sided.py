"""Questions for pages/two_sided.md."""

import math

from rareviz.convolution.light_sums import Side
from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.laws.light import Normal
from rareviz.problems.disc import Disc
from rareviz.problems.two_sided import TwoSided

_SIDES = {"low": (-0.55, -0.4, -0.6, -0.7), "high": (0.5, 0.45, 0.65)}


@question("sides-chance", "The probability", n=(60, 30, 40), **_SIDES)
def sides_chance(n: int, low: float, high: float) -> Compute:
    return chance_of(
        TwoSided(Normal(0, 1), n, low, high),
        f"For {n} standard normal steps, what is the chance that their mean is at most {low} or "
        f"above {high}?",
        [r"The mean is normal with standard deviation $1/\sqrt n$."],
        r"$\Phi(\text{low}\sqrt n) + 1 - \Phi(\text{high}\sqrt n)$.",
    )


@question("sides-rate", "The rate", **_SIDES)
def sides_rate(low: float, high: float) -> Compute:
    rates = sorted(Normal(0, 1).rate_function(end) for end in (low, high))
    return Compute(
        text=(
            "For standard normal steps, what is the limit of $\\frac1n \\ln \\mathrm P(S_n/n "
            f"\\le {low} \\text{{ or }} S_n/n > {high})$?"
        ),
        answer=-rates[0],
        slips=[
            (-rates[1], "That is the less likely side. The larger chance wins."),
            (-sum(rates), "The chances add, not their exponents."),
        ],
        hints=["$I(x) = x^2/2$.", "Of two exponentials, the slower decides."],
        solution=r"$-\min(I(\text{low}), I(\text{high}))$.",
        settings={"low": low, "high": high},
    )


@question("sides-one-tilt", "Why one tilt fails")
def sides_one_tilt() -> Reason:
    return Reason(
        text=(
            "Given a two-sided event, the steps tend to the tilt for its likelier side. If the "
            "other side is nearly as likely, how good is sampling from that tilt?"
        ),
        right=(
            "It is unbiased but not logarithmically efficient, and can be worse than crude "
            "Monte Carlo."
        ),
        wrong={
            "It is biased, because it never reaches the other side.": (
                "It does reach it, very rarely, and then with a weight that makes up for it."
            ),
            "It is logarithmically efficient, as it matches the law given the event.": (
                "The variance comes from the side that it neglects, however small that "
                "side's share."
            ),
        },
        hints=["Work out the second moment's part from the other side, for normal steps."],
        solution=(
            r"For sides $b < 0 < a$, that part is $e^{na^2}\,\mathrm P(N(-a, 1/n) \le b) "
            r"\approx e^{n(a^2 - (a+b)^2/2)}$ when $|b| > a$. For $|b|$ near $a$ it grows with "
            r"$n$, while crude's second moment, $p$, falls."
        ),
    )


@question("sides-steer", "Choosing a side", position=(2, -3, -1, 1, -4), done=(20, 10, 30))
def sides_steer(position: float, done: int) -> Compute:
    problem, left = TwoSided.of(), 60 - done
    down, up = (
        Side(side.step, left, side.level - position, side.upper).log_chernoff
        for side in problem.sides
    )
    return Compute(
        text=(
            "For 60 standard normal steps with low = −0.55 and high = 0.5, the walk stands at "
            f"{position} after {done} steps. With what chance does the state-dependent method "
            "tilt the next step downwards?"
        ),
        answer=1 / (1 + math.exp(up - down)),
        slips=[(0.5, "The sides are chosen in proportion to their Chernoff bounds.")],
        probability=True,
        hints=[
            "The boundaries for the sum are $n$ times low and high.",
            "Covering a distance $d$ in $j$ steps has the bound $e^{-d^2/(2j)}$.",
        ],
        solution=(
            "The low side's bound over the sum of both. Compare the presets: this method counts "
            "both sides, where one tilt counts one."
        ),
        settings={"method": "state-dependent"},
    )


@question(
    "sides-disc",
    "The dominating point",
    x=(2, 3, 4),
    y=(2, 1, 3),
    radius=(1, 0.5, 1.5),
)
def sides_disc(x: float, y: float, radius: float) -> Compute:
    problem = Disc(20, (x, y), radius)
    return Compute(
        text=(
            "The mean of $n$ standard normal steps in the plane is to lie in the disc about "
            f"$({x}, {y})$ of radius {radius}. What is the first coordinate of the best tilt "
            "$\\theta$, for large $n$?"
        ),
        answer=problem.aim(problem.nearest_distance)[0],
        slips=[
            (x, "That aims at the centre; the nearest point of the disc dominates."),
            (problem.nearest_distance, r"This is the length of $\theta$."),
        ],
        hints=[r"Here $I(x) = |x|^2/2$, and the tilted mean is $\theta$ itself."],
        solution=(
            r"$\theta = c\,(1 - r/|c|)$. A convex event lies beyond its tangent there, so $L "
            r"\le e^{-nI}$ on it, and the method is logarithmically efficient."
        ),
        settings={"story": "disc"} | problem.values(),
    )
