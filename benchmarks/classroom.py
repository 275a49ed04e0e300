"""A class at once: real websocket clients on this machine, each moving a slider every two seconds.

python -m benchmarks.classroom [--students 60] [--seconds 60] [--hogs 0] [--stay SECONDS]
"""

import argparse
import asyncio
import json
import random
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import harness

CORE = ["exponential-tail", "walk-overflow", "gaussian-tail", "ruin", "mcmc"]
_PATIENCE = 30


@dataclass
class Record:
    waits: list[float] = field(default_factory=list)  # from a move to its numbers and charts
    hog_replies: int = 0
    errors: list[str] = field(default_factory=list)
    visits: int = 0


class Tab:
    """Speaks to the server as the board in a browser does."""

    def __init__(self, socket: ClientConnection, path: str) -> None:
        self._socket, self._path = socket, path
        self._widget = self._fragment = ""

    async def ask(self, request: dict[str, Any] | None) -> dict[str, Any]:
        message = BackMsg()
        message.rerun_script.page_name = self._path
        if request is not None:
            message.rerun_script.fragment_id = self._fragment
            state = message.rerun_script.widget_states.widgets.add(id=self._widget)
            state.json_value = json.dumps({"request": request | {"ticket": str(random.random())}})
        await self._socket.send(message.SerializeToString())
        reply: dict[str, Any] = {"error": "no board came back"}
        while True:
            frame = await asyncio.wait_for(self._socket.recv(decode=False), _PATIENCE)
            received = ForwardMsg.FromString(frame)
            if received.delta.new_element.HasField("bidi_component"):
                board = received.delta.new_element.bidi_component
                self._widget, self._fragment, reply = (
                    board.id,
                    received.delta.fragment_id,
                    json.loads(board.bytes),
                )
            if received.HasField("script_finished"):
                return reply


def _moved(reply: dict[str, Any], rng: random.Random) -> dict[str, str]:
    """The main slider, anywhere on its track."""
    slider = next(control for control in reply["controls"] if control["kind"] == "number")
    low, high = slider["span"]
    value = low * (high / low) ** rng.random() if slider["log"] else rng.uniform(low, high)
    return {**reply["settings"], slider["name"]: f"{value:.3g}"}


async def _visit(
    server: harness.Server, number: int, until: float, hog: bool, record: Record
) -> None:
    rng = random.Random(record.visits)
    record.visits += 1
    async with connect(
        f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, proxy=None
    ) as socket:
        tab = Tab(socket, CORE[number % len(CORE)])
        reply = await tab.ask(None)
        settings = reply["settings"] | ({"samples": "1e8"} if hog else {})
        next_move = time.monotonic() + 2 * rng.random()
        while time.monotonic() < until:
            sent, follow_up = time.monotonic(), hog or reply.get("busy")
            if not hog and sent >= next_move:
                settings = _moved(reply, rng)
                reply = await tab.ask({"settings": settings})
                record.waits.append(time.monotonic() - sent)
                next_move = max(next_move + 2, time.monotonic())
            elif follow_up:
                reply = await tab.ask({"settings": settings, "running": hog})
                record.hog_replies += hog
            settings = reply.get("settings", settings)
            if reply["error"]:
                record.errors.append(reply["error"])
            wake = time.monotonic() + reply.get("rest", 0)
            wake = max(wake, sent + 0.24) if hog or reply.get("busy") else next_move
            await asyncio.sleep((wake if hog else min(wake, next_move)) - time.monotonic())


async def _student(
    server: harness.Server, number: int, options: argparse.Namespace, record: Record
) -> None:
    end = time.monotonic() + options.seconds
    await asyncio.sleep(5 * random.random())  # a class does not arrive in one instant
    while time.monotonic() < end:
        until = min(end, time.monotonic() + options.stay * (0.5 + random.random()))
        try:
            await _visit(server, number, until, number >= options.students, record)
        except Exception as error:
            record.errors.append(repr(error))
            await asyncio.sleep(1)


async def _class(server: harness.Server, options: argparse.Namespace) -> None:
    record, process, memory = Record(), psutil.Process(server.process.pid), []
    everyone = asyncio.gather(
        *(_student(server, k, options, record) for k in range(options.students + options.hogs))
    )
    process.cpu_percent()
    while not everyone.done():
        memory.append(process.memory_info().rss / 1e6)
        await asyncio.sleep(1)
    busy = process.cpu_percent()
    await asyncio.sleep(1)
    process.cpu_percent()
    await asyncio.sleep(2)
    median, p95, worst = 1000 * np.percentile(record.waits, [50, 95, 100])
    print(
        f"{len(record.waits)} moves in {record.visits} visits; {len(record.errors)} errors "
        f"{record.errors[:2]}"
    )
    print(f"wait: median {median:.0f} ms, p95 {p95:.0f} ms, worst {worst:.0f} ms")
    print(f"server: {busy:.0f}% of a core, then {process.cpu_percent():.0f}% once all have left")
    print(
        f"memory: peak {max(memory):.0f} MB; by tenths of the run "
        f"{[round(part.mean()) for part in np.array_split(memory, 10)]}"
    )
    if options.hogs:
        print(
            f"huge runs: {record.hog_replies / options.hogs / options.seconds:.1f} updates "
            "a second each"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument(
        "--hogs", type=int, default=0, help="further clients, each on a huge live run"
    )
    parser.add_argument(
        "--stay",
        type=float,
        default=1e6,
        help="mean seconds before a client leaves and a new one comes",
    )
    options = parser.parse_args()
    with harness.serving() as server:
        server.wait_until_warm()
        asyncio.run(_class(server, options))


if __name__ == "__main__":
    main()
