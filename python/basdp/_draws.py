"""Draws from what users have to hand: scipy's distributions, tables, and past observations.

scipy is never imported. A frozen distribution is known by its attributes.
"""

import math
import numbers
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError, listed
from ._expression import Expression, Operand, alike, derived, lift, number
from ._native import Rule

ByStep = Callable[[Any], Expression]

# Our name and parameters for each of scipy's families, from its scale and shapes. The location comes later.
_CONTINUOUS: dict[str, Callable[..., tuple[str, list[Operand]]]] = {
    "norm": lambda scale: ("normal", [0, scale]),
    "uniform": lambda scale: ("uniform", [0, scale]),
    "expon": lambda scale: ("exponential", [scale]),
    "gamma": lambda scale, a: ("gamma", [a, scale]),
    "erlang": lambda scale, a: ("gamma", [a, scale]),
    "weibull_min": lambda scale, c: ("weibull", [c, scale]),
    "laplace": lambda scale: ("laplace", [0, scale]),
    "triang": lambda scale, c: ("triangular", [0, c * scale, scale]),
    "beta": lambda _, a, b: ("beta", [a, b]),
    "lognorm": lambda _, s: ("log_normal", [0, s]),
}
# These take no scale of their own, so the draw is multiplied by it.
_UNSCALED = ("beta", "lognorm")
# These have the same parameters as ours.
_WHOLE = {"poisson": "poisson", "geom": "geometric", "nbinom": "negative_binomial", "binom": "binomial"}

_MOST_LISTED = 100_000
# Probabilities that were typed to six digits, such as thirds, add up to 1 within this.
_SUM_TOLERANCE = 1e-5


def draw(name: str, source: Any, by_step: ByStep) -> Expression:
    """A draw from any of the sources that `Builder.random` takes."""
    if isinstance(source, Mapping):
        return _from_table(name, {value: _parameter(chance, by_step) for value, chance in source.items()})
    if hasattr(source, "xk"):
        return _from_weights(name, dict(zip(source.xk, source.pk, strict=True)))
    if hasattr(source, "dist") and hasattr(source, "kwds"):
        return _from_frozen(name, source, by_step)
    if np.ndim(source) == 1:
        return _from_weights(name, Counter(np.asarray(source, dtype=object).tolist()))
    raise InputError(
        "expected a frozen distribution such as `scipy.stats.norm(100, 20)`, a dict from values to "
        f"probabilities, or a list of observations, but got a {type(source).__name__}"
    )


def _parameter(given: Any, by_step: ByStep) -> Expression | float:
    if isinstance(given, numbers.Real):
        return float(given)
    return number(given if isinstance(given, Expression) or not np.ndim(given) else by_step(given))


def _from_table(name: str, table: Mapping[Any, Expression | float]) -> Expression:
    plain = {value: chance for value, chance in table.items() if isinstance(chance, float)}
    if not all(chance >= 0 for chance in plain.values()):
        raise InputError("each probability must be 0 or more")
    if len(plain) < len(table):
        return _choice(name, table)
    if abs((total := math.fsum(plain.values())) - 1) > _SUM_TOLERANCE:
        raise InputError(f"the probabilities add up to {total:g}, not 1")
    return _from_weights(name, plain)


def _from_weights(name: str, weights: Mapping[Any, float]) -> Expression:
    if not weights:
        raise InputError("there are no values to draw from")
    if all(isinstance(value, str | bool | np.bool_) for value in weights):
        total = math.fsum(weights.values())
        return _choice(name, {value: weight / total for value, weight in weights.items()})
    for value in weights:
        if not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InputError(f"the values must all be finite numbers, or all be labels, but one is {value!r}")
    rule = Rule.draw(name, "table", [float(entry) for row in weights.items() for entry in row])
    return Expression(None, rule, float if any(value % 1 for value in weights) else int, name)


def _choice(name: str, table: Mapping[Any, Operand]) -> Expression:
    """One of a few values, with probabilities that may vary."""
    values, chances = alike([lift(value) for value in table]), [lift(chance) for chance in table.values()]
    rule = Rule.discrete(name, [(x._rule, chance._rule) for x, chance in zip(values, chances, strict=True)])
    return derived(chances, rule, values[0]._kind, name)


def _from_frozen(name: str, frozen: Any, by_step: ByStep) -> Expression:
    keys = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(keys, frozen.args, strict=False)) | frozen.kwds
    *shapes, location, scale = (_parameter(given[key], by_step) for key in keys)
    if not isinstance(given["scale"], Expression) and not np.all(np.greater_equal(given["scale"], 0)):
        raise InputError("the scale must be 0 or more")
    centred = _centred(name, frozen.dist, scale, shapes)
    return centred if isinstance(location, float) and location == 0 else centred + location


def _centred(name: str, family: Any, scale: Operand, shapes: list[Expression | float]) -> Expression:
    """A draw from one of scipy's families, at location 0."""
    if hasattr(family, "xk"):
        return _from_weights(name, dict(zip(family.xk, family.pk, strict=True)))
    # A user's own class may have any name.
    known = family.name if type(family).__module__.startswith("scipy.") else None
    if known in _CONTINUOUS:
        value = _from_family(name, *_CONTINUOUS[known](scale, *shapes), float)
        return value * scale if known in _UNSCALED else value
    if known in _WHOLE:
        return _from_family(name, _WHOLE[known], shapes, int)
    if known == "bernoulli":
        return _from_table(name, {False: 1 - shapes[0], True: shapes[0]})
    if hasattr(family, "pmf") and all(isinstance(shape, float) for shape in shapes):
        low, high = family.support(*shapes)
        if high - low <= _MOST_LISTED:
            values = np.arange(low, high + 1)
            return _from_weights(name, dict(zip(values, family.pmf(values, *shapes), strict=True)))
    raise InputError(
        f"`{family.name}` is not supported. There are "
        f"{listed([*_CONTINUOUS, *_WHOLE, 'bernoulli'])}, and any fixed distribution over finitely many "
        "whole numbers. A sample of another, such as its `rvs(100)`, can stand in for it"
    )


def _from_family(name: str, family: str, parameters: Sequence[Operand], kind: type[float]) -> Expression:
    plain = [float(parameter) for parameter in parameters if not isinstance(parameter, Expression)]
    if len(plain) == len(parameters):
        return Expression(None, Rule.draw(name, family, plain), kind, name)
    lifted = [lift(parameter) for parameter in parameters]
    return derived(lifted, Rule.draw_from(name, family, [each._rule for each in lifted]), kind, name)
