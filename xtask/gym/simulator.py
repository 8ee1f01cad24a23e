"""A saved solution's policy in pyRDDLGym's simulator, by way of the Python package's agent."""

import warnings
from pathlib import Path

from pyRDDLGym import RDDLEnv

import basdp


def agent(solution: str, env: RDDLEnv) -> basdp.gym.Agent:
    """The agent for a solution file. Its caveats were shown when it was solved."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", basdp.Warning)
        return basdp.gym.Agent(basdp.load(solution), env)


def play(solution: str, domain: Path, instance: Path | None = None, *, episodes: int) -> list[float]:
    """The return of each episode. An action that the simulator finds illegal is an error."""
    rules = {"enforce_action_constraints": True, "enforce_action_count_non_bool": False}
    env = RDDLEnv(str(domain), instance and str(instance), **rules)
    player = agent(solution, env)
    return [float(player.evaluate(env, seed=seed)["mean"]) for seed in range(episodes)]
