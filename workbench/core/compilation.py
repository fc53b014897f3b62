"""Watches numba, so that compiling is announced to the user and kept off a run's clock."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from numba.core import event


class _Stopwatch(event.Listener):
    """Time during which any thread was compiling kernels or loading them from the cache."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.depth = 0
        self._since = 0.0
        self._lock = threading.RLock()

    def on_start(self, event: Any) -> None:
        with self._lock:
            if self.depth == 0:
                self._since = perf_counter()
            self.depth += 1

    def on_end(self, event: Any) -> None:
        with self._lock:
            if self.depth == 1:
                self.seconds += perf_counter() - self._since
            self.depth = max(self.depth - 1, 0)

    def search_clock(self) -> float:
        """A clock in seconds that stands still during compilation."""
        return (self._since if self.depth else perf_counter()) - self.seconds


class _Announcer(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce = announce
        self.announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced:
            self.announced = True
            self.announce()

    def on_end(self, event: Any) -> None:
        pass


STOPWATCH = _Stopwatch()
event.register("numba:compiler_lock", STOPWATCH)
search_clock = STOPWATCH.search_clock


@contextmanager
def when_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, as soon as a kernel that is not in the cache starts to compile."""
    with event.install_listener("numba:compile", _Announcer(announce)):
        yield
