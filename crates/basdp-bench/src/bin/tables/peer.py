"""Solves an RDDL model with pyRDDLGym-symbolic, and prints its time, size and values as JSON."""

import argparse
import contextlib
import csv
import json
import re
import sys

from pyRDDLGym.core.grounder import RDDLGrounder
from pyRDDLGym.core.parser.parser import RDDLParser
from pyRDDLGym.core.parser.reader import RDDLReader
from pyRDDLGym_symbolic.core.model import RDDLModelXADD
from pyRDDLGym_symbolic.mdp.mdp_parser import MDPParser
from pyRDDLGym_symbolic.solver.vi import ValueIteration


def value_at(model: RDDLModelXADD, diagram: int, state: dict[str, str]) -> float:
    """The diagram's value at a state whose fluents are named as in RDDL."""
    booleans, reals = {}, {}
    for written, text in state.items():
        fluent, _, objects = written.rstrip(")").partition("(")
        grounded = fluent + ("___" + objects.replace(",", "__") if objects else "")
        if text in ("true", "false"):
            booleans[model.ns[grounded]] = text == "true"
        else:
            reals[model.ns[grounded]] = float(text)
    return float(model.context.evaluate(diagram, booleans, reals, primitive_type=True))


def solve(options: argparse.Namespace) -> dict[str, object]:
    parser = RDDLParser(None, False)
    parser.build(debug=False)
    # pyRDDLGym's parser refuses these two sections when they are empty.
    text = re.sub(r"\b(types|objects)\s*\{\s*\}\s*;", "", RDDLReader(*options.model).rddltxt)
    grounded = RDDLGrounder(parser.parse(text)).ground()
    model = RDDLModelXADD(grounded, reparam=False)
    model.compile()
    # A count, since given "pos-inf" it would try every size of joint action up to a billion.
    mdp = MDPParser().parse(model, model.discount, grounded.max_allowed_actions, is_linear=True)
    stages = ValueIteration(mdp=mdp, max_iter=options.horizon, perform_reduce_lp=options.prune).solve()

    diagram = stages["value_dd"][-1]
    nodes: set[object] = set()
    model.context.get_exist_node(diagram).collect_nodes(nodes)
    with open(options.states, newline="") as states:
        values = [value_at(model, diagram, state) for state in csv.DictReader(states)]
    return {
        "seconds": sum(stages["time"]),
        "nodes": len(nodes),
        # As text, since JSON has no infinity.
        "values": [repr(value) for value in values],
    }


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("model", nargs="+", help="a domain and its instance, or one file with both")
    arguments.add_argument("--horizon", type=int, required=True)
    arguments.add_argument("--states", required=True, help="CSV of the states to give values at")
    arguments.add_argument("--prune", action=argparse.BooleanOptionalAction, help="drop infeasible paths")
    options = arguments.parse_args()
    with contextlib.redirect_stdout(sys.stderr):
        result = solve(options)
    print(json.dumps(result))


if __name__ == "__main__":
    main()
