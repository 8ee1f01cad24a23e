"""Plays a basdp policy in pyRDDLGym's simulator.

    pip install pyRDDLGym
    basdp solve domain.rddl instance.rddl --out solution.json
    python play_in_gym.py solution.json domain.rddl instance.rddl
"""

import csv
import io
import statistics
import subprocess
import sys
from typing import Any

from pyRDDLGym import RDDLEnv

Fluents = dict[str, Any]


def gym_name(name: str) -> str:
    """pyRDDLGym writes `link(a,b)` as `link___a__b`."""
    return name.replace("(", "___").replace(",", "__").replace(")", "").replace("@", "")


def rddl_name(name: str) -> str:
    """The other way round."""
    fluent, _, objects = name.partition("___")
    return f"{fluent}({objects.replace('__', ',')})" if objects else fluent


def ask(basdp: str, solution: str, steps_to_go: int, states: list[Fluents]) -> list[dict[str, str]]:
    """A row of `basdp eval` for each state: its value, error bound, action and parameters."""
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(map(rddl_name, states[0]))
    for state in states:
        writer.writerow(value if isinstance(value, str) else float(value) for value in state.values())
    command = [basdp, "eval", solution, "--stage", str(steps_to_go), "--states", "-"]
    answers = subprocess.run(command, input=table.getvalue(), capture_output=True, text=True)
    if answers.returncode != 0:
        raise RuntimeError(answers.stderr)
    return list(csv.DictReader(io.StringIO(answers.stdout)))


def gym_action(env: RDDLEnv, row: dict[str, str]) -> Fluents:
    """Reads an action such as `open(v1)+gear=@low`, and the real action fluents in their columns."""
    kinds = env.sampler.grounded_action_ranges
    action: Fluents = {name: False for name, kind in kinds.items() if kind == "bool"}
    for part in row["action"].split("+"):
        name, _, value = gym_name(part).partition("=")
        if name in kinds:
            enumerated = kinds[name] not in ("bool", "int")
            action[name] = env.model.object_to_index[value] if enumerated else int(value or 1)
    reals = {gym_name(name): value for name, value in row.items() if kinds.get(gym_name(name)) == "real"}
    return action | {name: float(value) for name, value in reals.items() if value}


def play(basdp: str, solution: str, domain: str, instance: str | None = None, episodes: int = 200) -> list[float]:
    """The return of each episode. They advance together, so that one call of basdp serves a step of all."""
    first = RDDLEnv(domain, instance)
    rules = {"enforce_action_constraints": True, "enforce_action_count_non_bool": False}
    envs = [RDDLEnv(first.model, None, **rules) for _ in range(episodes)]
    for seed, env in enumerate(envs):
        env.reset(seed=seed)
    returns = dict.fromkeys(envs, 0.0)
    for step in range(first.horizon):
        envs = [env for env in envs if not env.done]
        if not envs:
            break
        rows = ask(basdp, solution, first.horizon - step, [env.state for env in envs])
        for env, row in zip(envs, rows):
            _, reward, *_ = env.step(gym_action(env, row))
            returns[env] += first.discount**step * reward
    return list(returns.values())


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    earned = play("basdp", *sys.argv[1:])
    print(f"mean return {statistics.mean(earned):.6g} ± {statistics.stdev(earned) / len(earned) ** 0.5:.2g}")
