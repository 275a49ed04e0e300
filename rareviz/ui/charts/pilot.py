"""The cross-entropy method's pilot rounds."""

from typing import Any

import numpy as np

from rareviz import notation
from rareviz.ui.chart import Axis, Chart, Series
from rareviz.ui.scene import ChartMaker, Charts, CurrentRun


def rounds(method: str, name: str) -> ChartMaker:
    """The pilot's tuning `name`, round by round, beside theory's choice for `method`."""

    def make(current: CurrentRun[Any]) -> Charts:
        values = [tuning[name] for tuning in current.sampler.pilot]
        if not values:
            return None
        chosen = current.problem.method_named(method)
        theory, numbers = chosen.tune(current.problem, {})[name], np.arange(len(values))
        return Chart(
            "The pilot, round by round",
            f"After {numbers[-1]} rounds it has {notation.number(values[-1], 4)}; theory would "
            f"choose {notation.number(theory, 4)}.",
            Axis("round"),
            Axis(chosen.tuning[name].label),
            [
                Series("theory", numbers[[0, -1]], [theory] * 2, "exact", "dashed"),
                Series("", numbers, values, "sampling"),
                Series("pilot", numbers, values, "sampling", "dots"),
            ],
        )

    return make
