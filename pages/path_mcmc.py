from rareviz.problems.birth_death import BirthDeath
from rareviz.problems.path_expectation import PathExpectation
from rareviz.ui.charts import chains, path_samplers
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.lesson import Lesson, Preset, Scene

METHODS = ["mcmc", "tilt", "crude"]
NO_END_MOVE = Preset(
    "No end move",
    "Windows keep changing the path, but each chain's end stays where it began.",
    {"end_move": "no"},
)
TILT = Preset("Tilt", "Independent paths, pushed along the likeliest route.", {"method": "tilt"})

PULLED = Scene(
    key="path-expectation",
    label="A pulled path",
    problem=PathExpectation,
    question=(
        r"\mathrm E\, e^{-n\,\text{penalty}\,(X_n - \text{target})^2/2}, \quad X_{i+1} = X_i + "
        r"(\xi_i - \text{pull} \cdot X_i)/n"
    ),
    methods=METHODS,
    defaults={"burn_in": 60},
    sliders={"burn_in": (0, 200)},
    controls=["target", "method", "window", "end_move", "aim", "pull", "n"],
    presets=[
        Preset(
            "Windows and end",
            "The path wriggles about the likeliest route, and stops short of the target.",
        ),
        Preset(
            "Short windows",
            "Nearly every move is accepted, and the middle of the path hardly shifts.",
            {"window": 0.1},
        ),
        NO_END_MOVE,
        TILT,
    ],
    charts=[path_samplers.pulled_path, chains.traces(), chains.autocorrelation, *CONVERGENCE],
    facts=path_samplers.acceptance,
)

POPULATION = Scene(
    key="birth-death",
    label="Births and deaths",
    problem=BirthDeath,
    question=(
        r"\mathrm P(\text{the population reaches level} \cdot N \text{ by time } T), \quad "
        r"\text{births } \rho k(1 - k/N), \text{ deaths } k"
    ),
    methods=METHODS,
    defaults={"burn_in": 60, "samples": 4000},
    sliders={"burn_in": (0, 200)},
    controls=["level", "method", "window", "end_move", "theta", "size", "horizon"],
    presets=[
        Preset(
            "Two routes",
            "A path either climbs at once, or sinks to the equilibrium and surges later.",
        ),
        Preset(
            "Against the clock",
            "With little time, every path climbs steadily and arrives near the end.",
            {"rho": 3, "level": 0.95, "horizon": 1, "samples": 10000},
        ),
        NO_END_MOVE,
        TILT,
    ],
    charts=[path_samplers.population, chains.traces(), chains.autocorrelation, *CONVERGENCE],
    facts=path_samplers.acceptance,
)

PAGE = Lesson(
    path="path-mcmc",
    title="MCMC on paths",
    idea="Redraw a path one window at a time, and do not forget to let its end move.",
    scenes=[PULLED, POPULATION],
    derivation=r"""
The chain's state is a whole path. A **window move** keeps two points and proposes a new stretch
between them from something simple: a random walk bridge, or births and deaths at constant rates.
Metropolis and Hastings's rule accepts it with chance

$$
\min\Big(1,\ \frac{\text{target}(\text{new})}{\text{target}(\text{old})} \cdot
\frac{\text{proposal}(\text{old})}{\text{proposal}(\text{new})}\Big).
$$

No window moves the path's end, so windows alone do not make an irreducible chain. An **end move**
does: it bends the pulled path's last stretch, or regrows the population's from a random time. A
sweep is three window moves, then the end's turn.

As always, the term is $dV/d(\text{target})$ for a law $V$ of known mass. For the pulled path, $V$
is Gaussian about the likeliest route, with a deliberately rough guess at the pull. For the
population, $V$ weights the paths that arrive in time by $e^{-c\tau}$. Its mass takes the same
recursion as the exact answer, so this story shows how to sample such paths; it is no short cut to
the number.

The **tilt** for the population weights a path by $e^{-\theta\tau}$. That is again a birth-death
process, with births sped up by $h(k+1)/h(k)$, where $h(k) = \mathrm E_k\, e^{-\theta\tau}$. The
best $\theta$ makes the mean arrival time $T$.
""",
)
