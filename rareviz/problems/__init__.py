"""One module or package a problem. They are found by looking, so none needs registering."""

import importlib
import inspect
import pkgutil
from functools import cache

from rareviz.errors import InputError, quoted
from rareviz.problems.base import Problem


@cache
def catalogue() -> dict[str, type[Problem]]:
    found = {}
    for module in pkgutil.iter_modules(__path__):
        for value in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if inspect.isclass(value) and issubclass(value, Problem) and "name" in vars(value):
                found[value.name] = value
    return dict(sorted(found.items()))


def problem_named(name: object) -> type[Problem]:
    if not isinstance(name, str) or name not in catalogue():
        raise InputError(
            f"problem: {quoted(name)} is not known; allowed: {', '.join(catalogue())}."
        )
    return catalogue()[name]
