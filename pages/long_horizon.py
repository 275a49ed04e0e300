from rareviz.problems.long_horizon import LongHorizon
from rareviz.ui.charts import ideal
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="long-horizon",
    title="Long horizons",
    idea="The likelihood ratio has mean 1 and still falls to 0. A stopping time rescues it.",
    scenes=[
        Scene(
            problem=LongHorizon,
            question=(
                r"\mathrm P(\tau_b \le n) = \mathrm E'[L_n;\ \tau_b \le n] = \mathrm "
                r"E'[L_{\tau_b};\ \tau_b \le n]"
            ),
            methods=["whole-path", "stopped", "crude"],
            defaults={"samples": 4000},
            controls=["horizon", "method", "twisted_up", "level", "up"],
            presets=[
                Preset(
                    "Whole path",
                    "Unbiased, and useless: the weights sink long after the level is reached.",
                ),
                Preset(
                    "Stopped",
                    "The same paths, weighed only up to the level, all have the same weight.",
                    {"method": "stopped"},
                ),
                Preset(
                    "Estimate 1",
                    "At level 0 the event is sure, so this estimates E Lₙ = 1, and falls far short.",
                    {"level": 0},
                ),
                Preset(
                    "Short horizon",
                    "Over a few steps the mean of Lₙ is easy to see.",
                    {"level": 0, "horizon": 15},
                ),
            ],
            charts=[ideal.ratio_paths, ideal.variance_against_horizon, *CONVERGENCE],
        )
    ],
    derivation=r"""
Under the twisted law, $L_n$ is a product of $n$ independent factors with mean 1, so it is a
martingale with $\mathrm E' L_n = 1$. But by Jensen's inequality each factor's logarithm has a
*negative* mean, $-D$, where $D$ is the relative entropy of the two steps. The law of large numbers
gives $L_n \approx e^{-nD} \to 0$ along almost every path. The mean is held at 1 by ever rarer paths
with ever larger weights, and $\mathrm E' L_n^2$ grows exponentially.

In the limit the two laws share no paths at all: the long-run share of up steps is $p$ under one and
$p'$ under the other. So no likelihood ratio exists for the whole infinite path.

None is needed. Whether the level has been reached by step $k$ depends on the first $k$ steps alone,
and the later factors have mean 1, so they can be dropped:
$\mathrm E'[L_n;\ \tau = k] = \mathrm E'[L_k;\ \tau = k]$. Summing over $k$ gives
$\mathrm P(\tau \le n) = \mathrm E'[L_\tau;\ \tau \le n]$, which also holds for $n = \infty$.
""",
)
