import logging

import pytest


@pytest.fixture(autouse=True)
def no_fault_is_swallowed(caplog):
    """The dashboard logs an unexpected exception in place of showing it. Tests must not miss it."""
    yield
    faults = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert not faults, logging.Formatter().format(faults[0])
