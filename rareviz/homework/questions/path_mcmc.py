"""Questions for pages/path_mcmc.md."""

from rareviz.homework.question import Compute, chance_of, question
from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.path_expectation import PathExpectation


@question(
    "path-value",
    "The expectation",
    n=(20, 10, 30),
    target=(1.5, 0.5, 1),
    penalty=(4, 2, 8),
)
def path_value(n: int, target: float, penalty: float) -> Compute:
    return chance_of(
        PathExpectation(n, 1, target, penalty),
        f"With $n = {n}$ and pull 1, what is $\\mathrm E\\exp(-n \\cdot {penalty}\\,(X_n - "
        f"{target})^2/2)$?",
        [r"$X_n$ is normal with mean 0 and variance $v = \sum_{k<n} (1 - 1/n)^{2k}/n^2$."],
        r"With $s = n \cdot \text{penalty}$ and target $t$: $(1 + sv)^{-1/2}\,e^{-st^2/(2(1 + sv))}$.",
    )


@question("path-climb", "The next jump", rho=(2, 1.5, 2.5, 3), start=(0.67, 0.5, 0.6, 0.7))
def path_climb(rho: float, start: float) -> Compute:
    problem = BirthDeath.of(rho=rho, start=start)
    rates, k = problem.process.rates(None), problem.process.start
    return Compute(
        text=(
            f"In a population of size 100 with $\\rho = {rho}$, there are {k} individuals. What "
            "is the chance that the next jump is a birth?"
        ),
        answer=rates.up[k] / rates.total[k],
        slips=[(rho / (rho + 1), "Births slow down as the population fills up.")],
        probability=True,
        hints=[r"Births come at rate $\rho k(1 - k/N)$, deaths at rate $k$."],
        solution=(
            "The birth rate over the sum of both. Above the equilibrium it is below one half, "
            "which makes a climb rare."
        ),
        settings={"story": "birth-death", "rho": rho, "start": start},
    )
