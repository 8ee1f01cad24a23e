"""Optimal policies for decisions over time under uncertainty, with a guaranteed bound.

Write a model with `Builder`, or `read` one from RDDL. `Model.solve` gives a `Solution`.

>>> import basdp
>>> shop = basdp.Builder(horizon=3)
>>> stock = shop.state("stock", start=0)
>>> order = shop.action("order", 0, 50)
>>> sold = basdp.minimum(stock + order, shop.random("demand", {10: 0.5, 30: 0.5}))
>>> shop.next(stock, stock + order - sold)
>>> shop.reward(3 * sold - order)
>>> solution = shop.build().solve()
>>> solution.value(), solution.action()
(110.0, {'order': 30.0})
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._builder import Builder
from ._errors import InputError
from ._errors import Warning as Warning
from ._expression import Expression
from ._functions import abs as abs
from ._functions import clip, exp, log, maximum, minimum, sqrt, where
from ._model import Model, read
from ._native import __version__ as __version__
from ._picture import Picture
from ._solution import Episodes, Solution, load

if TYPE_CHECKING:
    from . import gym as gym

# `abs` and `Warning` are left out, so that `import *` does not hide the built-in ones.
__all__ = [
    "Builder",
    "Episodes",
    "Expression",
    "InputError",
    "Model",
    "Picture",
    "Solution",
    "clip",
    "exp",
    "load",
    "log",
    "maximum",
    "minimum",
    "read",
    "sqrt",
    "where",
]


def __getattr__(name: str) -> ModuleType:
    """Imports `basdp.gym` when it is first used, since pyRDDLGym is optional and slow to load."""
    if name == "gym":
        return importlib.import_module(".gym", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
