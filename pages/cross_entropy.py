from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.exponential_tail import ExponentialTail
from rareviz.problems.gaussian_tail import GaussianTail
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import pilot, sums, tails
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

PRESETS = [
    Preset("Top tenth", "A few rounds walk down the variance curve and stop near its foot."),
    Preset("Top half", "Each round is more cautious, so there are more of them.", {"elite": 0.5}),
    Preset(
        "Tiny pilot",
        "The tuning is rougher, but the estimate is as unbiased as ever.",
        {"pilot": 10},
    ),
]
CONTROLS = ["level", "elite", "pilot", "samples"]

PAGE = Lesson(
    path="cross-entropy",
    title="Letting the computer tune",
    idea="Pilot runs climb towards the event and find a good tilt, with no theory at all.",
    scenes=[
        Scene(
            key="gaussian-tail",
            label="Gaussian tail",
            problem=GaussianTail,
            question=r"\mathrm P(Z > a), \quad \text{with the shift found by pilot runs}",
            methods=["cross-entropy"],
            defaults={"level": 6},
            controls=CONTROLS,
            presets=PRESETS,
            charts=[
                variance_curve("shift", "shift"),
                pilot.rounds("shift", "shift"),
                tails.gaussian_laws,
                *CONVERGENCE,
            ],
        ),
        Scene(
            key="exponential-tail",
            label="Exponential tail",
            problem=ExponentialTail,
            question=r"\mathrm P(X > a), \quad \text{with the rate found by pilot runs}",
            methods=["cross-entropy"],
            defaults={"level": 90},
            controls=CONTROLS,
            presets=PRESETS,
            charts=[
                variance_curve("tilt", "rate"),
                pilot.rounds("tilt", "rate"),
                tails.exponential_laws,
                *CONVERGENCE,
            ],
        ),
        Scene(
            key="sum-tail",
            label="A sum",
            problem=SumTail,
            question=(
                r"\mathrm P(Y_1 + \dots + Y_n > a), \quad \text{with the tilt found "
                r"by pilot runs}"
            ),
            methods=["cross-entropy"],
            defaults={"step": "gamma(2,1)", "n": 20, "level": 80},
            laws={"step": LIGHT_EXAMPLES},
            controls=["level", "elite", "pilot", "n", "step"],
            presets=PRESETS,
            charts=[
                variance_curve("tilt", "theta"),
                pilot.rounds("tilt", "theta"),
                sums.paths,
                *CONVERGENCE,
            ],
        ),
    ],
    derivation=r"""
The ideal sampling law is the original one given the event. The **cross-entropy method** picks the
member $g_\theta$ of a family that is nearest to it, by maximising
$\mathrm E\,[\ln g_\theta(X) \mid \text{event}]$. For tilts this has a simple answer: choose
$\theta$ so that the tilted mean is the mean given the event.

That mean is itself a rare-event quantity, so the method climbs to it.

1. Draw a pilot sample with the present $\theta$, starting from 0.
2. Take the best share, the **elite**, as an interim event; or the true event, once that is
  commoner.
3. Set the tilted mean to the elite's mean, weighted by the likelihood ratios.
4. Repeat until the true event has been used twice.

The estimate then comes from a fresh run. Pilot samples stay out of it, because the tilt was chosen
by looking at them, and given the tilt the fresh run is exactly unbiased. The method minimises a
relative entropy, not the variance, so it lands near the foot of the curve and not quite on it.
""",
)
