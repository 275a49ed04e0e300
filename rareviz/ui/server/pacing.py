"""Sharing the server between live runs, so that they slow down and a moved slider does not wait."""

import threading
import time

_SHARE_OF_A_CORE = 0.6  # for all live runs and slow charts together, of what sliders leave
_SLICE, _SLICE_UNDER_LOAD = 0.06, 0.015  # seconds of work in one reply
_LONGEST_REST = 6.0


class Pacer:
    """A leaky bucket: all work books time, and a client that will ask for more waits that out."""

    def __init__(self) -> None:
        self._booked_until, self._lock = 0.0, threading.Lock()

    def slice_seconds(self) -> float:
        return _SLICE if self._booked_until < time.monotonic() + 0.1 else _SLICE_UNDER_LOAD

    def rest_after(self, seconds_worked: float, goes_on: bool = True) -> float:
        charge = seconds_worked / _SHARE_OF_A_CORE if goes_on else seconds_worked
        with self._lock:
            now = time.monotonic()
            booked = max(self._booked_until, now - seconds_worked) + charge
            self._booked_until = min(booked, now + _LONGEST_REST)
            return self._booked_until - now if goes_on else 0.0


PACER = Pacer()
