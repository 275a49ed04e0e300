from rareviz.parameters import Number
from rareviz.problems.ruin import Ruin, premium_income
from rareviz.ui.charts import ruin
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

CHARTS = [
    ruin.cumulant,
    ruin.paths,
    variance_curve("siegmund", "theta"),
    *CONVERGENCE,
    ruin.against_the_level,
    ruin.paths_given_ruin,
]

INSURANCE = Scene(
    key="insurance",
    label="Insurance",
    problem=Ruin,
    question=r"\mathrm P(\text{claims ever exceed premiums by more than the capital } b)",
    inputs={
        "arrival_rate": Number("Claims per year λ", 1, 1e-4, 1e4, slider=(0.2, 2)),
        "premium_rate": Number("Premium per year c", 1.2, 1e-4, 1e4, slider=(0.5, 4)),
    },
    derived={"income": premium_income},
    hidden=["floor"],
    defaults={"level": 60, "samples": 1000},
    labels={"level": "Capital b"},
    controls=["theta", "level", "arrival_rate", "premium_rate", "claim"],
    presets=[
        Preset("At the root", "Every path is ruined, and only the overshoot varies its weight."),
        Preset(
            "Too timid",
            "The tilted walk barely drifts up, and slow paths weigh little.",
            {"theta": 0.09},
        ),
        Preset(
            "Infinite variance",
            "Beyond the root, a path's weight grows with every step it takes.",
            {"theta": 0.24},
        ),
        Preset(
            "Occasional large claims",
            "The mean claim is much the same, but the root is smaller and ruin far likelier.",
            {"claim": "exponential_mixture(0.1,0.2,2)"},
        ),
    ],
    charts=CHARTS,
    facts=ruin.facts,
)

QUEUE = Scene(
    key="queue",
    label="Queue",
    problem=Ruin,
    question=(
        r"\mathrm P(\text{a customer of a single-server queue, in its steady state, waits "
        r"longer than } b)"
    ),
    hidden=["floor"],
    defaults={"claim": "gamma(2,2)", "income": "exponential(0.5)", "level": 20, "samples": 2000},
    labels={"claim": "Service time", "income": "Time between arrivals", "level": "Wait b"},
    sliders={"level": (0, 60)},
    controls=["theta", "level", "claim", "income"],
    presets=[
        Preset(
            "At the root",
            "The tilt slows the service and hurries the arrivals until the queue is overloaded.",
        ),
        Preset(
            "Punctual arrivals",
            "At the same load, long waits become far rarer.",
            {"income": "constant(2)"},
        ),
        Preset(
            "Heavy traffic",
            "At 90% load the root is near 0 and long waits are common.",
            {"income": "exponential(0.9)"},
        ),
    ],
    charts=CHARTS,
    facts=ruin.facts,
)

BUSINESS = Scene(
    key="business",
    label="Business",
    problem=Ruin,
    question=(
        r"\mathrm P(\text{a loss-making firm gains } b \text{ and is sold, before it falls "
        r"to the floor})"
    ),
    defaults={
        "claim": "normal(-20,100)",
        "income": "constant(0)",
        "level": 1000,
        "floor": -10000,
        "samples": 2000,
    },
    labels={
        "claim": "Daily takings",
        "income": "Daily costs",
        "level": "Gain to sell b",
        "floor": "Bankrupt at",
    },
    sliders={"level": (0, 5000), "floor": (-20000, -100)},
    controls=["theta", "level", "floor", "claim"],
    presets=[
        Preset(
            "At the root",
            "A sale, if it comes, comes in about 53 days; bankruptcy takes about 500.",
        ),
        Preset(
            "Crude",
            "The event is not very rare, but each failure costs 500 steps.",
            {"method": "crude", "samples": 10000},
        ),
        Preset(
            "Little in the bank",
            "With the floor so near, even tilted paths often go bankrupt.",
            {"floor": -200},
        ),
    ],
    charts=CHARTS,
    facts=ruin.facts,
)

PAGE = Lesson(
    path="ruin",
    title="Ruin and Siegmund's algorithm",
    idea="Tilt by the Cramér-Lundberg root, and the relative error stays flat however rare ruin is.",
    scenes=[INSURANCE, QUEUE, BUSINESS],
    has_script=True,
    derivation=r"""
All three stories are one walk $S_n$ with steps $Z = \text{claim} - \text{income}$ and negative
drift. The insurer's income between two claims is exponential with rate $\lambda/c$. By Lindley's
recursion, the queue's steady waiting time has the law of $\max_n S_n$.

Let $\psi(\theta) = \ln \mathrm E\, e^{\theta Z}$. Multiplying the density by
$e^{\theta z - \psi(\theta)}$ gives the walk the drift $\psi'(\theta)$, and a path that first passes
$b$ at step $\tau$ the weight

$$
L = e^{-\theta S_\tau + \tau \psi(\theta)}.
$$

At the positive root $\theta^*$ of $\psi$, the length of the path drops out, and
$L = e^{-\theta^* b}\, e^{-\theta^* \cdot \text{overshoot}}$. Three things follow.

- **Lundberg's bound:** $L \le e^{-\theta^* b}$, so the probability is too.
- **Cramér-Lundberg:** the overshoot's law settles as $b$ grows, so the probability tends to
  $C e^{-\theta^* b}$.
- **Bounded relative error:** $L$ divided by the probability has a law that settles as well.

Off the root, the second moment holds $e^{\tau\psi(\theta)}$, and is infinite once
$\psi(\theta) > -\min\psi$. Keeping each path drawn at the root with chance
$e^{-\theta^* \cdot \text{overshoot}}$ leaves exact draws from the walk conditioned on ruin.
""",
)
