"""Questions for pages/mcmc.md."""

import math

from rareviz.homework.question import Compute, Reason, question
from rareviz.homework.shared_figures import PARETO_SUM, pareto_steps
from rareviz.laws.untilted import Pareto
from rareviz.problems.heavy.big_jump import log_any
from rareviz.problems.sum_tail import SumTail


@question("mcmc-one-jump", "The event inside", **PARETO_SUM)
def mcmc_one_jump(index: float, n: int, level: float) -> Compute:
    problem = SumTail(Pareto(index, 1), n, level)
    log_tail = float(problem.step.log_tail(level))
    return Compute(
        text=f"{pareto_steps(index)} What is the chance that the largest of {n} steps exceeds {level}?",
        answer=math.exp(log_any(log_tail, n)),
        slips=[
            (math.exp(log_tail), "That is for one given step; any of them may do it."),
            (n * level**-index, "This Pareto law starts at 0: its tail has $1 + x$, not $x$."),
        ],
        probability=True,
        hints=["The largest is at most $a$ exactly when all are."],
        solution=r"$p_{\max} = 1 - F(a)^n$.",
        settings=problem.values(),
    )


@question(
    "mcmc-error",
    "An error bar for a chain",
    rho=(0.5, 0.6, 0.8, 0.9),
    spread=(30, 10, 50),
    sweeps=(10_000, 4000, 40_000),
)
def mcmc_error(rho: float, spread: int, sweeps: int) -> Compute:
    naive, longer = spread / 100 / math.sqrt(sweeps), (1 + rho) / (1 - rho)
    return Compute(
        text=(
            f"A chain's terms have a standard deviation of {spread}% of their mean, and "
            f"autocorrelation ${rho}^k$ at lag $k$. What is the relative error after {sweeps:,} sweeps?"
        ),
        answer=naive * math.sqrt(longer),
        slips=[
            (naive, "This treats the sweeps as independent."),
            (naive * longer, "The factor multiplies the variance, not the standard deviation."),
        ],
        hints=[r"The effective sample size is $n/(1 + 2\sum_k \rho_k)$."],
        solution=r"$s\sqrt{(1+\rho)/((1-\rho)\,n)}$.",
    )


@question("mcmc-trace", "What a trace shows")
def mcmc_trace() -> Reason:
    return Reason(
        text=(
            "Four chains' traces of largest step ÷ sum start apart, merge within ten sweeps, "
            "and then stay near 1 with brief dips. What does that show?"
        ),
        right="The starts are soon forgotten, and the event is nearly always one big jump.",
        wrong={
            "The chains are stuck, since the trace hardly leaves 1.": (
                "Stuck chains keep their own levels. These agree, and staying near 1 is "
                "the true law."
            ),
            "The probability of the event is near 1.": (
                "The chains live inside the event. The trace shows what it looks like, not how "
                "likely it is."
            ),
        },
        hints=["Ask separately whether the chains agree, and on what."],
        solution=(
            "Merging is evidence of mixing, so a burn-in of a few dozen sweeps is ample. A "
            "share near 1 is the one big jump, and the dips are states with two large steps."
        ),
    )
