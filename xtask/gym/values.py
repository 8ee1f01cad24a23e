"""Values and actions agree with expectimax on pyRDDLGym's simulator."""

import math
from collections.abc import Iterator

import random_model
from command import ROOT, Basdp
from expectimax import Expectimax
from pyRDDLGym.core.debug.exception import RDDLInvalidObjectError, RDDLTypeError
from simulator import agent

SAMPLES = ROOT / "crates/hmdp-formats/tests/samples/rddl"
RANDOM_MODELS = 200


def agree(a: float, b: float, tolerance: float = 1e-9) -> bool:
    return math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance)


def stated_values() -> Iterator[tuple[str, str, float]]:
    """The models of the Rust tests, each with its name and the value that those tests expect."""
    for path in sorted(SAMPLES.glob("*.rddl")):
        text = path.read_text()
        if text.startswith("// Optimal value: "):
            yield path.name, text, float(text.split()[3])
    scaffold = (SAMPLES / "expressions.rddl").read_text()
    for line in (SAMPLES / "expressions.txt").read_text().splitlines()[1:]:
        value, expression = line.split(" <- ")
        yield expression, scaffold.replace("EXPRESSION", expression), float(value)


def disagreement(basdp: Basdp, text: str, oracle: Expectimax) -> str | None:
    """What is wrong with basdp's value or first action, if anything."""
    path, steps, optimum = basdp.folder / "random.rddl", oracle.env.horizon, oracle.optimum()
    path.write_text(text)
    try:
        value = float(basdp.solve(path, *["--count-real-actions"] * oracle.count_real_actions)["initial_value"])
    except RuntimeError as refusal:
        # It may refuse a model in which nothing is legal.
        return None if optimum == -math.inf and "condition" in str(refusal) else str(refusal)
    if not agree(value, optimum):
        return f"the value is {value}, not {optimum}"
    if optimum == -math.inf or oracle.env.done:
        return None
    action = agent(basdp.solution, oracle.env).sample_action(oracle.initial_state)
    earned = oracle.quality(oracle.initial, action, steps)
    return None if agree(earned, optimum, 1e-6) else f"{action} earns {earned}, not {optimum}"


def check(basdp: Basdp) -> Iterator[tuple[bool, str]]:
    stated = list(stated_values())
    wrong = [name for name, text, value in stated if not agree(Expectimax(text).optimum(), value)]
    yield not wrong, f"{len(stated)} values that the Rust tests expect; pyRDDLGym differs on: {wrong or 'none'}"

    agreed = 0
    for seed in range(RANDOM_MODELS):
        text = random_model.model(seed)
        try:
            oracle = Expectimax(text, count_real_actions=seed % 3 == 0)
            oracle.optimum()
        except (RDDLTypeError, RDDLInvalidObjectError):
            continue  # The missing brackets made it ill-typed.
        if fault := disagreement(basdp, text, oracle):
            yield False, f"{fault}\n{text}"
        agreed += not fault
    yield agreed > RANDOM_MODELS / 2, f"{agreed} random models have pyRDDLGym's optimal value and action"
