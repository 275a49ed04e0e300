"""Questions for pages/random_sum.md."""

import math

from rareviz.homework.question import Compute, question
from rareviz.homework.shared_figures import pareto_steps
from rareviz.laws.discrete import Geometric
from rareviz.laws.untilted import Pareto
from rareviz.problems.random_sum import RandomSum


@question("random-one-jump", "The event inside", p=(0.2, 0.1, 0.05), level=(50, 20, 100))
def random_one_jump(p: float, level: float) -> Compute:
    problem = RandomSum(Pareto(1, 1), Geometric(p), level)
    return Compute(
        text=(
            f"{pareto_steps(1)} Their number is geometric on 1, 2, … with mean {1 / p:g}. What is the "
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


@question("random-count", "The count, given the event", p=(0.2, 0.1, 0.25, 0.5, 0.05))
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
