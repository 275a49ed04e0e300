from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.ui.charts import tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="gaussian-tail",
    title="A Gaussian tail",
    idea="Shift the mean to the level, and never make the sampling law's tail too light.",
    scenes=[
        Scene(
            problem=GaussianTail,
            question=r"\mathrm P(Z > a), \quad Z \sim N(0, 1), \quad\text{drawing from } N(m, s^2)",
            controls=["shift", "scale", "level", "samples"],
            presets=[
                Preset(
                    "Best",
                    "The best shift lies a little beyond the level, and about half the draws hit.",
                ),
                Preset(
                    "Ten million",
                    "Shift 5 with 10⁷ samples has a relative error of 0.075%.",
                    {"shift": 5, "samples": 10**7},
                ),
                Preset(
                    "Too timid",
                    "Few draws reach the level, so the estimate moves in jumps.",
                    {"shift": 2},
                ),
                Preset(
                    "Overdone",
                    "Every draw hits, yet the rare ones near the level carry all the weight.",
                    {"shift": 9},
                ),
                Preset(
                    "Infinite variance",
                    "The run looks better than the best, but its weights have no bound far out "
                    "in the tail.",
                    {"scale": 0.5},
                ),
                Preset(
                    "Level 100",
                    "The answer is near 10⁻²¹⁷⁴, far below any float, and still has an error bar.",
                    {"level": 100, "samples": 10**5},
                ),
            ],
            charts=[
                tails.gaussian_laws,
                variance_curve("shift", "shift"),
                *CONVERGENCE,
                variance_curve("shift", "scale"),
            ],
            facts=tails.gaussian_facts,
        )
    ],
    has_script=True,
    derivation=r"""
Draw $X = m + sZ$. The likelihood ratio is $L = s\, e^{(Z^2 - X^2)/2}$, which for $s = 1$ is
$e^{m^2/2 - mX}$. Completing the square gives the second moment at $s = 1$:

$$
\mathrm E\,[L^2 \mathbf 1\{X > a\}] = e^{m^2}\, \mathrm P(Z > a + m).
$$

It is least near $m = a + 1/(2a)$. There the variance is about $1.25\,a$ times $p^2$, against $1/p$
times $p^2$ for crude Monte Carlo.

For other scales, $f^2/g$ behaves like $e^{-x^2 (1 - 1/(2s^2))}$. Below $s = 1/\sqrt2$ it grows
without bound and the variance is infinite. The draws that show this lie so far out that no run of
yours will meet them: only theory can give the warning.
""",
)
