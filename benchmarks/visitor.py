"""A client that asks of the server all that a browser on a lesson does, without drawing it."""

import asyncio
import http.client
import json
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import harness

_PATIENCE = 30


def files_fetched(server: harness.Server, paths: Sequence[str]) -> dict[str, list[str]]:
    """By lesson: all that Chromium, with an empty cache, fetches to show it."""
    fetched: dict[str, list[str]] = {}
    with harness.chromium() as browser:
        for path in paths:
            page = browser.new_page()
            page.goto(f"{server.url}/{path}?seed=1")
            page.wait_for_selector(".rv-board[data-state=idle]")
            urls = page.evaluate("performance.getEntriesByType('resource').map((one) => one.name)")
            fetched[path] = [f"/{path}", *(url.removeprefix(server.url) for url in urls)]
            page.close()
    return fetched


def _fetch(port: int, files: Sequence[str]) -> None:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=_PATIENCE)
    for file in files:
        connection.request("GET", file, headers={"Accept-Encoding": "gzip"})
        response = connection.getresponse()
        while response.read(2**20):
            pass
    connection.close()


class Board:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket

    async def ask(self, settings: dict[str, str], running: bool = False) -> dict[str, Any]:
        await self._socket.send(json.dumps({"settings": settings, "running": running}))
        return dict(json.loads(await asyncio.wait_for(self._socket.recv(), _PATIENCE)))


@asynccontextmanager
async def visit(server: harness.Server, path: str, files: Sequence[str]) -> AsyncIterator[Board]:
    """Fetch the files, have Streamlit run the page, and open the board's own socket."""
    await asyncio.to_thread(_fetch, server.port, files)
    root = f"ws://127.0.0.1:{server.port}"
    options: dict[str, Any] = {"max_size": None, "proxy": None, "origin": server.url}
    async with connect(f"{root}/_stcore/stream", **options) as page:
        message = BackMsg()
        message.rerun_script.page_name = path
        await page.send(message.SerializeToString())
        finished = False
        while not finished:
            frame = await asyncio.wait_for(page.recv(decode=False), _PATIENCE)
            finished = ForwardMsg.FromString(frame).HasField("script_finished")
        async with connect(f"{root}/rareviz-board?lesson={path}", **options) as socket:
            yield Board(socket)
