from collections.abc import Callable

from rareviz.parameters import Number
from rareviz.problems import problem_named
from rareviz.ui.charts import chains
from rareviz.ui.charts.convergence import CONVERGENCE
from rareviz.ui.charts.thesis import Table
from rareviz.ui.scene import Scene

STUCK = (
    "In the printed sampler the big jump stays in one period, so the chain sees only that "
    "period's share, and batches that are all stuck alike agree closely. The thesis itself "
    "notes the bias and suspects slow mixing. Ours carries the jump between periods."
)

TILT_OFF = (
    "The thesis's MCMC is sound here; its importance sampling column drifts off as n grows, for"
    " a reason that the text does not reveal. Our state-dependent tilt agrees with the exact "
    "answer."
)

BY_UPDATE = (
    "Recording the chain after every single update, not once a sweep, weights a state by its N."
    " That reproduces the printed value, and the bias fades as the level grows."
)

MONTHS = (
    " We read the yearly figures as twelve equal months; the last row then equals one month's tail."
)


def scene(table: Table, subject: str, methods: list[str], telling_row: int, watch: str) -> Scene:
    rows = table.rows

    def column(name: str) -> Callable[[int], str]:
        return lambda row: rows[row - 1].parameters[name]

    return Scene(
        key=table.number,
        problem=problem_named(rows[0].problem_name),
        methods=methods,
        inputs={"row": Number("Row", 1, 1, len(rows), whole=True)},
        derived={name: column(name) for name in rows[0].parameters},
        defaults={"samples": 20_000},
        controls=["row", "method", "samples"],
        charts={
            "chart": table.chart,
            **CONVERGENCE,
            "traces": chains.traces(),
            "autocorrelation": chains.autocorrelation,
        },
        facts=table.facts,
        remark=table.remark,
    )


HEAVY = ["mcmc", "conditional", "mixture"]

RECURRENCE = ["mcmc", "mcmc-plain", "mixture"]

LIGHT = ["state-dependent", "mcmc", "tilt"]

SCENES = [
    scene(
        Table("2.1", ""),
        "Pareto sums",
        HEAVY,
        8,
        "The method at its best: five digits from a short run.",
    ),
    scene(
        Table("2.2", BY_UPDATE),
        "random sums",
        HEAVY,
        4,
        "The printed error is 0, because the indicator never changed.",
    ),
    scene(
        Table("3.1", STUCK),
        "recurrences",
        RECURRENCE,
        5,
        "The printed MCMC value is 4.7 times too low, with a tiny error.",
    ),
    scene(
        Table("3.3", STUCK + MONTHS),
        "Danish fire",
        RECURRENCE,
        4,
        "The printed value is about a twelfth of the answer.",
    ),
    scene(
        Table("4.1", TILT_OFF),
        "normal mixtures",
        LIGHT,
        5,
        "The importance sampling column is 13% high.",
    ),
    scene(
        Table("4.2", TILT_OFF),
        "Weibull sums",
        LIGHT,
        6,
        "The importance sampling column is 2.7 times too low.",
    ),
]
