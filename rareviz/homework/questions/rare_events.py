"""Questions for pages/rare_events.md."""

import math

from rareviz.homework.question import Compute, question
from rareviz.homework.shared_figures import UNSQUARED
from rareviz.problems.efficiency import log_crude_variance


@question(
    "crude-samples",
    "Samples for crude Monte Carlo",
    p=(1e-6, 1e-4, 2e-5, 5e-8, 1e-9),
    percent=(1, 2, 5, 10),
)
def crude_samples(p: float, percent: int) -> Compute:
    variance, error = math.exp(log_crude_variance(math.log(p))), percent / 100
    return Compute(
        text=(
            f"An event has probability {p:g}. How many crude samples give a relative error "
            f"of {percent}%?"
        ),
        answer=variance / error**2,
        slips=[
            (1 / p, "That many samples give about one hit, and a 100% error."),
            (variance / error, UNSQUARED),
        ],
        hints=[
            "The estimate's variance is $p(1-p)/n$.",
            "Divide its square root by $p$, and solve for $n$.",
        ],
        solution=r"$n = (1-p)/(p\,\varepsilon^2)$.",
        settings={"probability": p},
    )


@question("crude-no-hits", "A run without hits", p=(1e-4, 1e-3, 2e-5), expected=(1, 2, 3, 5))
def crude_no_hits(p: float, expected: int) -> Compute:
    n = round(expected / p)
    return Compute(
        text=(
            f"An event has probability {p:g}. What is the chance that {n:,} crude samples "
            "never hit it?"
        ),
        answer=(1 - p) ** n,
        probability=True,
        hints=["The samples miss independently."],
        solution=r"$(1-p)^n \approx e^{-np}$.",
        settings={"probability": p, "samples": n},
    )
