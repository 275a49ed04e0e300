"""Check my simulation."""

import streamlit as st

from rareviz.errors import InputError
from rareviz.homework.diagnose import Examined, examine
from rareviz.reading.column_roles import ROLES
from rareviz.ui.board import readout
from rareviz.ui.charts.convergence import file_charts
from rareviz.ui.page.component import show_results
from rareviz.ui.page.messages import say
from rareviz.ui.page.problem_form import NO_PROBLEM, field, problem_and_parameters


def check_my_simulation() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        upload = st.file_uploader("A text, CSV or .xlsx file")
        pasted = st.text_area(
            "Or paste the numbers", key="pasted", persist_state="session", height=80
        )
    with right:
        name, parameters = problem_and_parameters("file", [NO_PROBLEM])
        columns = field(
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
                    data, None if name == NO_PROBLEM else name, parameters, columns or None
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
