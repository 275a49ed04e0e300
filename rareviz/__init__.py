"""Importance sampling and rare-event simulation, with the exact answer beside every estimate.

The names in `__all__` are the public interface. Everything else may change.
"""

from rareviz.api import exact, run
from rareviz.errors import InputError
from rareviz.homework.check import check
from rareviz.homework.diagnose import diagnose
from rareviz.results import Diagnosis, Exact, Mark, Result

__all__ = [
    "Diagnosis",
    "Exact",
    "InputError",
    "Mark",
    "Result",
    "check",
    "diagnose",
    "exact",
    "run",
]
