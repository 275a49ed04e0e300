from rareviz.problems.portfolio import Portfolio
from rareviz.ui.charts import big_jump, chains
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="portfolio",
    title="A lognormal portfolio",
    idea="A chain on the event tells you not only how rare it is, but what it looks like.",
    scenes=[
        Scene(
            problem=Portfolio,
            question=(
                r"\mathrm P(e^{Z_1} + \dots + e^{Z_n} > a), \quad Z_i \sim N(\mu_i, \sigma_i^2) "
                r"\text{ independent}"
            ),
            defaults={"burn_in": 30, "samples": 20000},
            sliders={"burn_in": (0, 100)},
            controls=["level", "method", "burn_in", "mu", "variance"],
            presets=[
                Preset(
                    "Five holdings",
                    "Given a total above 20, one holding is worth about 16 and the total about 22.",
                ),
                Preset(
                    "A good year",
                    "At a modest level, all the holdings do a little better than usual.",
                    {"level": 9, "method": "conditional"},
                ),
                Preset(
                    "Far out",
                    "The holding with the largest variance and mean takes over.",
                    {"level": 200},
                ),
            ],
            charts=[big_jump.holdings, chains.traces(), chains.autocorrelation, *CONVERGENCE],
            facts=big_jump.portfolio_facts,
        )
    ],
    derivation=r"""
The holdings have different laws, so it matters which of them jumps. A Gibbs sampler seldom hands
the jump from one to another: the new holder would have to be large by luck. So each sweep also
proposes to **swap** the largest value with another. The total is unchanged, and Metropolis's rule
accepts with chance

$$
\min\Big(1,\ \frac{f_i(y_j)\, f_j(y_i)}{f_i(y_i)\, f_j(y_j)}\Big).
$$

The chain's states are draws given the event, so the mean largest holding and the mean total come
for free, as plain averages. Crude Monte Carlo gets them from only one run in 400,000.

The conditional estimator sums, over the holdings $j$, the chance that $j$ is the largest and is
enough: $\sum_j \bar F_j(\max(M_{-j},\ a - S_{-j}))$.
""",
)
