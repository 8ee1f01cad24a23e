"""Imports `ours.xadd` with xaddpy, prints its value at each state of `states.json`, and exports `theirs.xadd`."""

import json
from pathlib import Path

from symengine import Rational, Symbol, oo
from xaddpy import XADD
from xaddpy.utils.symengine import BooleanVar


def exact(value: float) -> Rational:
    """To SymEngine `0.0 <= 0` is false, so a state on a threshold cannot be given in floating point."""
    return Rational(*value.as_integer_ratio())


def main() -> None:
    context = XADD()
    root: int = context.import_xadd("ours.xadd")
    states: list[dict[str, float | bool]] = json.loads(Path("states.json").read_text())
    for state in states:
        booleans = {BooleanVar(Symbol(name)): value for name, value in state.items() if isinstance(value, bool)}
        reals = {Symbol(name): exact(value) for name, value in state.items() if not isinstance(value, bool)}
        value = context.evaluate(root, booleans, reals)
        print({oo: "inf", -oo: "-inf"}.get(value) or float(value))
    context.export_xadd(root, "theirs.xadd")


if __name__ == "__main__":
    main()
