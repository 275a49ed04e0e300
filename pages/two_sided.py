from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.disc import Disc
from rareviz.problems.two_sided import TwoSided
from rareviz.ui.charts import regions
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

TWO_SIDES = Scene(
    key="two-sided",
    label="Two sides",
    problem=TwoSided,
    question=r"\mathrm P(S_n/n \le \text{low} \ \text{ or } \ S_n/n > \text{high})",
    methods=["one-tilt", "two-tilts", "state-dependent", "crude"],
    laws={"step": LIGHT_EXAMPLES},
    controls=["high", "low", "n", "method"],
    presets=[
        Preset(
            "One tilt",
            "The estimate settles, with a small error bar, on the high side's chance alone.",
        ),
        Preset(
            "Two tilts", "A coin picks the side, and both are counted.", {"method": "two-tilts"}
        ),
        Preset(
            "State-dependent",
            "Paths hesitate, then commit to a side and steer to its edge.",
            {"method": "state-dependent"},
        ),
        Preset(
            "The rare shock",
            "Press Run: at last a path reaches the low side, and the estimate leaps.",
            {"n": 20, "samples": 30000},
        ),
        Preset(
            "Skewed steps",
            "The sides need not be alike: each gets its own tilt and its own share.",
            {"step": "exponential(1)", "n": 30, "low": 0.45, "high": 1.9, "method": "two-tilts"},
        ),
    ],
    charts=[regions.two_sided_paths, regions.two_ways_in, *CONVERGENCE],
    facts=regions.two_sided_facts,
)

DISC = Scene(
    key="disc",
    label="A disc",
    problem=Disc,
    question=r"\mathrm P(S_n/n \in \text{disc}), \quad \text{standard normal steps in the plane}",
    controls=["distance", "angle", "n", "radius", "centre"],
    presets=[
        Preset(
            "Dominating point",
            "The whole disc lies beyond the tangent there, so no hit weighs more than a hit "
            "at that point.",
        ),
        Preset(
            "Aim at the centre",
            "Nearly every draw hits, yet those at the near edge, which matter, are rare.",
            {"distance": 2.83},
        ),
        Preset(
            "Off to one side", "The likeliest part of the disc is now seldom drawn.", {"angle": 20}
        ),
    ],
    charts=[
        regions.plane,
        variance_curve("tilt", "distance"),
        *CONVERGENCE,
        variance_curve("tilt", "angle"),
    ],
)

PAGE = Lesson(
    path="two-sided",
    title="When tilting lies",
    idea=(
        "A tilt looks one way. If the event has a second way in, the run converges to the "
        "wrong number."
    ),
    scenes=[TWO_SIDES, DISC],
    derivation=r"""
A tilt by $\theta$ gives the weight $L = e^{-n(\theta \cdot \bar S - \psi(\theta))}$, where
$\bar S = S_n/n$. Let $x^*$ be the point of the event with the least rate, and $\theta$ the tilt
whose mean is $x^*$.

If the event is **convex**, it lies wholly in the half-space $\theta \cdot (x - x^*) \ge 0$. Then
$L \le e^{-nI(x^*)}$ on the event, and the method is logarithmically efficient: $x^*$ is a
**dominating point**.

A two-sided event is not convex. Under the upward tilt a path ends on the low side very rarely, and
then has an enormous weight. The estimator is still unbiased, but a run of any practical length
never sees such a path, and neither does its error bar. Its variance can exceed that of crude Monte
Carlo.

The remedy is to sample a **mixture** of one tilt for each way in, with shares $w_j$, and to weigh
every path against the whole mixture:

$$
L = 1 \Big/ \sum_j w_j\, e^{\theta_j S_n - n\psi(\theta_j)}.
$$

The state-dependent method mixes anew at every step, with shares in proportion to Chernoff's bound
for reaching each side from where the walk stands.
""",
)
