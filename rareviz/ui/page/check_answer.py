"""Check my answer."""

import streamlit as st

from rareviz.errors import InputError
from rareviz.homework import marking
from rareviz.homework.check import check_answer
from rareviz.problems import catalogue
from rareviz.reading import expressions
from rareviz.ui.page.messages import say, show_mark
from rareviz.ui.page.problem_form import field, problem_and_parameters


def check_my_answer() -> None:
    name, parameters = problem_and_parameters("answer", ["exponential-tail"])
    answer = field(
        f"Your answer, to within {marking.TOLERANCE:.0%}",
        "answer",
        max_chars=expressions.LONGEST,
        width=616,
    )
    st.caption(expressions.FORMS)
    with st.expander("My answer comes from a simulation", width=616):
        error = field("Its standard error", "answer-error", placeholder="such as 2e-7, or 3%")
        samples = field("Or its number of samples", "answer-samples")
        method = st.selectbox(
            "And their method",
            list(catalogue()[name].methods()),
            None,
            key=f"answer-{name}-method",
            persist_state="session",
        )
    if st.button("Check", type="primary") or answer:
        try:
            show_mark(
                check_answer(name, parameters, answer, error or None, samples or None, method)
            )
        except InputError as refusal:
            say("red", str(refusal))
