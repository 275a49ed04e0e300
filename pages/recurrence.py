from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.recurrence import Recurrence
from rareviz.ui.charts import big_jump, chains, races
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

DANISH_FIRE = {
    "multiplier": "lognormal(-0.003189,0.057735)",
    "innovation": "pareto(1.7,36.116667)",
    "periods": 12,
    "level": 10000,
}
MULTIPLIERS = [
    "lognormal(0.04379016,0.1)",
    "exponential(4)",
    "gamma(20,20)",
    "uniform(0.5,1.5)",
    "weibull(5,1)",
    "constant(1)",
]

PAGE = Lesson(
    path="recurrence",
    title="Recurrences and risky investments",
    idea="A chain can look calm and be stuck. Watch the right statistic, and give it the right move.",
    scenes=[
        Scene(
            problem=Recurrence,
            question=r"\mathrm P(X_m > c), \quad X_k = A_k X_{k-1} + B_k",
            defaults={"burn_in": 30},
            laws={"multiplier": MULTIPLIERS, "innovation": HEAVY_EXAMPLES},
            sliders={"burn_in": (0, 100)},
            controls=["level", "method", "periods", "multiplier", "innovation"],
            presets=[
                Preset(
                    "Carry the jump",
                    "The jump visits every period, and the chains agree at any level.",
                ),
                Preset(
                    "Stuck",
                    "The first trace looks perfect. The second shows each chain's jump frozen "
                    "in one period.",
                    {"method": "mcmc-plain"},
                ),
                Preset(
                    "Plain, low level",
                    "Where jumps are common the plain sampler does mix, and is right.",
                    {"method": "mcmc-plain", "level": 10, "samples": 40000},
                ),
                Preset(
                    "Danish fire",
                    "Ruin within twelve months, for an insurer with capital c (million kroner) "
                    "that invests its reserve.",
                    DANISH_FIRE,
                ),
            ],
            charts=[
                chains.traces(0),
                chains.traces(1),
                big_jump.recurrence_states,
                *CONVERGENCE,
                chains.autocorrelation,
                races.as_the_level_grows("mcmc", "mcmc-plain", "mixture"),
            ],
        )
    ],
    derivation=r"""
Unrolled, $X_m = \sum_k C_k B_k$ with $C_k = A_{k+1} \cdots A_m$. If $B$ has a Pareto tail, the
event is one big $B_k$, and any period may hold it.

An insurer with capital $c$ pays the claims $B_k$ and earns the return $1/A_k$. It is ruined when
its discounted losses exceed $c$, and those have the law of $X_m$. The Danish fire preset reads a
year's figures as twelve equal months.

**Plain Gibbs** redraws one $A_k$ or $B_k$ at a time. For the jump to move, a second one must first
appear by luck, which takes about $1/\mathrm P(B > c)$ sweeps. Here it compares with the event
$B_m > c$, whose chance is known. A chain stuck in the last period then reports that chance alone,
with a tiny error; a chain stuck elsewhere reports nonsense. Four chains with different starts
expose it.

**Carrying the jump** proposes that the largest term $C_i B_i$ and another, $C_j B_j$, change
places. That keeps $X_m$, so it is accepted at a rate that does not fall with $c$. Its term is
$\mathbf 1\{\max_k C_k B_k > c\}$ divided by the chance of that given the multipliers, which has
mean $1/p$ exactly; as before, the indicator is averaged over the largest term.

The **mixture** (Blanchet, Hult and Leder) draws the multipliers first, then forces a jump in a
period chosen in proportion to $\mathrm P(C_k B > c)$.
""",
)
