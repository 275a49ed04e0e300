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
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
  const until = (test) => new Promise((done) => {
    const watcher = new MutationObserver(() => test() && (watcher.disconnect(), done(painted())));
    watcher.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
  });
  const text = () => document.querySelector(numbers).textContent, before = text();
  window.timing = new Promise((done) => addEventListener("keydown", async (event) => {
    const changed = until(() => text() !== before), drawn = until(() => text() !== before && !document.querySelector("[data-state=working]"));
    done([await changed - event.timeStamp, await drawn - event.timeStamp]);
  }, { once: true, capture: true }));
}"""
_LIVE = """() => new Promise((done) => {
  const plot = [...document.querySelectorAll(".rv-chart")].find((chart) => chart.textContent.includes("Running estimate")).querySelector(".rv-plot");
  const drawn = () => document.querySelectorAll(".rv-plot:has(.trace)").length, charts = drawn(), start = performance.now();
  let redraws = 0, blank = 0, last = plot.data;
  (function frame() {
    redraws += plot.data !== last; last = plot.data; blank += drawn() < charts;
    performance.now() - start < 6000 ? requestAnimationFrame(frame) : done([redraws / 6, blank]);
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
                f"{path:<17} numbers {numbers:4.0f} ms ({numbers / floor:.1f}×), charts "
                f"{charts:4.0f} ms "
                f"({charts / floor:.1f}×); live: {redraws:.1f} redraws a second, {blank} blank frames"
            )


if __name__ == "__main__":
    main()
