"""Questions for pages/published.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.problems.published import tables


@question("published-errors", "How far off", row=(1, 2, 5))
def published_errors(row: int) -> Compute:
    line = tables()["2.2"][row - 1]
    printed, exact = (
        line.printed["MCMC"],
        float(f"{math.exp(line.problem.log_exact() or math.nan):.6g}"),
    )
    errors = (printed.value - exact) / printed.batch_sd
    return Compute(
        text=(
            f"A table prints {printed.value:g} as the mean of {printed.batches} batches, whose "
            f"standard deviation is {printed.batch_sd:g}. The exact answer is {exact:g}. How "
            "many standard errors too high is it?"
        ),
        answer=errors * math.sqrt(printed.batches),
        slips=[(errors, "That standard deviation is one batch's. The mean's is smaller.")],
        hints=[r"The standard error of a mean of $b$ batches is $s/\sqrt b$."],
        solution=r"$(\text{printed} - \text{exact})\sqrt b/s$: far beyond chance, so this is a bias.",
        settings={"story": "2.2", "row": row},
    )


@question("published-zero", "A printed error of zero")
def published_zero() -> Reason:
    return Reason(
        text=(
            "Every batch of a chain gives exactly the same number, because an indicator never "
            "changed. What should be reported?"
        ),
        right="That the error is unknown; or average the indicator out, and report the error of that.",
        wrong={
            "An error of 0, since the batches agree.": (
                "The indicator is 0 with a positive chance, so the number is slightly off."
            ),
            "That the method has failed.": (
                "The estimate may be excellent. It is the error bar that is missing."
            ),
        },
        hints=["Compare a crude run with no hits."],
        solution=(
            "Seeing no change in $n$ independent sweeps bounds the chance of one by about "
            "$3/n$; it does not make it 0."
        ),
        settings={"story": "2.2", "row": 4},
    )
