"""The questions, one module a chapter."""

from functools import cache

from rareviz.homework.question import Question
from rareviz.homework.questions import first_steps, heavy_tails, large_deviations, markov, walks


@cache
def bank() -> dict[str, Question]:
    modules = first_steps, walks, large_deviations, markov, heavy_tails
    found = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in found if isinstance(value, Question)}


def of_lesson(path: str) -> list[Question]:
    return [one for one in bank().values() if one.lesson == path]
