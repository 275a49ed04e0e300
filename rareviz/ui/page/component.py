"""The component that holds a lesson's controls, numbers and charts. Its code is in static/."""

import itertools
import json
from functools import cache
from typing import Any

import streamlit as st

from rareviz.ui.board.conversation import MOST_SETTINGS
from rareviz.ui.server.assets import FOLDER

_LOADER = f"""
const board = await import(new URL("{FOLDER}/mount.js", document.baseURI));
export default board.default;
"""


@cache
def _component() -> Any:
    return st.components.v2.component("rareviz_board", js=_LOADER, isolate_styles=False)


def _mount(key: str, data: dict[str, Any]) -> None:
    # As bytes: Streamlit would search a dictionary for data frames, and then encode it twice.
    _component()(key=key, data=json.dumps(data).encode(), on_report_change=lambda: None)


def show_board(path: str, story: str, enquiry: int) -> None:
    """The board talks to the server on its own socket. It reports its settings to the page only
    when they leave the given story, or while there is an enquiry, which 0 is not."""
    data = {"lesson": path, "story": story, "enquiry": enquiry, "heard": last_report(path)}
    _mount(f"board-{path}", data)


def last_report(path: str) -> tuple[dict[str, str], object]:
    """The board's settings, and the enquiry that they answer."""
    sent = st.session_state.get(f"board-{path}", {}).get("report")
    if not isinstance(sent, dict) or not isinstance(sent.get("settings"), dict):
        return {}, None
    settings = itertools.islice(sent["settings"].items(), MOST_SETTINGS)
    return {name: str(text) for name, text in settings}, sent.get("enquiry")


def show_results(key: str, results: dict[str, Any]) -> None:
    """Numbers and charts that the page has computed itself."""
    _mount(key, {"results": results})
