"""Writing a model as Python expressions."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _draws, _options
from ._errors import InputError, listed
from ._expression import Expression, Kind, Operand, alike, condition, lift, number, relabelled
from ._model import Model
from ._native import Draft


class Builder:
    """Collects the variables, the dynamics and the reward of a model.

    At each step the policy sees the state and chooses every action. Then the random values are drawn, the
    reward is earned, and the state moves on. The solver maximises the expected sum of rewards, so a cost is a
    negative reward.

    Args:
        horizon: The number of steps, or "inf".
        discount: What a reward is worth for each step that it lies ahead, from 0 to 1.
        name: A title for pictures and the report.
    """

    __module__ = "basdp"

    def __init__(self, horizon: _options.Horizon, *, discount: float = 1.0, name: str = "") -> None:
        self._horizon = _options.horizon(horizon)
        self._draft = Draft(name, _options.non_negative("discount", discount))
        self._names: set[str] = set()
        self._states: dict[str, Expression] = {}
        self._starts: dict[str, float] = {}
        self._with_next: set[str] = set()

    def state(
        self,
        name: str,
        low: float | None = None,
        high: float | None = None,
        *,
        start: float | str | None = None,
        kind: type | Sequence[str] = float,
    ) -> Expression:
        """Declares a state variable, which needs a `next` value.

        Args:
            name: What states, errors and the policy call it.
            low, high: The range in which answers are wanted at the first step; by default, `start` alone.
                Later steps have answers wherever that can lead. The range does not hold the variable in:
                for that, use `basdp.clip` or `require`. A solve to a `gap` covers only the start.
            start: Its value at the first step. Give every state variable one, or none.
            kind: `float`, `int`, `bool`, or a list of labels.
        """
        own_kind = self._check_declaration(name, kind, low, high)
        first = None if start is None else _start(name, start, own_kind)
        if isinstance(own_kind, tuple):
            rule = self._draft.labelled_state(name, own_kind)
        elif own_kind is bool:
            rule = self._draft.boolean_state(name)
        else:
            ends = (first, first) if low is None and high is None else (low, high)
            rule = self._draft.numeric_state(name, *_range(name, *ends, ", or a `start`"), own_kind is int)
        if first is not None:
            self._starts[name] = first
        self._names.add(name)
        self._states[name] = Expression(self._draft, rule, own_kind, name)
        return self._states[name]

    def action(
        self,
        name: str,
        low: float | None = None,
        high: float | None = None,
        *,
        kind: type | Sequence[str] = float,
    ) -> Expression:
        """Declares something that the policy chooses at each step, before that step's draws are known.

        Args:
            name: What the policy calls it.
            low, high: The least and the most that a number may be. For limits that vary, add `require`.
            kind: `float`, `int`, `bool`, or a list of labels.
        """
        own_kind = self._check_declaration(name, kind, low, high)
        if isinstance(own_kind, tuple):
            # The model has an action for each label, with a name such as `gear=low`.
            if bad := [word for word in (name, *own_kind) if re.search(r"[+=]|^-?\d+$", word)]:
                raise InputError(f"{listed(bad)}: a labelled action cannot have `+`, `=` or a bare number")
            rule = self._draft.labelled_action(name, own_kind)
        elif own_kind is bool:
            rule = self._draft.boolean_action(name)
        else:
            rule = self._draft.numeric_action(name, *_range(name, low, high), own_kind is int)
        self._names.add(name)
        return Expression(self._draft, rule, own_kind, name)

    def random(self, name: str, distribution: Any) -> Expression:
        """Declares a value that is drawn anew at each step, independently of all others.

        Args:
            name: What errors call it.
            distribution: A frozen distribution of `scipy.stats`; a dict from values to probabilities; or a
                list or array of past observations, which are equally likely. Values may be numbers, labels,
                or True and False. A parameter or a probability may be an array with an entry for each step,
                or an expression with finitely many values.
        """
        self._check_name(name)
        try:
            value = self._own(_draws.draw(name, distribution, self.by_step))
        except InputError as error:
            raise InputError(f"in the distribution of `{name}`: {error}") from None
        self._names.add(name)
        return Expression(self._draft, value._rule, value._kind, name)

    def by_step(self, values: Iterable[Operand]) -> Expression:
        """Data that change with the step: the first value at the start, the next a step later, and so on."""
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError("`by_step` takes a list or an array, with a value for each step")
        entries = alike([self._own(value) for value in values])
        if self._horizon is None:
            raise InputError("data by step need a finite horizon")
        if len(entries) < max(self._horizon, 1):
            raise InputError(
                f"the data by step have {len(entries)} values, but the horizon is {self._horizon}"
            )
        rule = self._draft.by_step([entry._rule for entry in entries])
        return Expression(self._draft, rule, entries[0]._kind, f"by_step([{entries[0]}, ...])")

    def next(self, state: Expression, value: Operand) -> None:
        """Gives a state variable's value at the next step."""
        name, value = repr(state), self._own(value)
        if self._states.get(name) is not state:
            raise InputError(f"`{name}` is not a state variable; this builder has {listed(self._states)}")
        if name in self._with_next:
            raise InputError(f"`{name}` has its next value already")
        if isinstance(state._kind, tuple):
            value = relabelled(value, state._kind, name)
        elif state._kind is bool:
            value = condition(value)
        elif number(value)._kind is float and state._kind is int:
            raise InputError(f"`{name}` is an int, but its next value `{value}` need not be whole")
        self._draft.next(name, value._rule)
        self._with_next.add(name)

    def reward(self, value: Operand) -> None:
        """Adds to what each step earns. It may read the state, the actions and the draws."""
        self._draft.reward(number(self._own(value))._rule)

    def final_reward(self, value: Operand) -> None:
        """Adds to what the state after the last step earns, such as the worth of what is left."""
        self._draft.final_reward(number(self._own(value))._rule)

    def require(self, test: Operand, description: str | None = None) -> None:
        """Allows only the actions for which a condition holds, whatever is then drawn.

        A state where no action is allowed has the value -inf, and `description` is given as the reason.
        """
        test = condition(self._own(test))
        self._draft.require(description or repr(test), test._rule)

    def build(self) -> Model:
        """Checks the model, and returns it. The builder can still be added to, and built again."""
        if missing := [name for name in self._states if name not in self._with_next]:
            raise InputError(f"no next value is given for {listed(missing)}: use `Builder.next`")
        if self._starts and (missing := [name for name in self._states if name not in self._starts]):
            raise InputError(f"no `start` is given for {listed(missing)}, though the other states have one")
        return Model(self._draft.build(self._horizon, self._starts))

    def _own(self, value: Operand) -> Expression:
        value = lift(value)
        if value._draft not in (None, self._draft):
            raise InputError(f"`{value}` belongs to another builder")
        return value

    def _check_name(self, name: str) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a variable's first argument is its name, as text, not {name!r}")
        if name in self._names:
            raise InputError(f"the name `{name}` is declared twice")

    def _check_declaration(self, name: str, kind: Any, low: float | None, high: float | None) -> Kind:
        self._check_name(name)
        if kind is float or kind is int:
            return float if kind is float else int
        if low is not None or high is not None:
            raise InputError(f"`{name}` is not a number, so it takes no range")
        if kind is bool:
            return bool
        labels = tuple(kind) if isinstance(kind, Iterable) and not isinstance(kind, str) else ()
        if (
            not labels
            or not all(isinstance(label, str) for label in labels)
            or len(set(labels)) < len(labels)
        ):
            raise InputError(f"the kind of `{name}` must be float, int, bool or a list of distinct strings")
        return tuple(map(str, labels))


def _range(name: str, low: float | None, high: float | None, alternative: str = "") -> tuple[float, float]:
    if not isinstance(low, numbers.Real) or not isinstance(high, numbers.Real):
        raise InputError(
            f"`{name}` needs plain numbers for both `low` and `high`{alternative}; "
            "a limit that varies goes in `Builder.require`"
        )
    if not math.isfinite(high - low) or low > high:
        raise InputError(f"the range of `{name}`, {low} to {high}, must be finite and not empty")
    return float(low), float(high)


def _start(name: str, start: Any, kind: Kind) -> float:
    """The number that a first value is held as."""
    if isinstance(kind, tuple):
        if isinstance(start, str) and start in kind:
            return kind.index(start)
        expected = f"one of {listed(kind)}"
    elif kind is bool:
        if isinstance(start, numbers.Real | np.bool_) and start in (0, 1):
            return float(start)
        expected = "True or False"
    elif isinstance(start, bool | np.bool_):
        expected = "a number; for True or False, add `kind=bool`"
    elif isinstance(start, numbers.Real) and math.isfinite(start) and (kind is float or start % 1 == 0):
        return float(start)
    else:
        expected = "a finite number" if kind is float else "a whole number"
    raise InputError(f"the start of `{name}` is {start!r}, but must be {expected}")
