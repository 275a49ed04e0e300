"""The questions. Each module has its lesson's name, and is found by looking."""

import importlib
import pkgutil
from functools import cache

from rareviz.homework.question import Question


@cache
def bank() -> dict[str, Question]:
    """By name. The lessons of an instructor's course add theirs."""
    names = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    found = (value for name in names for value in vars(importlib.import_module(name)).values())
    return {value.name: value for value in found if isinstance(value, Question)}


def of_lesson(path: str) -> list[Question]:
    return [one for one in bank().values() if one.lesson == path]
