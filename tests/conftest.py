import logging
import os

import pytest
from playwright.sync_api import expect

from benchmarks import harness


def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "dashboard"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def no_fault_is_swallowed(caplog):
    """The dashboard logs an unexpected exception in place of showing it. Tests must not miss it."""
    yield
    faults = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert not faults, logging.Formatter().format(faults[0])


@pytest.fixture(scope="session")
def browser():
    if not harness.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def dashboard():
    with harness.serving() as server:
        yield server.url


@pytest.fixture
def page(browser):
    """A lecture-hall window, in which no script may fail and nothing may leave this machine."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    page, troubles = context.new_page(), []
    page.set_default_timeout(90_000)
    expect.set_options(timeout=30_000)
    page.on("pageerror", lambda error: troubles.append(str(error)))
    local = ("http://127.0.0.1:", "data:", "blob:")
    page.on(
        "request", lambda request: request.url.startswith(local) or troubles.append(request.url)
    )
    yield page
    context.close()
    assert not troubles
