"""Short, plain NumPy scripts that do what a lesson does. Each module has its lesson's name."""

import importlib
from importlib.util import find_spec

from rareviz.homework.scripts.parts import REPORT
from rareviz.settings import Setup

_MOST_SAMPLES = 10**7  # the scripts hold every sample in memory


def _module(lesson: str) -> str:
    return f"{__name__}.{lesson.replace('-', '_')}"


def has_script(lesson: str) -> bool:
    return find_spec(_module(lesson)) is not None


def script(lesson: str, setup: Setup, samples: int) -> str | None:
    """None where there is no script for these settings."""
    tuning = setup.sampler.pilot[-1] if setup.sampler.pilot else setup.tuning
    body = importlib.import_module(_module(lesson)).body(setup.problem, setup.method.name, tuning)
    if body is None:
        return None
    start = (
        f"rng = np.random.default_rng({setup.seed})\nsamples = {min(samples, _MOST_SAMPLES):_}\n"
    )
    special = "from scipy.special import ndtr, ndtri\n" * ("ndtr" in body)
    title = f'"""{setup.problem.name}, by the method {setup.method.name}."""'
    return f"{title}\n\nimport numpy as np\n{special}\n{start}{body}{REPORT}"
