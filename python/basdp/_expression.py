"""Expressions over a model's variables, and their operators."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias

import numpy as np

from ._errors import InputError, listed
from ._native import Draft, Rule

Operand: TypeAlias = "Expression | float | str | np.number[Any] | np.bool_"
# The values that an expression takes. Labels are held as their positions, and truth as 1 or 0.
Kind: TypeAlias = "type[bool] | type[int] | type[float] | tuple[str, ...]"

_LONGEST_TEXT = 160
# How tightly the outermost operator of an expression's text binds.
_COMPARISON, _LOGIC, _SUM, _PRODUCT, _ATOM = range(5)
# By numpy's names.
_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "bitwise_and": operator.and_,
    "bitwise_or": operator.or_,
    "bitwise_xor": operator.xor,
}


class Expression:
    """A quantity that depends on a model's variables. `Builder` makes the first ones.

    - Numbers take `+`, `-`, comparisons, `abs`, `round`, `math.floor` and `math.ceil`. They take `*` and `/`
      by anything with finitely many values, such as a number, a condition, or data by step.
    - Conditions take `&`, `|`, `^` and `~`, and count as 1 or 0.
    - Labels take `==`, `!=` and `map`.
    - `x ** 2` and other powers may be added to a reward.
    """

    __module__ = "basdp"
    __slots__ = ("_binding", "_draft", "_kind", "_rule", "_text")
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, draft: Draft | None, rule: Rule, kind: Kind, text: str, binding: int = _ATOM) -> None:
        if len(text) > _LONGEST_TEXT:
            text = f"{text[: _LONGEST_TEXT // 2]} ... {text[-_LONGEST_TEXT // 3 :]}"
        self._draft, self._rule, self._kind, self._text, self._binding = draft, rule, kind, text, binding

    def map(self, table: Mapping[Any, Operand]) -> Expression:
        """The entry of `table` for this label or truth value, as in `market.map({"low": 20, "high": 50})`."""
        keys = (False, True) if self._kind is bool else self._kind
        if not isinstance(keys, tuple):
            raise InputError(f"`{self}` is a number, so it has no labels to map: use `basdp.where`")
        table = dict(table)
        if set(table) != set(keys):
            raise InputError(f"the table for `{self}` has {listed(table)}, but must have {listed(keys)}")
        values = alike([lift(table[key]) for key in keys])
        rule = self._rule.pick([value._rule for value in values])
        return derived([self, *values], rule, values[0]._kind, f"{self._within(_ATOM)}.map(...)")

    def __repr__(self) -> str:
        return self._text

    def __bool__(self) -> NoReturn:
        raise InputError(
            f"`{self}` depends on the model's variables, so Python cannot decide it. Use "
            "`basdp.where(condition, a, b)` for `if`; `basdp.maximum` and `basdp.minimum` for `max` and "
            "`min`; and `&`, `|` and `~` for `and`, `or`, `not` and chains such as `0 < x < 5`"
        )

    def __float__(self) -> NoReturn:
        raise InputError(f"`{self}` depends on the model's variables, so it cannot stand for a plain number")

    def _within(self, binding: int) -> str:
        return self._text if self._binding >= binding else f"({self._text})"

    def __add__(self, other: Operand) -> Expression:
        return _arithmetic(self, "+", other, Rule.add, _SUM)

    def __radd__(self, other: Operand) -> Expression:
        return lift(other) + self

    def __sub__(self, other: Operand) -> Expression:
        return _arithmetic(self, "-", other, Rule.subtract, _SUM)

    def __rsub__(self, other: Operand) -> Expression:
        return lift(other) - self

    def __mul__(self, other: Operand) -> Expression:
        return _arithmetic(self, "*", other, Rule.multiply, _PRODUCT)

    def __rmul__(self, other: Operand) -> Expression:
        return lift(other) * self

    def __truediv__(self, other: Operand) -> Expression:
        return _arithmetic(self, "/", other, Rule.divide, _PRODUCT)

    def __rtruediv__(self, other: Operand) -> Expression:
        return lift(other) / self

    def __pow__(self, power: Operand) -> Expression:
        base, exponent = number(self), number(power)
        text = f"{base._within(_ATOM)} ** {exponent._within(_ATOM)}"
        return derived([base, exponent], base._rule.power(exponent._rule), float, text, _PRODUCT)

    def __floor__(self) -> Expression:
        return applied("floor", self, Rule.floor, int)

    def __ceil__(self) -> Expression:
        return applied("ceil", self, Rule.ceil, int)

    def __round__(self) -> Expression:
        return applied("round", self, Rule.round, int)

    def __pos__(self) -> Expression:
        return number(self)

    def __neg__(self) -> Expression:
        negated = 0 - self
        return derived([self], negated._rule, negated._kind, f"-{self._within(_ATOM)}", _PRODUCT)

    def __abs__(self) -> Expression:
        return applied("abs", self, Rule.abs, self._kind)

    def __lt__(self, other: Operand) -> Expression:
        return _comparison(number(self), "<", number(other), Rule.below)

    def __le__(self, other: Operand) -> Expression:
        return _comparison(number(self), "<=", number(other), Rule.at_most)

    def __gt__(self, other: Operand) -> Expression:
        return _comparison(number(self), ">", number(other), lambda a, b: b.below(a))

    def __ge__(self, other: Operand) -> Expression:
        return _comparison(number(self), ">=", number(other), lambda a, b: b.at_most(a))

    def __eq__(self, other: Operand) -> Expression:  # type: ignore[override]
        return _comparison(self, "==", _comparable(other, self), Rule.equals)

    def __ne__(self, other: Operand) -> Expression:  # type: ignore[override]
        return _comparison(self, "!=", _comparable(other, self), _differs)

    def __invert__(self) -> Expression:
        return derived([self], condition(self)._rule.negation(), bool, f"~{self._within(_ATOM)}")

    def __and__(self, other: Operand) -> Expression:
        return _logic(self, "&", other, Rule.both)

    def __or__(self, other: Operand) -> Expression:
        return _logic(self, "|", other, Rule.either)

    def __xor__(self, other: Operand) -> Expression:
        return _logic(self, "^", other, _differs)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __array_ufunc__(self, function: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        """What numpy calls for its functions, and for an operator with one of its numbers on the left."""
        if function.__name__ not in _OPERATORS or method != "__call__" or options:
            raise InputError(
                f"numpy's `{function.__name__}` cannot take `{self}`: use basdp's own `maximum`, `minimum`, "
                "`abs`, `sqrt`, `exp` or `log`"
            )
        # numpy hands its numbers to a comparison as arrays with no axes.
        plain = (x.item() if isinstance(x, np.ndarray) and not x.ndim else x for x in operands)
        return _OPERATORS[function.__name__](*map(lift, plain))


def lift(value: Operand) -> Expression:
    """An expression, or the one for a plain number, truth value or label."""
    if isinstance(value, Expression):
        return value
    if isinstance(value, str):
        return Expression(None, Rule(0), (str(value),), repr(str(value)))
    if isinstance(value, bool | np.bool_):
        return Expression(None, Rule(float(value)), bool, str(value))
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return Expression(None, Rule(float(value)), int if float(value).is_integer() else float, str(value))
    if isinstance(value, numbers.Real):
        raise InputError("NaN cannot be part of a model: is a value missing from the data?")
    if np.ndim(value) > 0:
        raise InputError("a list or an array is no single number: for data by step, use `Builder.by_step`")
    hint = ": for a draw from it, use `Builder.random`" if hasattr(value, "rvs") else ""
    raise InputError(f"a {type(value).__name__} is not a number, a label or an expression{hint}")


def number(value: Operand) -> Expression:
    """Refuses a label."""
    value = lift(value)
    if isinstance(value._kind, tuple):
        raise InputError(f"`{value}` is a label, not a number: compare it with `==`, or use its `map`")
    return value


def condition(value: Operand) -> Expression:
    """Refuses all but true or false."""
    value = lift(value)
    if value._kind is not bool:
        raise InputError(f"`{value}` is not a condition, such as `x > 0` or `(x > 0) & (y > 0)`")
    return value


def relabelled(value: Expression, labels: tuple[str, ...], owner: object) -> Expression:
    """The same label, held as its position in `labels`, which are those of `owner`."""
    if value._kind == labels:
        return value
    if not isinstance(value._kind, tuple):
        raise InputError(f"`{value}` is not a label, but `{owner}` is one of {listed(labels)}")
    if unknown := [label for label in value._kind if label not in labels]:
        raise InputError(f"`{owner}` is one of {listed(labels)}, and cannot be {listed(unknown)}")
    rule = value._rule.pick([Rule(labels.index(label)) for label in value._kind])
    return derived([value], rule, labels, value._text, value._binding)


def alike(values: Sequence[Expression]) -> list[Expression]:
    """Alternatives, all given the narrowest kind that holds each of them."""
    kinds = [value._kind for value in values]
    labels = tuple(dict.fromkeys(label for kind in kinds if isinstance(kind, tuple) for label in kind))
    if labels:
        return [relabelled(value, labels, "another alternative") for value in values]
    kind = float if float in kinds else int if int in kinds else bool
    return [derived([value], value._rule, kind, value._text, value._binding) for value in values]


def derived(
    parts: Sequence[Expression], rule: Rule, kind: Kind, text: str, binding: int = _ATOM
) -> Expression:
    """An expression that is made from `parts`, which must be of one model."""
    drafts = {part._draft for part in parts} - {None}
    if len(drafts) > 1:
        raise InputError(f"`{text}` mixes the variables of different builders")
    return Expression(next(iter(drafts), None), rule, kind, text, binding)


def applied(name: str, argument: Operand, function: Callable[[Rule], Rule], kind: Kind) -> Expression:
    """A function of one number."""
    argument = number(argument)
    return derived([argument], function(argument._rule), kind, f"{name}({argument})")


def _differs(a: Rule, b: Rule) -> Rule:
    return a.equals(b).negation()


def _comparable(value: Operand, other: Expression) -> Expression:
    if isinstance(other._kind, tuple):
        return relabelled(lift(value), other._kind, other)
    return number(value)


def _arithmetic(
    left: Operand, sign: str, right: Operand, operation: Callable[[Rule, Rule], Rule], binding: int
) -> Expression:
    a, b = number(left), number(right)
    text = f"{a._within(binding)} {sign} {b._within(binding + 1)}"
    kind = float if sign == "/" or float in (a._kind, b._kind) else int
    return derived([a, b], operation(a._rule, b._rule), kind, text, binding)


def _comparison(a: Expression, sign: str, b: Expression, test: Callable[[Rule, Rule], Rule]) -> Expression:
    text = f"{a._within(_SUM)} {sign} {b._within(_SUM)}"
    return derived([a, b], test(a._rule, b._rule), bool, text, _COMPARISON)


def _logic(left: Operand, sign: str, right: Operand, operation: Callable[[Rule, Rule], Rule]) -> Expression:
    a, b = condition(left), condition(right)
    text = f"{a._within(_SUM)} {sign} {b._within(_SUM)}"
    return derived([a, b], operation(a._rule, b._rule), bool, text, _LOGIC)
