from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.random_sum import COUNT, RandomSum
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

METHODS = ["mcmc", "conditional", "mixture"]

PAGE = Lesson(
    path="random-sum",
    title="Random sums",
    idea="When the number of claims is random too, the chain needs a move that changes it.",
    scenes=[
        Scene(
            problem=RandomSum,
            question=r"\mathrm P(Y_1 + \dots + Y_N > a) \approx \mathrm E N \cdot \mathrm P(Y > a)",
            methods=[*METHODS, "crude"],
            defaults={"burn_in": 30},
            laws={"step": HEAVY_EXAMPLES},
            sliders={"burn_in": (0, 100)},
            controls=["level", "method", "burn_in", "fraction", "count", "step"],
            presets=[
                Preset(
                    "Geometric",
                    "N moves freely, and settles on a law shifted towards larger counts.",
                ),
                Preset(
                    "Poisson",
                    "Size-biasing a Poisson count adds exactly one step: the big one.",
                    {"step": "pareto(2,1)", "count": "poisson(10)"},
                ),
                Preset(
                    "Very rare",
                    "A bare indicator would never change here; averaged out, it still has "
                    "an error bar.",
                    {"level": 2.5e10},
                ),
            ],
            charts=[
                big_jump.counts,
                chains.traces(2),
                big_jump.random_sum_states,
                *CONVERGENCE,
                chains.autocorrelation,
                races.as_the_level_grows(*METHODS),
            ],
            facts=chains.means_of(COUNT),
        )
    ],
    derivation=r"""
The chain's state is now $(N, Y_1, \dots, Y_N)$. Let $k$ be the first index at which the partial sum
exceeds $a$. The later steps play no part in the event, so one sweep can:

1. redraw $N$ from its own law given $N \ge k$, with fresh steps after the $k$-th;
2. redraw each step given the others, as for a fixed sum;
3. shuffle the steps, which lets the jump come early and $N$ become small.

The known event inside is again "one step alone", with chance $1 - g(F(a))$, where $g$ is the
generating function of $N$.

The state must be recorded **once a sweep**. Recording it after every single update counts a state
$N$ times, which weights the average towards long sums and biases it.

Since $n$ steps have $n$ chances of a jump, $N$ given the event is nearly *size-biased*:
$n\,\mathrm P(N = n)/\mathrm E N$. The conditional and mixture estimators draw $N$ from that law
directly.
""",
)
