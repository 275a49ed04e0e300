"""Questions for pages/light_mcmc.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.laws.text import read_law
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.sum_tail.light_gibbs import rate_matched


@question("light-match", "Matching the rate", slope=(1.5, 1.3, 1.7, 2))
def light_match(slope: float) -> Compute:
    problem = SumTail(read_law("normal_mixture(0.4,1.2,0.2,0.8,0.5)"), 10, 10 * slope)
    side, variance = problem.side, rate_matched(problem.side).variance
    return Compute(
        text=(
            f"Steps have mean {side.step.mean:g} and the rate $I({slope}) = "
            f"{-side.log_chernoff / 10:.4f}$. Which standard deviation gives normal steps with "
            "that mean the same rate?"
        ),
        answer=math.sqrt(variance),
        slips=[(variance, "This is the variance. The standard deviation is asked.")],
        hints=[r"For normal steps, $I(\beta) = (\beta - \mu)^2/(2\sigma^2)$."],
        solution=r"$\sigma = (\beta - \mu)/\sqrt{2I}$.",
        settings={"slope": slope},
    )


@question("light-tail", "Which tail must be lighter")
def light_tail() -> Reason:
    return Reason(
        text=(
            "The chain draws from $f$ given the event, and its terms hold $g/f$. What keeps "
            "their variance finite?"
        ),
        right="g's tail must not be much heavier than f's.",
        wrong={
            "g's tail must be heavier than f's, as in "
            "importance sampling.": "The roles are reversed here: f does the sampling.",
            "Matching the rate function is enough.": (
                "That fixes the size of the mean, and says nothing of the tails."
            ),
        },
        hints=["Which density is in the denominator?"],
        solution=r"The second moment holds $\int g^2/f$ for each step.",
    )
