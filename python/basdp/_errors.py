"""What the package raises, and how it warns."""

import inspect
import os
import warnings
from collections.abc import Iterable

_PACKAGE = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """A fault in a model, a file, a state or an option. The message gives the place and the cause."""

    __module__ = "basdp"


class Warning(UserWarning):
    """The category of the package's warnings, such as that a solve was stopped early."""

    __module__ = "basdp"


def warn(message: str) -> None:
    """Warns at the line of the user's code that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Warning, stacklevel=level)


def listed(names: Iterable[object]) -> str:
    """Names for a message."""
    return ", ".join(f"`{name}`" for name in names) or "none"
