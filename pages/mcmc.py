from rareviz import notation
from rareviz.laws.text import HEAVY_EXAMPLES
from rareviz.problems.heavy.big_jump import LARGEST_SHARE
from rareviz.problems.sum_tail import SumTail
from rareviz.ui.charts import big_jump, chains, two_steps
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.scene import Scene

SCENES = [
    Scene(
        problem=SumTail,
        methods=["mcmc", "crude"],
        defaults={"step": "pareto(2,1)", "n": 5, "level": 25, "burn_in": 30, "seed": 16},
        laws={"step": HEAVY_EXAMPLES},
        sliders={"level": (1, 100_000.0), "burn_in": (0, 100)},
        controls=["level", "burn_in", "n", "step", "samples"],
        charts={
            "traces": chains.traces(),
            "states": big_jump.sum_states,
            "autocorrelation": chains.autocorrelation,
            **CONVERGENCE,
        },
        figures={
            "pairs": two_steps.crude_pairs,
            "moves": two_steps.gibbs_moves,
            "one-jump": two_steps.one_jump_states,
        },
        numbers={
            "one-jump-chance": lambda run: notation.number(two_steps.one_jump_chance(run)),
            "one-jump-share": lambda run: notation.number(two_steps.one_jump_share(run)),
            "counted-estimate": lambda run: notation.number(two_steps.counted_estimate(run)),
        },
        facts=chains.means_of(LARGEST_SHARE),
    )
]
