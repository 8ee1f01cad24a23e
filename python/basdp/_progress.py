"""Waiting for a solve, with its progress shown and Ctrl-C answered."""

import shutil
import sys
import time

from . import _native
from ._errors import warn

_POLL_SECONDS = 0.05
# A quick solve shows nothing, and a notebook is not flooded.
_SHOW_EVERY_SECONDS = 0.25
# How long a solve with nothing to lose has to stop by itself.
_GRACE_SECONDS = 0.5


def finish(run: _native.Run, progress: bool | None) -> _native.Solution:
    """Waits for the solve. Ctrl-C stops it with its best answer, or is raised if there is none yet."""
    line = _Line(_is_watched() if progress is None else progress)
    try:
        has_ended = False
        while not has_ended:
            has_ended = run.wait(_POLL_SECONDS)
            for warning in run.new_warnings():
                line.clear()
                warn(warning)
            line.show(run.status())
    except KeyboardInterrupt:
        run.cancel()
        while not run.wait(_GRACE_SECONDS):
            if not run.status():
                raise
        if (solution := run.result()).is_empty():
            raise
        return solution
    finally:
        run.cancel()
        line.clear()
    return run.result()


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    stream = sys.stderr
    return stream is not None and (stream.isatty() or type(stream).__module__.startswith("ipykernel"))


class _Line:
    """One line on standard error, which is written over."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._start = self._last_shown = time.monotonic()
        self._width = 0

    def show(self, status: str) -> None:
        now = time.monotonic()
        if self._is_shown and now - self._last_shown >= _SHOW_EVERY_SECONDS:
            text = f"solving, {now - self._start:.0f} s  {status}"[: shutil.get_terminal_size().columns - 1]
            self._last_shown, self._width = now, max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
