"""The course: which files of pages/ there are, in which chapters."""

import runpy
from functools import cache
from pathlib import Path

from rareviz.ui.lesson import Lesson, Page

HOME = "home"
CHAPTERS = {
    "Core lessons": ["exponential_tail", "walk_overflow", "gaussian_tail", "ruin", "mcmc"],
    "Light tails": [
        "ideal_law",
        "sum_tail",
        "state_dependent",
        "two_sided",
        "long_horizon",
        "markov_additive",
        "cross_entropy",
    ],
    "Heavy tails and MCMC": [
        "heavy_sums",
        "random_sum",
        "portfolio",
        "recurrence",
        "light_mcmc",
        "path_mcmc",
        "published",
    ],
    "Homework": ["homework", "check_answer", "check_simulation", "tail", "assignments"],
}


def shipped(name: str) -> Path:
    """A file or folder that sits beside the package in a checkout, and inside it in a wheel."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).exists() else package.parent / name


@cache
def page(name: str) -> Page:
    found = runpy.run_path(str(shipped("pages") / f"{name}.py"))["PAGE"]
    assert isinstance(found, Page)
    return found


def chapters() -> dict[str, list[Page]]:
    return {title: [page(name) for name in names] for title, names in CHAPTERS.items()}


def lessons() -> list[Lesson]:
    pages = [page(HOME), *(one for chapter in chapters().values() for one in chapter)]
    return [one for one in pages if isinstance(one, Lesson)]
