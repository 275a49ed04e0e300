"""The form in which a student gives a problem of their own."""

from typing import Any

import streamlit as st

from rareviz.parameters import as_text
from rareviz.problems import catalogue

NO_PROBLEM = "none"


def field(label: str, key: str, default: str = "", **options: Any) -> str:
    return str(st.text_input(label, default, key=key, persist_state="session", **options)).strip()


def problem_and_parameters(page: str, first: list[str]) -> tuple[str, dict[str, str]]:
    name = st.selectbox(
        "Problem",
        list(dict.fromkeys([*first, *catalogue()])),
        key=f"{page}-problem",
        persist_state="session",
        width=300,
    )
    if name == NO_PROBLEM:
        level = field("Level, if the file has draws with weights", f"{page}-level", width=300)
        return name, {"level": level} if level else {}
    problem = catalogue()[name]
    st.text(problem.quantity)
    with st.container(horizontal=True):
        given = {
            key: field(
                key,
                f"{page}-{name}-{key}",
                as_text(parameter.default),
                help=f"{parameter.label}: {parameter.allowed}.",
                width=300,
            )
            for key, parameter in problem.parameters().items()
        }
    if any("pareto" in text for text in given.values()):
        st.caption("pareto(index,scale) has the tail (1 + x/scale)^−index, and starts at 0.")
    return name, given
