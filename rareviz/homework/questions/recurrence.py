"""Questions for pages/recurrence.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.problems.recurrence import Recurrence


@question(
    "recurrence-share",
    "The last period's share",
    growth=(1.05, 0.8, 0.9, 1.2),
    periods=(4, 3, 6, 12),
)
def recurrence_share(growth: float, periods: int) -> Compute:
    problem = Recurrence.of(multiplier=f"constant({growth})", periods=periods, level=1e9)
    return Compute(
        text=(
            f"$X_k = {growth}\\,X_{{k-1}} + B_k$ for {periods} periods, and $B$ has the tail "
            f"$(1 + x)^{{-2}}$. At a very high level, what share of the probability comes from "
            "a jump in the last period?"
        ),
        answer=math.exp(
            float(problem.innovation.log_tail(problem.level)) - (problem.log_exact() or math.nan)
        ),
        slips=[
            (1 / periods, "Earlier jumps are multiplied on the way, so the periods are not alike.")
        ],
        probability=True,
        hints=[r"$\mathrm P(CB > c) \approx C^2\,\mathrm P(B > c)$."],
        solution=(
            r"$1/\sum_{j=0}^{m-1} A^{2j}$. A chain stuck in the last period reports just this "
            r"share of the answer."
        ),
        settings=problem.values() | {"level": 1e5},
    )


@question("recurrence-trace", "A calm trace")
def recurrence_trace() -> Reason:
    return Reason(
        text=(
            "One long chain's trace of $X_m$ looks like noise, and its error bar is 0.01%. What "
            "is the best next check?"
        ),
        right="Start more chains with the jump in other periods, and trace that period.",
        wrong={
            "Run the same chain ten times as long.": (
                "At a high level, the jump stays put for far longer than any run."
            ),
            "None: a small error bar shows that the "
            "chain has mixed.": "A stuck chain has the smallest error bar of all.",
        },
        hints=["An error bar measures only the variation that the chain has seen."],
        solution=(
            "The event has several modes, one for each period. Spread-out starts and a "
            "statistic that tells the modes apart let R̂ expose the fault."
        ),
        settings={"method": "mcmc-plain"},
    )
