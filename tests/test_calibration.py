"""A quick version of benchmarks/calibration.py."""

import numpy as np
import pytest

from benchmarks import calibration
from rareviz.problems import catalogue

pytestmark = pytest.mark.slow


def test_the_sweep_reaches_every_method_and_runs_called_ok_cover():
    cases = list(calibration.sweep(points=4, sizes=(300, 2000)))
    swept = {(case.problem, case.method) for case in cases}
    assert swept == {
        (name, method) for name, kind in catalogue().items() for method in kind.methods()
    }
    trusted, covering, far_off = calibration.summary(
        np.concatenate([case.errors(seeds=5) for case in cases])
    )
    assert trusted > 1500 and covering >= 0.93 and far_off < trusted / 500


def test_the_recommended_methods_are_ok_at_their_defaults():
    for case in calibration.defaults():
        assert calibration.summary(case.errors(seeds=20))[0] >= 19, case.problem
