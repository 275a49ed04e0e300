"""A start with an empty cache and one with a full cache, while someone waits for one lesson."""

import argparse
import sys
import tempfile
import time
from contextlib import suppress

import psutil

from benchmarks import harness

# The dashboard, with one more route that asks as a waiting board does.
_SERVER = """
import sys
from starlette.responses import PlainTextResponse
from starlette.routing import Route
from rareviz import cli
from rareviz.ui.server import app, warmup
ask = lambda request: PlainTextResponse(str(warmup.progress(request.query_params["lesson"])))
app.HOOKS["routes"].insert(0, Route("/benchmark-progress", ask))
cli.main(["--no-browser", "--port", sys.argv[1]])
"""


def _megabytes(processes: list[psutil.Process]) -> float:
    held = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            held += process.memory_info().rss
    return held / 2**20


def measure(lesson: str, cache: str) -> dict[str, float]:
    """Seconds count from the command."""
    began = time.monotonic()
    found: dict[str, float] = {}
    server_peak = compiler_peak = 0.0
    command = [sys.executable, "-c", _SERVER]
    with harness.serving(command, environment={"RAREVIZ_CACHE": cache}) as server:
        process = psutil.Process(server.process.pid)
        while "all warm, s" not in found:
            warm = harness.fetch(f"{server.url}/rareviz-status") == b"warm"
            found.setdefault("serving, s", time.monotonic() - began)
            if harness.fetch(f"{server.url}/benchmark-progress?lesson={lesson}") == b"None":
                found.setdefault("lesson ready, s", time.monotonic() - began)
            if warm:
                found["all warm, s"] = time.monotonic() - began
            server_peak = max(server_peak, _megabytes([process]))
            compiler_peak = max(compiler_peak, _megabytes(process.children()))
            time.sleep(0.2)
        processor_seconds = sum(process.cpu_times()[:4])
    return found | {
        "processor, s": processor_seconds,
        "server's peak, MB": server_peak,
        "compiler's peak, MB": compiler_peak,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lesson", default="gaussian-tail", help="its URL path")
    parser.add_argument("--cache", help="an empty folder to fill and keep")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        cold, warm = (measure(options.lesson, options.cache or scratch) for _ in range(2))
    print(f"{'':<20}{'cold':>8}{'warm':>8}")
    for name in cold:
        print(f"{name:<20}{cold[name]:>8.1f}{warm[name]:>8.1f}")


if __name__ == "__main__":
    main()
