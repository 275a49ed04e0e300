"""How soon a core lesson answers its slider in Chromium, beside the floor that Streamlit sets."""

import statistics
import sys

from playwright.sync_api import Page

from benchmarks import harness
from benchmarks.classroom import CORE

_MOVES = 15
_FLOOR = [
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "benchmarks/floor.py",
    "--server.headless=true",
    "--server.port",
]
# Timed inside the page, from the key press to the frame after each change.
_STOPWATCH = """(numbers) => {
  const until = (test) => new Promise((done) => {
    const watcher = new MutationObserver(() => {
      if (!test()) return;
      watcher.disconnect();
      requestAnimationFrame(() => done(performance.now()));
    });
    const changes = { childList: true, characterData: true, attributeFilter: ["data-state"] };
    watcher.observe(document.body, { subtree: true, ...changes });
  });
  const node = document.querySelector(numbers), before = node.textContent;
  const changed = () => document.querySelector(numbers).textContent !== before;
  const drawn = () => changed() && !document.querySelector(".rv-board[data-state=working]");
  window.timing = new Promise((done) => addEventListener("keydown", async (event) => {
    const times = await Promise.all([until(changed), until(drawn)]);
    done(times.map((time) => time - event.timeStamp));
  }, { once: true, capture: true }));
}"""
_LIVE = """() => new Promise((done) => {
  const plots = [...document.querySelectorAll(".rv-plot")], start = performance.now();
  const watched = plots.find((plot) => plot.ariaLabel.startsWith("Running estimate"));
  let redraws = 0, blank = 0, last = watched.data;
  (function frame() {
    redraws += watched.data !== last;
    last = watched.data;
    blank += plots.some((plot) => !plot.isConnected || !plot.querySelector(".trace"));
    if (performance.now() - start < 6000) requestAnimationFrame(frame);
    else done([redraws / 6, blank]);
  })();
})"""


def _waits(page: Page, numbers: str) -> list[float]:
    page.get_by_role("slider").first.focus()
    found = []
    for _ in range(_MOVES):
        page.wait_for_timeout(400)
        page.evaluate(_STOPWATCH, numbers)
        page.keyboard.press("ArrowLeft")
        found.append(page.evaluate("timing"))
    return [statistics.median(column) for column in zip(*found, strict=True)]


def main() -> None:
    with (
        harness.serving() as server,
        harness.serving(_FLOOR) as bare,
        harness.chromium() as browser,
    ):
        server.wait_until_warm()
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(bare.url)
        floor = _waits(page, "[data-testid=stText]")[0]
        print(f"floor: {floor:.0f} ms (medians of {_MOVES} moves)")
        for path in CORE:
            page.goto(f"{server.url}/{path}")
            page.wait_for_selector(".rv-board[data-state=idle]")
            numbers, charts = _waits(page, ".rv-cards")
            page.get_by_role("button", name="Run", exact=True).click()
            redraws, blank = page.evaluate(_LIVE)
            print(
                f"{path:<17} numbers {numbers:4.0f} ms ({numbers / floor:.1f}×), "
                f"charts {charts:4.0f} ms ({charts / floor:.1f}×); "
                f"live: {redraws:.1f} redraws a second, {blank} blank frames"
            )


if __name__ == "__main__":
    main()
