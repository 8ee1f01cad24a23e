"""Between users' columns of states and actions, and the extension's matrices of numbers."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, listed, warn

Floats: TypeAlias = NDArray[np.float64]
Columns: TypeAlias = dict[str, NDArray[Any]]


def state_matrix(model: _native.Model, states: Any) -> tuple[Floats, tuple[int, ...]]:
    """A row for each state, and the shape that the given columns broadcast to."""
    if states is None:
        states = {}
    if not hasattr(states, "keys"):
        raise InputError('give states as a dict such as {"stock": 20}, or as a DataFrame')
    variables, start = model.states(), model.start()
    names = [name for name, _, _ in variables]
    missing = [name for name in names if name not in states]
    is_table = hasattr(states, "columns")
    if not is_table and (unknown := [name for name in states.keys() if name not in names]):  # noqa: SIM118
        raise InputError(f"`{unknown[0]}` is not a state variable; the model has {listed(names)}")
    if missing and start is None:
        raise InputError(f"no value is given for {listed(missing)}, and the model has no initial state")
    if missing and is_table:
        warn(f"the table has no column for {listed(missing)}, so every row has the initial state's value")
    columns = [
        np.asarray(start[at]) if start and name in missing else _numbers(name, labels, states[name])
        for at, (name, _, labels) in enumerate(variables)
    ]
    try:
        shape = np.broadcast_shapes((len(states),) if is_table else (), *(column.shape for column in columns))
    except ValueError:
        shapes = ", ".join(f"`{name}` {column.shape}" for name, column in zip(names, columns, strict=True))
        raise InputError(f"the shapes of the values do not go together: {shapes}") from None
    matrix = np.empty((*shape, len(columns)))
    for at, column in enumerate(columns):
        matrix[..., at] = column
    return matrix.reshape(int(np.prod(shape)), len(columns)), shape


def state_columns(model: _native.Model, matrix: Floats) -> Columns:
    """The other way round."""
    return {
        name: np.array(labels, dtype=object)[column.astype(int)] if labels else column.astype(dtype)
        for (name, dtype, labels), column in zip(model.states(), matrix.T, strict=True)
    }


def action_columns(model: _native.Model, matrix: Floats) -> Columns:
    """A column for each action variable.

    A row of `matrix` has the number of the model's action, then its parameters and switches. NaN stands for
    what was not chosen, which a column of whole numbers or truth values cannot hold.
    """
    chosen = np.nan_to_num(matrix[:, 0], nan=-1).astype(int)
    settings = [*map(_settings, model.action_names()), {}]
    names = dict.fromkeys(name for setting in settings for name in setting)
    columns: Columns = {}
    for name in names:
        entries = [setting.get(name, "noop" if name == "action" else None) for setting in settings[:-1]]
        columns[name] = np.array([*entries, None], dtype=object)[chosen]
    for (name, dtype), column in zip(model.choices(), matrix.T[1:], strict=True):
        add_column(columns, name, column if np.isnan(column).any() else column.astype(dtype))
    return columns


def add_column(columns: Columns, name: str, column: NDArray[Any]) -> None:
    """A column that has the name of an earlier one moves that to the name with an underscore after it."""
    if name in columns:
        add_column(columns, f"{name}_", columns.pop(name))
    columns[name] = column


def _settings(action: str) -> dict[str, str | int]:
    """Splits a name such as `gear=low+open`. What does not set a variable goes under "action"."""
    parts = [] if action == "noop" else action.split("+")
    plain = "+".join(part for part in parts if "=" not in part)
    settings: dict[str, str | int] = {"action": plain} if plain else {}
    for name, value in (part.split("=", 1) for part in parts if "=" in part):
        settings[name] = int(value) if value.removeprefix("-").isdecimal() else value
    return settings


def _numbers(name: str, labels: Sequence[str], values: Any) -> Floats:
    if labels:
        return _positions(name, labels, np.asarray(values, dtype=str))
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` must be numbers or truth values: {error}") from None


def _positions(name: str, labels: Sequence[str], values: NDArray[np.str_]) -> Floats:
    # RDDL's labels start with `@`, which may be left out.
    positions = {label.removeprefix("@"): at for at, label in enumerate(labels)}
    positions |= {label: at for at, label in enumerate(labels)}
    spellings = np.array(sorted(positions))
    found = np.searchsorted(spellings, values).clip(max=len(spellings) - 1)
    if (is_unknown := np.asarray(spellings[found] != values)).any():
        raise InputError(f"`{name}` is `{values[is_unknown][0]}`, but must be one of {listed(labels)}")
    return np.asarray(np.array([positions[spelling] for spelling in spellings], dtype=float)[found])
