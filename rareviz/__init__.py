"""Importance sampling and rare-event simulation, with the exact answer beside every estimate.

The names in `__all__` are the public interface. Everything else may change.
"""

from rareviz.api import exact, run
from rareviz.errors import InputError
from rareviz.results import Exact, Result

__all__ = ["Exact", "InputError", "Result", "exact", "run"]
