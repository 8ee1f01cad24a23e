"""Plays a solution's policy in pyRDDLGym."""

from typing import Any

import numpy as np

from ._errors import InputError, listed
from ._solution import Solution

try:
    from pyRDDLGym.core.policy import BaseAgent
except ImportError as error:
    raise ImportError("basdp.gym needs pyRDDLGym: pip install pyRDDLGym") from error

__all__ = ["Agent"]


class Agent(BaseAgent):  # type: ignore[misc]
    """A pyRDDLGym agent that follows a solution of the same domain and instance.

    The best action depends on the steps that are left, so the agent counts them. `evaluate` resets the count
    for each episode; in a loop of your own, call `reset` along with the environment's.

    Args:
        solution: Solved for the environment's horizon or more, or for an infinite one.
        env: The environment, vectorized or not.
    """

    def __init__(self, solution: Solution, env: Any) -> None:
        self._solution, self._env, self._steps_taken = solution, env, 0
        self.use_tensor_obs = env.vectorized
        self._states = {_gym_name(name): (name, labels) for name, _, labels in solution._model.states()}
        self._kinds: dict[str, str] = env.sampler.grounded_action_ranges
        fluents = env.model.ground_vars_with_value(env.model.state_ranges)
        if foreign := [name for name in self._states if name not in fluents]:
            raise InputError(f"the solution is of another model: the environment has no {listed(foreign)}")
        self._is_stationary = solution._native.is_endless()
        if not self._is_stationary and solution.last_stage < env.horizon:
            raise InputError(
                f"the solution is for {solution.last_stage} steps, but the environment has {env.horizon}"
            )

    def reset(self) -> None:
        """Starts a new episode."""
        self._steps_taken = 0

    def sample_action(self, state: dict[str, Any]) -> dict[str, Any]:
        """The best action at the next step of the episode."""
        stage = None if self._is_stationary else self._env.horizon - self._steps_taken
        if stage == 0:
            raise InputError("the episode is over: call the agent's `reset` before the next one")
        action = self._fluents(self._solution.action(self._state(state), stage))
        self._steps_taken += 1
        return self._tensors(action) if self.use_tensor_obs else action

    def _state(self, observed: dict[str, Any]) -> dict[str, Any]:
        if self.use_tensor_obs:
            observed = self._env.model.ground_vars_with_values(observed)
        state = {}
        for fluent, (name, labels) in self._states.items():
            value = observed[fluent]
            state[name] = labels[int(value)] if labels and not isinstance(value, str) else value
        return state

    def _fluents(self, action: dict[str, Any]) -> dict[str, Any]:
        """Every action fluent, by pyRDDLGym's name and in its type."""
        fluents = dict(self._env.sampler.grounded_noop_actions)
        fluents |= {name: False for name, kind in self._kinds.items() if kind == "bool"}
        for name, value in action.items():
            fluent = _gym_name(name)
            if fluent not in self._kinds:
                fluents |= {part: True for part in _gym_name(value).split("+") if part != "noop"}
            elif value is not None and value == value:
                convert = {"bool": bool, "int": int, "real": float}.get(self._kinds[fluent], self._position)
                fluents[fluent] = convert(value)
        return fluents

    def _position(self, label: Any) -> int:
        return int(self._env.model.object_to_index[_gym_name(label)] if isinstance(label, str) else label)

    def _tensors(self, fluents: dict[str, Any]) -> dict[str, Any]:
        groundings = self._env.model.variable_groundings
        return {
            name: np.reshape([fluents[fluent] for fluent in groundings[name]], np.shape(default))
            for name, default in self._env.sampler.noop_actions.items()
        }


def _gym_name(name: str) -> str:
    """pyRDDLGym writes `link(a,@b)` as `link___a__b`."""
    return name.replace("(", "___").replace(",", "__").replace(")", "").replace("@", "")
