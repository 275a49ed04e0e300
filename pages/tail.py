from rareviz.problems.tail import Tail
from rareviz.ui.charts import tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="tail",
    title="Your own problem",
    idea="Any law against any proposal, with a warning when the proposal leaves a gap or is too light.",
    scenes=[
        Scene(
            problem=Tail,
            question=r"\mathrm P(X > a), \quad \text{drawing offset} + \text{proposal}",
            controls=["level", "law", "proposal", "offset", "samples"],
            presets=[
                Preset(
                    "A stretched relative",
                    "Until you choose a proposal, it is one from the law's own family.",
                ),
                Preset(
                    "Start at the level",
                    "An exponential that begins at the level is nearly the law given the event.",
                    {"proposal": "exponential(0.9)", "offset": 20},
                ),
                Preset(
                    "A gap",
                    "Part of the event is never drawn, and the run converges to too little.",
                    {"proposal": "uniform(0,2)", "offset": 20},
                ),
                Preset(
                    "Infinite variance",
                    "A normal tail is lighter than a gamma's, so far draws have unbounded weights.",
                    {"proposal": "normal(21,1)"},
                ),
            ],
            charts=[tails.any_two_laws, *CONVERGENCE],
        )
    ],
    derivation=r"""
With the law's density $f$ and the proposal's density $g$, moved by the offset, the estimator is
$\mathbf 1\{Y > a\}\, f(Y)/g(Y)$. Two things must hold, and this page checks both before it draws a
sample.

1. **No gap.** $g$ must be positive wherever $f$ is, beyond the level. Otherwise the estimate
  converges to the chance of the part that $g$ covers.
2. **A heavy enough tail.** The second moment is $\int_a^\infty f^2/g$. If $g$ falls faster than
  $f^2$, or vanishes too quickly where it starts, that is infinite.

The safest proposal is a little heavier than the law given the event. For discrete laws, read sums
for integrals; the law and the proposal must then both be discrete.
""",
)
