from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.heavy.big_jump import LARGEST_SHARE
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import big_jump, chains
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

PAGE = Lesson(
    path="mcmc",
    title="MCMC on the rare event",
    idea="Walk about inside the event with a Gibbs sampler, and read its probability off the walk.",
    scenes=[
        Scene(
            problem=SumTail,
            question=r"\mathrm P(Y_1 + \dots + Y_n > a), \quad Y_i \text{ heavy-tailed}",
            methods=["mcmc", "crude"],
            defaults={"step": "pareto(2,1)", "n": 5, "level": 25, "burn_in": 30},
            laws={"step": HEAVY_EXAMPLES},
            sliders={"level": (1, 1e5), "burn_in": (0, 100)},
            controls=["level", "burn_in", "n", "step", "samples"],
            presets=[
                Preset(
                    "One big jump",
                    "The four starts are forgotten within a few sweeps, and one step makes "
                    "most of the sum.",
                ),
                Preset(
                    "Rarer",
                    "The rarer the event, the surer the big jump and the smaller the error.",
                    {"level": 5000},
                ),
                Preset(
                    "No burn-in",
                    "Short chains that keep their first sweeps still remember where they began.",
                    {"burn_in": 0, "samples": 100, "n": 20, "level": 400},
                ),
                Preset(
                    "No jump needed",
                    "Near the sum's mean a single step seldom does it, so a few terms carry "
                    "the estimate.",
                    {"step": "pareto(4,3)", "n": 100, "level": 120, "samples": 4000},
                ),
            ],
            charts=[chains.traces(), big_jump.sum_states, chains.autocorrelation, *CONVERGENCE],
            facts=chains.means_of(LARGEST_SHARE),
        )
    ],
    has_script=True,
    derivation=r"""
The ideal sampling law is that of the steps *given* $S_n > a$. A Gibbs sampler reaches it without
knowing $p$: one sweep redraws each $Y_j$ given that it exceeds $a - \sum_{i \ne j} Y_i$.

Inside the event lies a smaller one whose chance we know: that the largest step $M$ exceeds $a$
alone, with $p_{\max} = 1 - F(a)^n$. The chain spends the share $p_{\max}/p$ of its time there, so
$\mathbf 1\{M > a\}/p_{\max}$ averages to $1/p$. With heavy tails that share tends to 1, and the
error to 0.

At high levels the indicator may never change, which would look like no error at all. So each term
here is its mean given the other steps, whose sum is $R$ and whose largest is $M'$:

$$
\text{term} = \frac{1}{p_{\max}} \cdot \frac{\bar F(\max(M', a))}{\bar F(\max(M', a - R))}.
$$

Sweeps are correlated, so the error bar divides the terms' variance by the **effective sample
size**, $n / (1 + 2\sum_k \rho_k)$. **R̂** compares the spread of all four chains with the spread
within each; above 1.01 they have not yet explored the same law. The Pareto law here has the tail
$\bar F(x) = (1 + x/\text{scale})^{-\text{index}}$ and starts at 0.

The method is from T. Gudmundsson's thesis on rare-event simulation with MCMC (2015), section 2.4.
""",
)
