from rareviz.parameters import Number
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.ui.charts import tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="exponential-tail",
    title="An exponential tail",
    idea="Draw from a slower exponential and reweight. The rate you choose decides everything.",
    scenes=[
        Scene(
            problem=ExponentialTail,
            question=r"\mathrm P(X > a), \quad X \text{ exponential with mean } \mu",
            inputs={
                "accuracy": Number(
                    "Wanted relative error", 0.01, 1e-6, 1, slider=(0.001, 0.5), log=True
                )
            },
            controls=["rate", "level", "mean", "samples", "accuracy"],
            presets=[
                Preset(
                    "Best",
                    "The sampling law's mean sits just beyond the level, and 4 draws in 10 hit.",
                ),
                Preset(
                    "Too timid",
                    "The law has hardly moved, so only a handful of draws hit.",
                    {"rate": 0.25},
                ),
                Preset(
                    "Overdone",
                    "Nearly all draws hit, but so far out that they weigh nothing.",
                    {"rate": 0.0012},
                ),
                Preset(
                    "Infinite variance",
                    "At a low level there are hits and the run looks calm, but press Run: the "
                    "error keeps jumping.",
                    {"rate": 0.9, "level": 3},
                ),
            ],
            charts=[tails.exponential_laws, variance_curve("tilt", "rate"), *CONVERGENCE],
            facts=tails.exponential_facts,
        )
    ],
    has_script=True,
    derivation=r"""
Draw $Y$ with rate $\lambda$ in place of $1/\mu$, and average $L(Y)\,\mathbf 1\{Y > a\}$, where

$$
L(y) = \frac{f(y)}{g(y)} = \frac{1}{\mu\lambda}\, e^{-(1/\mu - \lambda) y}.
$$

The mean is $\int_a^\infty L g = \int_a^\infty f = e^{-a/\mu}$ for every $\lambda$. The second
moment is

$$
\int_a^\infty \frac{f^2}{g} = \frac{e^{-(2/\mu - \lambda) a}}{\mu^2 \lambda\, (2/\mu - \lambda)}
\qquad\text{for } \lambda < 2/\mu,
$$

and infinite from $\lambda = 2/\mu$, where the integrand stops falling. Its derivative vanishes at
$\lambda^* = 1/\mu + 1/a - \sqrt{1/\mu^2 + 1/a^2}$, which is close to $1/a$.

If one sample has variance $v p^2$, a relative error $\varepsilon$ takes $v/\varepsilon^2$ samples.
""",
)
