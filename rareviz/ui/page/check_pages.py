"""Check my answer, and check my simulation."""

from typing import Any

import streamlit as st

from rareviz.errors import InputError
from rareviz.homework import marking
from rareviz.homework.check import check_answer
from rareviz.homework.diagnose import Examined, examine
from rareviz.parameters import as_text
from rareviz.problems import catalogue
from rareviz.reading import expressions
from rareviz.reading.column_roles import ROLES
from rareviz.ui.board import readout
from rareviz.ui.charts.convergence import file_charts
from rareviz.ui.page.component import show_results
from rareviz.ui.page.messages import say, show_mark

_NO_PROBLEM = "none"


def _field(label: str, key: str, default: str = "", **options: Any) -> str:
    return str(st.text_input(label, default, key=key, persist_state="session", **options)).strip()


def _problem_and_parameters(page: str, first: list[str]) -> tuple[str, dict[str, str]]:
    name = st.selectbox(
        "Problem",
        list(dict.fromkeys([*first, *catalogue()])),
        key=f"{page}-problem",
        persist_state="session",
        width=300,
    )
    if name == _NO_PROBLEM:
        level = _field("Level, if the file has draws with weights", f"{page}-level", width=300)
        return name, {"level": level} if level else {}
    problem = catalogue()[name]
    st.text(problem.quantity)
    with st.container(horizontal=True):
        given = {
            key: _field(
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


def check_my_answer() -> None:
    name, parameters = _problem_and_parameters("answer", ["exponential-tail"])
    answer = _field(
        f"Your answer, to within {marking.TOLERANCE:.0%}",
        "answer",
        max_chars=expressions.LONGEST,
        width=616,
    )
    st.caption(expressions.FORMS)
    with st.expander("My answer comes from a simulation", width=616):
        error = _field("Its standard error", "answer-error", placeholder="such as 2e-7, or 3%")
        samples = _field("Or its number of samples", "answer-samples")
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


def check_my_simulation() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        upload = st.file_uploader("A text, CSV or .xlsx file")
        pasted = st.text_area(
            "Or paste the numbers", key="pasted", persist_state="session", height=80
        )
    with right:
        name, parameters = _problem_and_parameters("file", [_NO_PROBLEM])
        columns = _field(
            "Columns in order, if no heading says",
            "file-columns",
            help=f"Each one of: {', '.join(ROLES)}.",
            placeholder="such as log_weight,hit",
            width=300,
        )
    if not upload and not pasted.strip():
        return
    if upload and pasted.strip():
        say(
            "orange",
            "The file is being read, not the pasted numbers. Remove the file to read those.",
        )
    request = upload.file_id if upload else pasted, name, parameters, columns
    try:
        if st.session_state.get("examined", [None])[0] != request:
            with st.spinner("Reading the rows…"):
                data = upload.getvalue() if upload else pasted.encode(errors="replace")
                found = examine(
                    data, None if name == _NO_PROBLEM else name, parameters, columns or None
                )
            st.session_state["examined"] = request, found
    except InputError as refusal:
        say("red", str(refusal))
        return
    _show_examined(st.session_state["examined"][1])


def _show_examined(found: Examined) -> None:
    diagnosis, cards = found.diagnosis, [readout.estimate_card(found.estimate, "Your estimate")]
    if diagnosis.findings:
        say(
            "green" if diagnosis.agrees and len(diagnosis.findings) == 1 else "red",
            " ".join(diagnosis.findings),
        )
        cards.append(readout.exact_card(found.log_exact, found.estimate))
    charts = file_charts(found.tally, found.estimate, found.log_exact, found.weighted)
    reply = {
        "outcome": readout.outcome(found.estimate, cards, {}),
        "remark": " ".join(diagnosis.notes),
        "charts": [chart.to_wire() for chart in charts],
    }
    show_results("board-diagnosis", reply)
