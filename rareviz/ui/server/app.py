"""Starting the dashboard, the same way for `rareviz` and for `streamlit run app.py`."""

import re
import socket
import threading
import tomllib
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from rareviz.errors import InputError, quoted
from rareviz.ui import course
from rareviz.ui.server import assets, warmup


@asynccontextmanager
async def _lifespan(_: object) -> AsyncIterator[None]:
    warmup.start()
    if not st.get_option("server.headless"):  # Streamlit opens a browser only for plain scripts
        address = st.get_option("server.address")
        host = "localhost" if address in (None, "0.0.0.0", "::") else address
        url = f"http://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
        threading.Timer(0.3, webbrowser.open, [url]).start()
    yield


async def _status(_: Request) -> Response:
    return PlainTextResponse("warm" if warmup.finished.is_set() else "warming")


SCRIPT = Path(__file__).parents[1] / "page" / "navigation.py"
HOOKS: dict[str, Any] = {
    "routes": [assets.ROUTE, Route("/{base:path}rareviz-status", _status)],
    "lifespan": _lifespan,
}


def _flattened(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= (
            _flattened(value, f"{prefix}{key}.")
            if isinstance(value, dict)
            else {prefix + key: value}
        )
    return flat


def _check_bindable(address: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, port), family=family).close()
    except (OSError, TypeError, UnicodeError) as error:
        where = f"--address {quoted(address)}" + (f" --port {port}" if port else "")
        raise InputError(f"cannot listen on {where}: {error}.") from None


def serve(port: int | None, address: str | None, base_path: str, open_browser: bool) -> None:
    config = _flattened(tomllib.loads(course.shipped(".streamlit/config.toml").read_text("utf-8")))
    if port:
        config["server.port"] = port
    if address:
        config["server.address"] = address
    if not re.fullmatch(r"/?([\w-]+/)*[\w-]*", base_path, re.ASCII):
        raise InputError(
            f"--base-path: {quoted(base_path)} may hold only letters, digits, - and /."
        )
    if base_path.strip("/"):
        config["server.baseUrlPath"] = base_path.strip("/")
    if not open_browser:
        config["server.headless"] = True
    _check_bindable(config["server.address"], port or 0)
    st.App(SCRIPT, **HOOKS).run(config=config)
