"""The component that holds a lesson's controls, numbers and charts. Its code is in static/."""

import json
from functools import cache
from typing import Any

import streamlit as st

from rareviz.ui.board.session import Request
from rareviz.ui.server.assets import FOLDER

_LOADER = f"""
const board = await import(new URL("{FOLDER}/board.js", document.baseURI));
export default board.default;
"""


@cache
def _component() -> Any:
    return st.components.v2.component("rareviz_board", js=_LOADER, isolate_styles=False)


def show_board(key: str, reply: dict[str, Any]) -> None:
    # As bytes: Streamlit would search a dictionary for data frames, and then encode it twice.
    _component()(key=key, data=json.dumps(reply).encode(), on_request_change=lambda: None)


def _texts(sent: object) -> dict[str, str]:
    return {str(name): str(text) for name, text in sent.items()} if isinstance(sent, dict) else {}


def latest_request(key: str) -> tuple[str, Request] | None:
    """What the browser last asked for, with the ticket that the reply must carry."""
    sent = st.session_state.get(key, {}).get("request")
    if not isinstance(sent, dict) or not isinstance(sent.get("settings"), dict):
        return None
    request = Request(
        settings=_texts(sent["settings"]),
        running=bool(sent.get("running")),
        repeating=bool(sent.get("repeating")),
        resets=sent.get("resets", 0),
        view=_texts(sent.get("view")),
        share=str(sent.get("share", "")),
    )
    return str(sent.get("ticket")), request
