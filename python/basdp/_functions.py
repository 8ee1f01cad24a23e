"""Functions of expressions, named as numpy's are."""

import builtins
import functools
from collections.abc import Callable, Sequence

from ._expression import Expression, Operand, alike, applied, condition, derived, lift, number
from ._native import Rule


def where(test: Operand, yes: Operand, no: Operand) -> Expression:
    """`yes` where the condition `test` holds, and `no` elsewhere: numbers, conditions or labels."""
    test, (yes, no) = condition(test), alike([lift(yes), lift(no)])
    rule = test._rule.select(yes._rule, no._rule)
    return derived([test, yes, no], rule, yes._kind, f"where({test}, {yes}, {no})")


def maximum(first: Operand, second: Operand, *others: Operand) -> Expression:
    """The largest of two or more numbers."""
    return _extreme("maximum", Rule.maximum, [first, second, *others])


def minimum(first: Operand, second: Operand, *others: Operand) -> Expression:
    """The smallest of two or more numbers."""
    return _extreme("minimum", Rule.minimum, [first, second, *others])


def clip(value: Operand, low: Operand, high: Operand) -> Expression:
    """`value` held between `low` and `high`, such as a level that can neither run dry nor overflow."""
    return minimum(maximum(value, low), high)


def abs(value: Operand) -> Expression:
    """The absolute value. Python's own `abs` does the same."""
    return builtins.abs(lift(value))


def sqrt(value: Operand) -> Expression:
    """The square root. Like any smooth curve it can only be added to a reward, and needs a `gap` to solve."""
    return applied("sqrt", value, Rule.sqrt, float)


def exp(value: Operand) -> Expression:
    """The exponential, for a reward: see `sqrt`."""
    return applied("exp", value, Rule.exp, float)


def log(value: Operand) -> Expression:
    """The natural logarithm, for a reward: see `sqrt`."""
    return applied("log", value, Rule.log, float)


def _extreme(name: str, better: Callable[[Rule, Rule], Rule], operands: Sequence[Operand]) -> Expression:
    values = alike([number(operand) for operand in operands])
    rule = functools.reduce(better, (value._rule for value in values))
    return derived(values, rule, values[0]._kind, f"{name}({', '.join(map(str, values))})")
