from rareviz.parameters import Number
from rareviz.problems.integral import Integral, bent_proposal
from rareviz.problems.walk_overflow import WalkOverflow
from rareviz.ui.charts import ideal, walk
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

INTEGRAL = r"\int_0^1 f(x)\,dx = \mathrm E_q\,[f(X)/q(X)]"

BEND = Scene(
    key="bend",
    label="Bend the proposal",
    problem=Integral,
    question=INTEGRAL,
    inputs={
        "bend": Number(
            "Bend", 0.4, 0, 5, slider=(0, 2.5), help="0 is flat; 1 is the beta law nearest to |f|."
        )
    },
    derived={"proposal": bent_proposal},
    controls=["bend", "integrand", "samples"],
    presets=[
        Preset("Part of the way", "Drag the bend to 1 and watch the histogram close up."),
        Preset("Flat", "This is crude Monte Carlo: most draws fall where f is small.", {"bend": 0}),
        Preset(
            "Ideal",
            "The proposal is f itself, rescaled, so every sample equals the answer.",
            {"bend": 1},
        ),
        Preset(
            "Infinite variance",
            "The proposal is now thinner at the ends than f² allows.",
            {"bend": 2.4},
        ),
        Preset(
            "Nearly ideal",
            "No beta law matches this bump, but a near miss is worth a lot.",
            {"integrand": "bump", "bend": 1},
        ),
    ],
    charts=[ideal.integrand_and_proposal, ideal.variance_against_bend, *CONVERGENCE],
)

ANY_PROPOSAL = Scene(
    key="proposal",
    label="Any proposal",
    problem=Integral,
    question=INTEGRAL,
    defaults={"integrand": "bump", "proposal": "normal(0.5,0.07)"},
    controls=["integrand", "proposal", "samples"],
    presets=[
        Preset("A little wide", "A proposal somewhat wider than f keeps the ratio bounded."),
        Preset(
            "A gap",
            "What the proposal never draws, the estimate never counts.",
            {"proposal": "uniform(0.5,1)"},
        ),
    ],
    charts=[ideal.integrand_and_proposal, *CONVERGENCE],
)

WALK = Scene(
    key="walk",
    label="The h-transform",
    problem=WalkOverflow,
    question=(
        r"\mathrm P(T_C < T_0), \quad \text{stepping up from } k \text{ with chance } "
        r"p\,h(k+1)/h(k)"
    ),
    methods=["zero-variance", "twist"],
    defaults={"up": 0.4, "level": 15},
    controls=["up", "level", "method", "twisted_up", "samples"],
    presets=[
        Preset("Zero variance", "Every path reaches the level, and every weight is the answer."),
        Preset(
            "Constant twist",
            "It differs only near 0, where it loses paths: those are all its variance.",
            {"method": "twist"},
        ),
    ],
    charts=[ideal.up_chances, walk.paths, *CONVERGENCE],
    facts=walk.facts,
)

PAGE = Lesson(
    path="ideal-law",
    title="The ideal sampling law",
    idea="One law has no variance at all. You cannot use it, but every good method imitates it.",
    scenes=[BEND, ANY_PROPOSAL, WALK],
    derivation=r"""
By the Cauchy-Schwarz inequality, $\big(\int |f|\big)^2 \le \int f^2/q \cdot \int q$, with equality
when $q \propto |f|$. So the second moment $\int f^2/q$ is least at $q^* = |f| / \int |f|$, and for
$f \ge 0$ every sample $f/q^*$ is the answer itself. The catch is that $q^*$ contains the answer.

For an event, $f$ is the density times an indicator, and $q^*$ is the law *given the event*.

For a Markov chain that law is Markov too. Let $h(x)$ be the chance of the event from $x$. Since
$h(x) = \sum_y P(x, y)\,h(y)$, the **h-transform** $Q(x, y) = P(x, y)\,h(y)/h(x)$ is a transition
matrix. Its likelihood ratio telescopes:

$$
L = \frac{h(X_0)}{h(X_1)} \cdot \frac{h(X_1)}{h(X_2)} \cdots \frac{h(X_{T-1})}{h(X_T)} = h(X_0).
$$

Replace $h$ by a rough guess, such as $(q/p)^k$ for the walk, and you get a usable method: here, the
constant twist.
""",
)
