from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.parameters import Number
from rareviz.problems.sum_tail import SumTail, level_at
from rareviz.ui.charts import sums
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="state-dependent",
    title="State-dependent tilting",
    idea="Aim afresh at every step, and the relative variance stops growing with n.",
    scenes=[
        Scene(
            problem=SumTail,
            question=(
                r"\mathrm P(S_n > n\beta), \quad \text{each step tilted to the mean } (n\beta - "
                r"S_k)/(n - k)"
            ),
            methods=["state-dependent", "tilt", "crude"],
            inputs={"slope": Number("Level per step β", 1, -1e9, 1e9, slider=(0.1, 3))},
            derived={"level": level_at},
            defaults={"step": "normal(0,1)", "n": 100, "samples": 4000},
            laws={"step": LIGHT_EXAMPLES},
            sliders={"n": (2, 1000)},
            controls=["n", "slope", "method", "step", "samples"],
            presets=[
                Preset("Steered", "The paths spread out, then gather at the level like a bridge."),
                Preset(
                    "Fixed tilt",
                    "The paths fan out, and most end too far from the level to count.",
                    {"method": "tilt"},
                ),
                Preset(
                    "n = 1,000",
                    "The answer is near 10⁻²¹⁹, and the relative variance is still about 2.3.",
                    {"n": 1000, "samples": 10000},
                ),
                Preset(
                    "Gamma steps",
                    "The same holds for any light tail.",
                    {"step": "gamma(2,1)", "slope": 3},
                ),
            ],
            charts=[sums.paths, sums.efficiency_against_n, *CONVERGENCE],
            facts=sums.facts,
        )
    ],
    derivation=r"""
A family of estimators has **bounded relative error** if variance ÷ $p^2$ stays bounded as the event
gets rarer. It is **logarithmically efficient** if that ratio grows more slowly than every power of
$1/p$. Crude Monte Carlo, with $1/p$, is neither. The fixed tilt, with about $\sqrt n$, is only the
second: its paths end some $\sqrt n$ from the level, while paths conditioned on the event end within
a constant.

So steer. After $k$ steps, the walk needs the mean step $w = (n\beta - S_k)/(n - k)$. Draw the next
step from the tilt with $\psi'(\theta) = w$, and multiply the weight by
$e^{-\theta Y + \psi(\theta)}$. Once $w$ is within one standard deviation of what the remaining
steps do anyway, or has run far ahead of $\beta$, keep the last tilt to the end.

Blanchet, Leder and Glynn (2009) proved that this has bounded relative error. A steered step costs
more than a plain one, though, so for small $n$ the fixed tilt may still win per second.
""",
)
