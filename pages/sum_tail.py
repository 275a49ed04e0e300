from rareviz.laws.text import LIGHT_EXAMPLES
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import sums
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.tuning import variance_curve
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="sum-tail",
    title="Tilting a sum",
    idea="Tilt each step until the sum's mean is the level, and large deviations come with it.",
    scenes=[
        Scene(
            problem=SumTail,
            question=r"\mathrm P(Y_1 + \dots + Y_n > a), \quad Y_i \text{ light-tailed}",
            methods=["tilt", "state-dependent", "crude"],
            defaults={"step": "coin(0.4)", "n": 50, "level": 15},
            laws={"step": LIGHT_EXAMPLES},
            controls=["theta", "level", "n", "step"],
            presets=[
                Preset(
                    "±1 walk",
                    "The tilt turns the up chance 0.4 into 0.65, which aims straight at the level.",
                ),
                Preset("Too timid", "Most paths still end short of the level.", {"theta": 0.15}),
                Preset(
                    "Overdone",
                    "Paths fly past the level, and the few that end near it carry the sum.",
                    {"theta": 1.1},
                ),
                Preset(
                    "Uniform steps",
                    "Bounded steps: the rate function climbs steeply as a/n nears 1.",
                    {"step": "uniform(0,1)", "n": 30, "level": 24},
                ),
                Preset(
                    "Normal mixture",
                    "A tilt moves both parts, and shifts weight to the one with the longer reach.",
                    {"step": "normal_mixture(0.4,1.2,0.2,0.8,0.5)", "n": 20, "level": 30},
                ),
                Preset(
                    "Weibull",
                    "ψ has no closed form here, and the picture is the same.",
                    {"step": "weibull(1.5,0.9)", "n": 20, "level": 26},
                ),
            ],
            charts=[
                sums.cumulant_and_tangent,
                sums.paths,
                variance_curve("tilt", "theta"),
                *CONVERGENCE,
                sums.rate_function,
                sums.approximations,
                sums.overshoot,
            ],
            facts=sums.facts,
        )
    ],
    derivation=r"""
Let $\psi(\theta) = \ln \mathrm E\,e^{\theta Y}$. Steps drawn with density
$f(y)\,e^{\theta y - \psi(\theta)}$ have mean $\psi'(\theta)$, and the sum has the weight
$L = e^{-\theta S_n + n\psi(\theta)}$.

On the event, $L \le e^{-\theta a + n\psi(\theta)}$. That bound is least at the $\theta_a$ with
$\psi'(\theta_a) = a/n$, where it is **Chernoff's bound** $e^{-nI(a/n)}$, with the **rate function**
$I(x) = \sup_\theta\,(\theta x - \psi(\theta))$. Then

$$
\mathrm P(S_n > a) = e^{-nI(a/n)}\; \mathrm E_{\theta_a}\big[e^{-\theta_a (S_n - a)};\ S_n > a\big].
$$

Under the tilt, $S_n - a$ is about normal with variance $n\psi''(\theta_a)$, and so nearly flat over
the short range $1/\theta_a$ that counts. This gives the **Bahadur-Rao** approximation
$e^{-nI}/(\theta_a\sqrt{2\pi n \psi''(\theta_a)})$, and shows that the overshoot, given the event,
tends to an exponential with rate $\theta_a$. On a lattice of span $d$, aim at the first point above
$a$ and read $(1 - e^{-\theta_a d})/d$ for $\theta_a$.

Only a share of about $1/\sqrt n$ of the paths ends in that range, so the relative variance grows
like $\sqrt n$.
""",
)
