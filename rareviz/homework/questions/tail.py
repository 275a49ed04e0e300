"""Questions for pages/tail.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.laws.light import Exponential, Uniform
from rareviz.problems.tail import Tail


@question("tail-gap", "A proposal with a gap", level=(10, 8, 12, 15), width=(1, 0.5, 2, 3))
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


@question("tail-better", "When it beats crude")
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
