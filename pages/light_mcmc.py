from rareviz.parameters import Number
from rareviz.problems.sum_tail import SumTail, level_at
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

MIXTURE = "normal_mixture(0.4,1.2,0.2,0.8,0.5)"

PAGE = Lesson(
    path="light-mcmc",
    title="MCMC with light tails",
    idea="Without a big jump, compare with a normal or gamma sum, and mind which tail is heavier.",
    scenes=[
        Scene(
            problem=SumTail,
            question=(
                r"1/\mathrm P(S_n > n\beta) = \mathrm E\,\big[\textstyle\prod_i g(Y_i)/f(Y_i) "
                r"\mid S_n > n\beta\big] \,/\, \mathrm P_g(S_n > n\beta)"
            ),
            methods=["mcmc", "state-dependent", "crude"],
            inputs={"slope": Number("Level per step β", 1.5, -1e9, 1e9, slider=(1, 2.5))},
            derived={"level": level_at},
            defaults={"step": MIXTURE, "n": 10, "burn_in": 100},
            laws={
                "step": [
                    MIXTURE,
                    "weibull(1.5,0.9)",
                    "exponential_mixture(0.5,0.8,1.3)",
                    "gamma(2,2)",
                    "normal(0,1)",
                ]
            },
            sliders={"n": (2, 60), "burn_in": (0, 300)},
            controls=["n", "slope", "method", "burn_in", "step"],
            presets=[
                Preset(
                    "Normal mixture", "Every step is a little large, and the sum hugs the level."
                ),
                Preset(
                    "A longer sum",
                    "The terms spread out as n grows, and steering pulls ahead.",
                    {"n": 40},
                ),
                Preset(
                    "Infinite variance",
                    "The run looks fine, but a gamma tail is heavier than this Weibull's.",
                    {"step": "weibull(1.5,0.9)", "slope": 1.3},
                ),
            ],
            charts=[
                chains.traces(),
                big_jump.sum_states,
                races.as_the_sum_lengthens("mcmc", "state-dependent"),
                *CONVERGENCE,
                chains.autocorrelation,
            ],
        )
    ],
    derivation=r"""
For any law $V$ that lives on the event, $dV/dF$ averages to $1/p$ along the chain. With light tails
no single step exceeds the level, so take for $V$ a sum of *other* steps $g$, given the same event.
Choose $g$ so that the chance of the event is known: normal for steps of either sign, gamma for
positive ones. Give $g$ the step's mean, and the spread that matches the rate $I(\beta)$, so that
the two chances fall at the same speed.

This is importance sampling turned round: the draws come from $f$ and the weight is $g/f$. So now it
is $g$ that needs the **lighter** tail, and the variance is finite only if $\int g^2/f < \infty$.

- A normal $g$ against a normal mixture: finite if $\sigma^2$ is below twice the larger part's
  variance.
- A gamma $g$ against a Weibull with shape above 1: **always infinite**.
- Normal or gamma steps match $g$ exactly, and the variance is 0.

Even when finite, the variance is a product over $n$ steps and grows exponentially, if slowly. The
state-dependent tilt's stays bounded.
""",
)
