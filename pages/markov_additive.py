from rareviz.problems.markov_additive import MarkovAdditive
from rareviz.ui.charts import markov
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

CHARTS = [markov.cumulant, markov.paths, variance_curve("tilt", "theta"), *CONVERGENCE]

EVER = Scene(
    key="ever",
    label="Ever above",
    problem=MarkovAdditive,
    question=(
        r"\mathrm P(S_k > b \text{ for some } k), \quad S_k = r(X_1) + \dots + r(X_k), "
        r"\quad X_0 = 0"
    ),
    hidden=["n"],
    defaults={"samples": 2000},
    controls=["theta", "level", "transition", "reward"],
    presets=[
        Preset(
            "At the root",
            "The tilted chain lingers in the rewarding state, and the total drifts up.",
        ),
        Preset(
            "No memory",
            "The same share of time in each state, without the bursts: far rarer.",
            {"transition": "[[0.8,0.2],[0.8,0.2]]"},
        ),
        Preset(
            "Infinite variance",
            "As for independent steps, there is little room beyond the root.",
            {"theta": 0.2},
        ),
        Preset(
            "Three states",
            "A source that is idle, busy or bursting fills a buffer.",
            {"transition": "[[0.8,0.2,0],[0.3,0.5,0.2],[0,0.5,0.5]]", "reward": "[-2,0,3]"},
        ),
    ],
    charts=CHARTS,
    facts=markov.facts,
)

AFTER_N = Scene(
    key="fixed",
    label="Above after n steps",
    problem=MarkovAdditive,
    question=r"\mathrm P(S_n > b), \quad S_n = r(X_1) + \dots + r(X_n), \quad X_0 = 0",
    defaults={"n": 100, "level": 80, "samples": 4000},
    controls=["theta", "level", "n", "transition", "reward"],
    presets=[
        Preset("Aim at the level", "The tilted chain earns b/n a step in the long run."),
        Preset(
            "Overdone",
            "The chain hardly leaves the rewarding state, and ends far past the level.",
            {"theta": 0.35},
        ),
    ],
    charts=CHARTS,
    facts=markov.facts,
)

PAGE = Lesson(
    path="markov-additive",
    title="Markov additive processes",
    idea="When steps depend on a Markov chain, an eigenvalue takes the place of the cumulant.",
    scenes=[EVER, AFTER_N],
    derivation=r"""
The matrix $P(x, y)\,e^{\theta r(y)}$ is non-negative and irreducible. By the Perron-Frobenius
theorem it has a largest eigenvalue $e^{\psi(\theta)} > 0$ with a positive eigenvector $h$. So

$$
Q(x, y) = P(x, y)\; e^{\theta r(y) - \psi(\theta)}\; \frac{h(y)}{h(x)}
$$

has rows that sum to 1, and under $Q$ the total drifts at the rate $\psi'(\theta)$. Along a path the
factors of $h$ telescope:

$$
L_T = e^{-\theta S_T + T\psi(\theta)}\; \frac{h(X_0)}{h(X_T)}.
$$

The last factor is bounded, as there are finitely many states. Everything for independent steps
therefore carries over. To pass a level at any time, take the root $\psi(\theta^*) = 0$: this is
Siegmund's algorithm, with bounded relative error. To be above it after $n$ steps, take
$\psi'(\theta) = b/n$.
""",
)
