from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.charts import walk
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="walk-overflow",
    title="A walk that overflows",
    idea="Swap up and down, and every path that reaches the level has the same weight.",
    scenes=[
        Scene(
            problem=WalkOverflow,
            question=(
                r"\mathrm P(T_C < T_0), \quad \text{a } {\pm1} \text{ walk from 1 that steps up "
                r"with chance } p"
            ),
            methods=["twist", "zero-variance", "crude"],
            controls=["twisted_up", "up", "level", "samples"],
            presets=[
                Preset(
                    "Swap p and 1 − p",
                    "Every hit has the same weight, so 10,000 trials give a 0.71% error.",
                ),
                Preset(
                    "Too timid",
                    "Paths dawdle, and the few quick ones outweigh the rest.",
                    {"twisted_up": 0.55},
                ),
                Preset(
                    "Overdone",
                    "Paths rush up, and the slow ones that matter are seldom drawn.",
                    {"twisted_up": 0.82},
                ),
                Preset(
                    "Infinite variance",
                    "Still unbiased, yet most runs fall far short: try Repeat 200 times.",
                    {"twisted_up": 0.95},
                ),
            ],
            charts=[
                walk.paths,
                variance_curve("twist", "twisted_up"),
                *CONVERGENCE,
                walk.chance_by_level,
            ],
            facts=walk.facts,
        )
    ],
    has_script=True,
    derivation=r"""
With $q = 1 - p$, the gambler's ruin formula gives the answer $\dfrac{q/p - 1}{(q/p)^C - 1}$.

Simulate with up chance $p'$. A path with $U$ steps up and $D$ down has
$L = (p/p')^U (q/q')^D$, and one that reaches the level has $U - D = C - 1$, so

$$
L = \Big(\frac{p}{p'}\Big)^{C-1} \Big(\frac{pq}{p'q'}\Big)^{D}.
$$

At $p' = q$ the second factor is 1. The estimator then has two values: $(p/q)^{C-1}$, with a chance
that tends to $1 - p/q$, and otherwise 0. For $p = 1/4$ that chance is $2/3$, and the relative error
after $n$ trials is $\sqrt{1/(2n)}$ at any high level.

Beyond $p' = q$ each step down multiplies the weight by more than 1. The second moment sums
$(p^2/p')^U (q^2/q')^D$ over paths, and diverges once $p'q' \le (2pq \cos(\pi/C))^2$.
""",
)
