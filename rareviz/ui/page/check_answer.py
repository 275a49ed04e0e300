"""Check my answer."""

from dataclasses import replace

import streamlit as st

from rareviz.errors import InputError
from rareviz.homework import marking
from rareviz.homework.check import check_answer
from rareviz.homework.quantities import QUANTITY
from rareviz.problems import catalogue
from rareviz.reading import expressions
from rareviz.ui.page.messages import say, show_mark
from rareviz.ui.page.problem_form import field, parameter_field, problem_and_parameters

_MORE_FORMS = (
    "You can also paste a console's output, or write 1 - pnorm(5), Q(5), 1 in 3.5 million, "
    "2.9e-7 ± 4e-9, an interval such as [2.8e-7, 3.0e-7], or infinite."
)


def _method(name: str, label: str, placeholder: str) -> str | None:
    methods = catalogue()[name].methods()
    return st.selectbox(
        label,
        list(methods),
        None,
        lambda method: methods[method].label,
        key=f"answer-{name}-method",
        placeholder=placeholder,
        persist_state="session",
        width=300,
    )


def _tuning(name: str, method: str | None, parameters: dict[str, str]) -> dict[str, str]:
    try:
        method = method or catalogue()[name].of(**parameters).recommended()
    except InputError:  # the statement of the problem already says why
        return {}
    given = {
        key: parameter_field(parameter, f"answer-{name}-{method}-{key}")
        for key, parameter in catalogue()[name].methods()[method].tuning.items()
    }
    return {key: text for key, text in given.items() if text}


def check_my_answer() -> None:
    name, parameters = problem_and_parameters("answer", ["exponential-tail"])
    error, samples, method = "", "", None
    with st.container(horizontal=True):
        quantity = parameter_field(QUANTITY, "answer-quantity")
        if quantity not in ("answer", "root"):
            method = _method(name, "Method", "The recommended one")
        if quantity in ("variance", "relative-error"):
            parameters |= _tuning(name, method, parameters)
        if quantity == "relative-error":
            samples = field("Number of samples N", "answer-count", placeholder="1", width=300)
    answer = field(
        f"Your answer, to within {marking.TOLERANCE:.0%}",
        "answer",
        max_chars=expressions.LONGEST,
        width=616,
    )
    st.caption(f"{expressions.FORMS} {_MORE_FORMS}", width=616)
    if quantity == "answer":
        with st.expander("My answer comes from a simulation", width=616):
            error = field("Its standard error", "answer-error", placeholder="such as 2e-7, or 3%")
            samples = field("Or its number of samples", "answer-samples")
            method = _method(name, "And their method", "Choose one")
    if st.button("Check", type="primary") or answer:
        try:
            sampling = error or None, samples or None, method
            mark = check_answer(name, parameters, answer, *sampling, quantity)
        except InputError as refusal:
            say("red", str(refusal))
        else:  # the problem's own question stands above already
            show_mark(replace(mark, question="") if quantity == "answer" else mark)
