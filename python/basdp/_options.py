"""Checks of keyword arguments. Each gives the value in the form that the extension takes."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from ._errors import InputError

Horizon: TypeAlias = float | Literal["inf"]
Values: TypeAlias = Mapping[str, float | str]
Ranges: TypeAlias = Mapping[str, tuple[float, float] | tuple[str, str]]

# The largest count that every part of the solver holds exactly.
_LARGEST_COUNT = 2**53


def refusal(keyword: str, value: object, expected: str) -> InputError:
    """The error for a keyword that was given a bad value."""
    return InputError(f"`{keyword}` must be {expected}, not {value!r}")


def count(keyword: str, value: Any, least: int = 0) -> int:
    """A whole number."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not least <= value <= _LARGEST_COUNT or value % 1:
        raise refusal(keyword, value, f"a whole number, {least} or more")
    return int(value)


def non_negative(keyword: str, value: Any) -> float:
    """A finite number, 0 or more."""
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise refusal(keyword, value, "a finite number, 0 or more")
    return float(value)


def horizon(value: Horizon) -> int | None:
    """A number of steps, or None for no end."""
    return None if value in ("inf", math.inf) else count("horizon", value)


def text(value: Any) -> str:
    """A value as the command's arguments spell it."""
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def values(keyword: str, given: Values | None) -> list[tuple[str, str]]:
    """Variables, each with a value."""
    return [(str(name), text(value)) for name, value in _items(keyword, given, '{"stock": 20}')]


def ranges(keyword: str, given: Ranges | None) -> list[tuple[str, str, str]]:
    """Variables, each with the two ends of a range."""
    example = '{"stock": (0, 100)}'
    items = _items(keyword, given, example)
    if any(np.shape(ends) != (2,) for _, ends in items):
        raise refusal(keyword, given, f"a dict such as {example}")
    return [(str(name), text(low), text(high)) for name, (low, high) in items]


def gaps(given: float | str | Sequence[float | str]) -> list[str]:
    """One limit on the gap, or several."""
    return [str(gap) for gap in (given if isinstance(given, list | tuple) else [given])]


def _items(keyword: str, given: Any, example: str) -> list[tuple[Any, Any]]:
    if given is not None and not hasattr(given, "items"):
        raise refusal(keyword, given, f"a dict such as {example}")
    return [] if given is None else list(given.items())
