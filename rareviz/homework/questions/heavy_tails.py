"""Heavy tails, and reading what a Markov chain shows."""

import math

from rareviz.homework.question import Compute, Reason, chance_of, question
from rareviz.homework.slips import VARIANCE_FOR_SD
from rareviz.laws.discrete import Geometric
from rareviz.laws.text import read_law
from rareviz.laws.untilted import Pareto
from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.heavy.big_jump import log_any
from rareviz.problems.path_expectation import PathExpectation
from rareviz.problems.portfolio import Portfolio
from rareviz.problems.random_sum import RandomSum
from rareviz.problems.recurrence import Recurrence
from rareviz.problems.sum_tail import SumTail
from rareviz.problems.sum_tail.light_gibbs import rate_matched
from rareviz.published import tables

_SUM = {"index": (2, 1.5, 2.5), "n": (5, 4, 8, 10), "level": (25, 40, 60)}


def _steps(index: float) -> str:
    return f"Steps have the tail $(1 + x)^{{-{index}}}$ for $x \\ge 0$."


@question("mcmc-one-jump", "mcmc", "The event inside", **_SUM)
def mcmc_one_jump(index: float, n: int, level: float) -> Compute:
    problem = SumTail(Pareto(index, 1), n, level)
    log_tail = float(problem.step.log_tail(level))
    return Compute(
        text=f"{_steps(index)} What is the chance that the largest of {n} steps exceeds {level}?",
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
    "mcmc",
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


@question("mcmc-trace", "mcmc", "What a trace shows")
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


@question("heavy-which", "heavy-sums", "Light or heavy")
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
    "heavy-sums",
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
            f"{_steps(index)} For $\\mathrm P(S_4 > {level})$, the conditional method draws 1, "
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


@question("heavy-chance", "heavy-sums", "The probability", **_SUM)
def heavy_chance(index: float, n: int, level: float) -> Compute:
    return chance_of(
        SumTail(Pareto(index, 1), n, level),
        f"{_steps(index)} Find $\\mathrm P(S_{{{n}}} > {level})$ by a simulation of your own.",
        ["The conditional estimator reaches 0.3% with about $10^5$ samples."],
        r"Average $n\,\bar F(\max(M, a - R))$. The exact value comes from numerical convolution.",
    )


@question(
    "random-one-jump", "random-sum", "The event inside", p=(0.2, 0.1, 0.05), level=(50, 20, 100)
)
def random_one_jump(p: float, level: float) -> Compute:
    problem = RandomSum(Pareto(1, 1), Geometric(p), level)
    return Compute(
        text=(
            f"{_steps(1)} Their number is geometric on 1, 2, … with mean {1 / p:g}. What is the "
            f"chance that one of them exceeds {level}?"
        ),
        answer=math.exp(problem.log_one_jump()),
        slips=[
            (
                1 / (p * (1 + level)),
                "This is the expected number of such steps, which is only an upper bound.",
            )
        ],
        probability=True,
        hints=[
            "Given $N$, none does with chance $F(a)^N$.",
            "Use the generating function $g(s) = ps/(1 - (1-p)s)$.",
        ],
        solution="$1 - g(F(a))$.",
        settings=problem.values(),
    )


@question("random-count", "random-sum", "The count, given the event", p=(0.2, 0.1, 0.25, 0.5, 0.05))
def random_count(p: float) -> Compute:
    count = Geometric(p)
    return Compute(
        text=(
            f"$N$ is geometric on 1, 2, … with mean {1 / p:g}, and the steps are Pareto. To "
            "what does the mean of $N$, given the event, tend as the level grows?"
        ),
        answer=count.mean + count.variance / count.mean,
        slips=[(count.mean, "The event favours sums with more steps.")],
        hints=["Given $N = n$, the event's chance is about $n$ times one step's."],
        solution=r"$N$ is size-biased, with mean $\mathrm E N^2/\mathrm E N = 2/p - 1$.",
        settings={"count": count, "level": 1e8},
    )


_HOLDINGS = (
    "Five independent holdings are lognormal, with $\\mu = (-0.1, 0.2, -0.3, 0.1, {last})$ and "
    "$\\sigma^2 = (0.3, 0.3, 0.3, 0.2, 0.2)$."
)
_LAST = (0, 0.2, 0.4, -0.4, 0.6)


def _portfolio(last: float, level: float = 20) -> tuple[Portfolio, str]:
    return Portfolio.of(mu=[-0.1, 0.2, -0.3, 0.1, last], level=level), _HOLDINGS.format(last=last)


@question("portfolio-mean", "portfolio", "The mean total", last=_LAST)
def portfolio_mean(last: float) -> Compute:
    problem, story = _portfolio(last)
    return Compute(
        text=f"{story} What is the mean of their total?",
        answer=sum(law.mean for law in problem.laws),
        slips=[
            (sum(map(math.exp, problem.mu)), "These are the medians."),
            (sum(math.exp(law.mu + law.sigma**4 / 2) for law in problem.laws), VARIANCE_FOR_SD),
        ],
        hints=[r"A lognormal has mean $e^{\mu + \sigma^2/2}$."],
        solution="Add the five means. Checking them is a cheap test of any simulation.",
        settings=problem.values(),
    )


@question("portfolio-variance", "portfolio", "Its variance", last=_LAST)
def portfolio_variance(last: float) -> Compute:
    problem, story = _portfolio(last)
    variance = sum(law.mean**2 * math.expm1(law.sigma**2) for law in problem.laws)
    return Compute(
        text=f"{story} What is the variance of their total?",
        answer=variance,
        slips=[
            (math.sqrt(variance), "This is the standard deviation."),
            (sum(problem.variance), "These are the variances of the logarithms."),
        ],
        hints=[r"A lognormal has variance $(e^{\sigma^2} - 1)\,e^{2\mu + \sigma^2}$."],
        solution="The holdings are independent, so add the five variances.",
        settings=problem.values(),
    )


@question("portfolio-chance", "portfolio", "The probability", last=_LAST, level=(20, 15, 18))
def portfolio_chance(last: float, level: float) -> Compute:
    problem, story = _portfolio(last, level)
    return chance_of(
        problem,
        f"{story} What is the chance that the total exceeds {level}?",
        [
            "Crude Monte Carlo would take billions of samples; the conditional estimator takes "
            "about a million."
        ],
        "Average the conditional estimator. The exact value comes from numerical convolution.",
    )


@question(
    "portfolio-total", "portfolio", "The total, given the event", last=_LAST, level=(20, 15, 18)
)
def portfolio_total(last: float, level: float) -> Compute:
    problem, story = _portfolio(last, level)
    return Compute(
        text=f"{story} Given that the total exceeds {level}, what is its mean?",
        answer=problem.mean_total() or math.nan,
        tolerance=0.02,
        slips=[(level, "The total overshoots the level.")],
        hints=["Average the total along a chain that lives on the event."],
        solution=(
            r"$a + \int_a^\infty \mathrm P(S > x)\,dx / \mathrm P(S > a)$. The same chain shows "
            r"that the largest holding makes most of it."
        ),
        settings=problem.values(),
    )


@question(
    "recurrence-share",
    "recurrence",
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


@question("recurrence-trace", "recurrence", "A calm trace")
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


@question("light-match", "light-mcmc", "Matching the rate", slope=(1.5, 1.3, 1.7, 2))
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


@question("light-tail", "light-mcmc", "Which tail must be lighter")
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


@question(
    "path-value",
    "path-mcmc",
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


@question(
    "path-climb", "path-mcmc", "The next jump", rho=(2, 1.5, 2.5, 3), start=(0.67, 0.5, 0.6, 0.7)
)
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


@question("published-errors", "published", "How far off", row=(1, 2, 5))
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


@question("published-zero", "published", "A printed error of zero")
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
