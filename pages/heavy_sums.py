from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

METHODS = ["conditional", "mcmc", "mixture", "hazard-twist"]

PAGE = Lesson(
    path="heavy-sums",
    title="Heavy-tailed sums",
    idea="No tilt exists, and one big jump does all the work. Four methods race to exploit it.",
    scenes=[
        Scene(
            problem=SumTail,
            question=r"\mathrm P(Y_1 + \dots + Y_n > a) \approx n\,\mathrm P(Y > a)",
            methods=[*METHODS, "crude"],
            defaults={"step": "pareto(2,1)", "n": 10, "level": 500},
            laws={"step": HEAVY_EXAMPLES},
            controls=["level", "method", "fraction", "twist", "burn_in", "n", "step"],
            presets=[
                Preset("Conditional", "Raise the level, and the error falls."),
                Preset(
                    "Mixture",
                    "One step is forced to be large, and the error stays level.",
                    {"method": "mixture"},
                ),
                Preset(
                    "Hazard twist",
                    "Every step is fattened, though one would do: few weights carry the sum.",
                    {"method": "hazard-twist"},
                ),
                Preset(
                    "Lognormal",
                    "The rest of the sum matters more, and the error falls more slowly.",
                    {"step": "lognormal(0,1)", "level": 200},
                ),
                Preset(
                    "Weibull",
                    "Barely heavy: two middling jumps compete with one large one.",
                    {"step": "weibull(0.5,1)", "level": 300, "method": "mcmc", "samples": 40000},
                ),
            ],
            charts=[
                big_jump.jump_or_conspiracy,
                races.as_the_level_grows(*METHODS),
                *CONVERGENCE,
                chains.traces(),
                chains.autocorrelation,
            ],
        )
    ],
    derivation=r"""
With a heavy tail, $\mathrm E\,e^{\theta Y} = \infty$ for every $\theta > 0$. A large sum is almost
surely one large step among ordinary ones, where light tails need all the steps to conspire.

- **Conditional** (Asmussen and Kroese). Any of the $n$ steps may be the largest; say the last. Draw
  the others, with sum $R$ and maximum $M$, and return $n \bar F(\max(M, a - R))$. For Pareto steps
  the relative error tends to 0.
- **Mixture** (Dupuis, Leder and Wang). While the sum $s$ is below $a$, force the next step above
  $c\,(a - s)$ with a chance near 1/(steps left). The relative error is bounded for Pareto steps. A
  jump just short of that threshold is never forced, so the error bar here allows for those that a
  run has missed.
- **Hazard twist** (Juneja and Shahabuddin). The hazard $\Lambda(Y) = -\ln \bar F(Y)$ is
  exponential, so tilt that: draw with the tail $\bar F^{1 - \theta}$, where
  $\theta = 1 - n/\Lambda(a)$. It is only logarithmically efficient, and suffers as $n$ grows.
- **Gibbs sampler.** As in the core lesson on MCMC. Its terms are the conditional estimator's,
  upside down.

The Pareto law here has the tail $(1 + x/\text{scale})^{-\text{index}}$ and starts at 0.
""",
)
