"""Questions for pages/heavy_sums.md."""

import math

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.shared_figures import PARETO_SUM, pareto_steps
from rareviz.laws.untilted import Pareto
from rareviz.problems.sum_tail import SumTail


@question("heavy-which", "Light or heavy")
def heavy_which() -> Reason:
    return Reason(
        text=(
            r"Which law has $\mathrm E\,e^{\theta Y} < \infty$ for some $\theta > 0$, so that "
            r"it can be tilted?"
        ),
        right="A gamma with shape 0.1.",
        wrong={
            "A lognormal, since all its moments are finite.": (
                "Finite moments are not enough: its tail falls more slowly than every exponential."
            ),
            "A Weibull with shape 0.9.": "exp(θy − y^0.9) grows without bound for every θ > 0.",
        },
        hints=["The tail must fall at least exponentially."],
        solution=(
            r"A gamma density has the factor $e^{-\beta y}$ whatever its shape, so $\theta < "
            r"\beta$ will do."
        ),
    )


@question(
    "heavy-conditional",
    "One conditional sample",
    index=(2, 1.5, 3),
    level=(100, 60, 80),
    third=(12, 7, 20, 55),
)
def heavy_conditional(index: float, level: float, third: float) -> Compute:
    problem, others = SumTail(Pareto(index, 1), 4, level), (1, 3, third)
    tail = math.exp(problem.step.log_tail(max(*others, level - sum(others))))
    return Compute(
        text=(
            f"{pareto_steps(index)} For $\\mathrm P(S_4 > {level})$, the conditional method draws 1, "
            f"3 and {third}. What does it return?"
        ),
        answer=4 * tail,
        slips=[
            (tail, "Any of the $n$ steps could have been the largest: multiply by $n$."),
            (
                4 * math.exp(problem.step.log_tail(level - sum(others))),
                "The last step must also exceed the largest so far.",
            ),
        ],
        hints=["The last step must be the largest, and must bring the sum past the level."],
        solution=r"$n\,\bar F(\max(M, a - R))$.",
        settings=problem.values(),
    )


@question("heavy-chance", "The probability", **PARETO_SUM)
def heavy_chance(index: float, n: int, level: float) -> Compute:
    return chance_of(
        SumTail(Pareto(index, 1), n, level),
        f"{pareto_steps(index)} Find $\\mathrm P(S_{{{n}}} > {level})$ by a simulation of your own.",
        ["The conditional estimator reaches 0.3% with about $10^5$ samples."],
        r"Average $n\,\bar F(\max(M, a - R))$. The exact value comes from numerical convolution.",
    )
