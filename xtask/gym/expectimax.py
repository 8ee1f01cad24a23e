"""Exact optimal values of a small model, from pyRDDLGym's own parser and simulator."""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from pyRDDLGym import RDDLEnv
from pyRDDLGym.core.compiler.model import RDDLLiftedModel
from pyRDDLGym.core.parser.expr import Expression
from pyRDDLGym.core.parser.parser import RDDLlex, RDDLParser
from pyRDDLGym.core.simulator import RDDLSimulator

Fluents = dict[str, Any]

# The values tried for each numeric action fluent. A model's preconditions must allow no others.
TRIED = {"int": range(-2, 4), "real": (-1.0, 0.0, 0.5, 2.0)}


class ScriptedSimulator(RDDLSimulator):
    """Takes the outcome of each draw from `script`, so that every outcome of a step can be visited."""

    script: list[int]
    choices: list[int]
    probability: float

    def outcomes(self, fluents: Fluents, action: Fluents) -> Iterator[tuple[float, float, Fluents, Fluents]]:
        """The probability, the reward, and the next state as tensors and as ground fluents."""
        self.script = []
        while True:
            self.subs, self.choices, self.probability = dict(fluents), [], 1.0
            state, reward, _ = self.step(action)
            yield self.probability, reward, self.subs, state
            while self.script and self.script[-1] == self.choices[len(self.script) - 1] - 1:
                self.script.pop()
            if not self.script:
                return
            self.script[-1] += 1

    def _draw(self, weights: np.ndarray) -> np.ndarray:
        drawn = np.zeros(weights.shape[:-1], dtype=np.int64)
        for index in np.ndindex(drawn.shape):
            possible = np.flatnonzero(weights[index])
            if len(self.choices) == len(self.script):
                self.script.append(0)
            drawn[index] = possible[self.script[len(self.choices)]]
            self.choices.append(len(possible))
            self.probability *= weights[index][drawn[index]] / weights[index].sum()
        return drawn

    def _sample_bernoulli(self, expr: Expression, subs: Fluents) -> np.ndarray:
        chance = np.asarray(self._sample(expr.args[0], subs), dtype=float)
        self._check_range(chance, 0, 1, "Bernoulli p", expr)
        return self._draw(np.stack([1 - chance, chance], axis=-1)) == 1

    def _sample_discrete_helper(self, pdf: np.ndarray, unnorm: bool, expr: Expression) -> np.ndarray:
        super()._sample_discrete_helper(pdf, unnorm, expr)
        return self._draw(pdf)


@cache
def parser() -> RDDLParser:
    """Building one takes far longer than using it."""
    built = RDDLParser()
    built.build()
    return built


class Expectimax:
    """Tries every action and every outcome."""

    def __init__(self, text: str, count_real_actions: bool = False) -> None:
        parser().lexer = RDDLlex()
        parser().lexer.build()
        self.env = RDDLEnv(RDDLLiftedModel(parser().parse(text)), None, backend=ScriptedSimulator)
        self.simulator: ScriptedSimulator = self.env.sampler
        self.initial_state, _ = self.env.reset()
        self.initial: Fluents = dict(self.simulator.subs)
        self.count_real_actions = count_real_actions
        self.known: dict[tuple[Any, ...], float] = {}
        kinds = self.simulator.grounded_action_ranges
        objects = {kind: range(len(names)) for kind, names in self.env.model.type_to_objects.items()}
        values = {"bool": (False, True), **TRIED, **objects}
        joint = itertools.product(*(values[kind] for kind in kinds.values()))
        self.actions = [dict(zip(kinds, choice)) for choice in joint]

    def quality(self, fluents: Fluents, action: Fluents, steps: int) -> float:
        """The value of taking `action` and then the best ones; -inf if it is not allowed."""
        simulator, model = self.simulator, self.env.model
        action = simulator.prepare_actions_for_sim(action)
        counted = [name for name, kind in model.action_ranges.items() if self.count_real_actions or kind == "bool"]
        changed = sum(np.count_nonzero(action[name] != simulator.noop_actions[name]) for name in counted)
        simulator.subs = dict(fluents)
        if changed > model.max_allowed_actions or not simulator.check_action_preconditions(action, silent=True):
            return -np.inf
        return sum(
            probability * (reward + model.discount * self.value(after, steps - 1))
            for probability, reward, after, _ in list(simulator.outcomes(fluents, action))
        )

    def value(self, fluents: Fluents, steps: int) -> float:
        """The optimal value with `steps` steps to go."""
        if steps == 0:
            return 0.0
        key = (steps, *(np.asarray(fluents[name], dtype=float).tobytes() for name in self.env.model.state_fluents))
        if key not in self.known:
            self.simulator.subs = dict(fluents)
            ended = self.simulator.check_terminal_states()
            self.known[key] = 0.0 if ended else max(self.quality(fluents, one, steps) for one in self.actions)
        return self.known[key]

    def optimum(self) -> float:
        """The optimal value of the instance."""
        return self.value(self.initial, self.env.horizon)
