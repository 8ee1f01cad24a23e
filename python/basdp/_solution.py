"""A solution, and the questions that it answers."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _columns, _native, _options
from ._errors import InputError, warn
from ._picture import Picture


class Episodes(dict[str, NDArray[Any]]):
    """Simulated episodes, as columns with a row for each step. `pandas.DataFrame(episodes)` makes a table.

    The columns are `episode` and `step`, both from 0; `stage`; the state before the step; the actions; and
    `reward`, before any discount. The last step's reward has the final reward in it.

    Attributes:
        mean: The mean over the episodes of the discounted sum of rewards.
        std_error: The standard error of that mean.
    """

    __module__ = "basdp"
    mean: float
    std_error: float


class Solution:
    """The value and the best action at every state covered, for every step. It can be pickled.

    The methods share two arguments:

    - `states` is a dict from names to values, or a DataFrame. Arrays broadcast against each other, and the
      answer has their shape. A variable that is left out has its value in the initial state.
    - `stage` is the number of steps to go: the horizon at the first step, which is the default, and 1 at the
      last.
    """

    __module__ = "basdp"

    def __init__(self, native: _native.Solution) -> None:
        self._native = native
        self._model = native.model()

    @property
    def lower(self) -> float:
        """The best value from the start is at least this. After a `gap` solve, the policy earns it."""
        return self._bracket()[0]

    @property
    def upper(self) -> float:
        """No policy earns more than this from the start, on average."""
        return self._bracket()[1]

    @property
    def stop(self) -> str:
        """Why the solve ended.

        It got there if this is "horizon", "converged" or "gap". Otherwise it is "time-limit", "memory-limit",
        "interrupted", "stalled" or "stage-cap".
        """
        return self._native.stop()

    @property
    def seconds(self) -> float:
        """The time that the solve took."""
        return self._native.seconds()

    @property
    def last_stage(self) -> int:
        """The most steps to go that it answers for: the horizon, unless the solve was stopped early."""
        return self._native.last_stage()

    def value(self, states: Any = None, stage: int | None = None) -> Any:
        """The best expected sum of rewards from each state, within `error_bound`; -inf if none is legal."""
        return self._numbers(self._native.values, states, stage)[0]

    def error_bound(self, states: Any = None, stage: int | None = None) -> Any:
        """The most by which `value` can be wrong at each state."""
        return self._numbers(self._native.error_bounds, states, stage)[0]

    def bracket(self, states: Any = None, stage: int | None = None) -> tuple[Any, Any]:
        """A lower and an upper bound on the true value at each state."""
        lower, upper = self._numbers(self._native.brackets, states, stage)
        return lower, upper

    def action(self, states: Any = None, stage: int | None = None) -> dict[str, Any]:
        """The best action at each state, as a dict with a value or an array for each action variable.

        The named actions of a `.cmdp` or RDDL model go under "action". Where nothing is allowed, a single
        state raises `InputError` with the reasons, and arrays warn and have NaN or None.
        """
        matrix, shape = _columns.state_matrix(self._model, states)
        choices = self._native.choices(matrix, _stage(stage))
        if len(stuck := np.flatnonzero(np.isnan(choices[:, 0]))):
            reasons = self._native.why_stuck(matrix[stuck[0]].tolist(), _stage(stage))
            if not shape:
                raise InputError(reasons)
            warn(f"{len(stuck)} of the states have no action; the first is row {stuck[0]}: {reasons}")
        columns = _columns.action_columns(self._model, choices)
        return {name: column.reshape(shape) if shape else column.item() for name, column in columns.items()}

    def policy_text(
        self,
        stage: int | None = None,
        *,
        at: _options.Values | None = None,
        range: _options.Ranges | None = None,
        over_time: bool = False,
        digits: int = 5,
    ) -> str:
        """The policy as rules, a line for each region of states, such as `stock < 20 : order = 60 - stock`.

        Args:
            stage: By default the first step, as for `action`. After a `gap`, that covers only the start.
            at: Holds variables at values.
            range: Shows only these ranges of variables.
            over_time: Gives the rules for each step from `stage` on.
            digits: The significant digits of each number.
        """
        view = self._view(stage, at, range, None, None, is_from_first_step=True)
        return view.policy_text(over_time, min(_options.count("digits", digits, 1), 17)).rstrip()

    def plot(
        self,
        what: str = "policy",
        stage: int | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        at: _options.Values | None = None,
        range: _options.Ranges | None = None,
        over_time: bool = False,
    ) -> Picture:
        """A picture, which shows in a notebook.

        Args:
            what: "policy", "value", the name of an action for its amount, or "episodes" for the course of
                each variable in simulation.
            stage: By default, the first that has more than the start to show.
            x, y: The variables on the axes. With `x` alone the picture is a curve.
            at: Holds other variables at values. By default they have the initial state's.
            range: The ranges of the axes.
            over_time: Draws the policy against the step, such as the reorder point by week.
        """
        view = self._view(stage, at, range, x, y, over_time or what == "episodes")
        return Picture(view.picture(str(what), over_time))

    def simulate(
        self, episodes: int = 1000, *, seed: int = 0, start: Any = None, stage: int | None = None
    ) -> Episodes:
        """Plays the policy on the model, with draws from its true distributions.

        Args:
            episodes: How many to play.
            seed: The same seed gives the same episodes.
            start: The state that they start in. By default, the initial state.
            stage: The number of steps that each has.
        """
        first, shape = _columns.state_matrix(self._model, start)
        if shape:
            raise InputError("`start` must be a single state")
        episodes, seed = _options.count("episodes", episodes, 1), _options.count("seed", seed)
        mean, error, steps = self._native.simulate(first[0].tolist(), _stage(stage), episodes, seed)
        places, states, choices, rewards = np.split(steps, [3, 3 + first.shape[1], -1], axis=1)
        played = Episodes(zip(("episode", "step", "stage"), places.T.astype(int), strict=True))
        own = _columns.state_columns(self._model, states) | _columns.action_columns(self._model, choices)
        for name, column in own.items():
            _columns.add_column(played, name, column)
        played["reward_" if "reward" in played else "reward"] = rewards[:, 0].copy()
        played.mean, played.std_error = mean, error
        return played

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML page, which works offline: the model, the value, the policy and episodes."""
        _native.check_output(path)
        html, caveats = self._native.report()
        _native.write_file(path, html.encode())
        for caveat in caveats:
            warn(caveat)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file that `basdp.load` and the `basdp` command read. It holds the model too."""
        self._native.save(path)

    def __reduce__(self) -> tuple[Callable[[bytes], "Solution"], tuple[bytes]]:
        return _unpickle, (self._native.to_bytes(),)

    def __repr__(self) -> str:
        bracket = self._native.bracket()
        value = f"value from {bracket[0]:.8g} to {bracket[1]:.8g}, " if bracket else ""
        return f"<basdp.Solution: {value}{self.last_stage} stages, stop={self.stop!r}>"

    def _bracket(self) -> tuple[float, float]:
        if bracket := self._native.bracket():
            return bracket
        if self._model.start() is None:
            raise InputError("the model has no initial state to bound the value of: use `bracket(states)`")
        return -np.inf, np.inf

    def _numbers(
        self, ask: Callable[[_columns.Floats, int | None], _columns.Floats], states: Any, stage: int | None
    ) -> list[Any]:
        matrix, shape = _columns.state_matrix(self._model, states)
        answers = ask(matrix, _stage(stage))
        return [column.reshape(shape) if shape else column.item() for column in answers.T]

    def _view(
        self,
        stage: int | None,
        at: _options.Values | None,
        ranges: _options.Ranges | None,
        x: str | None,
        y: str | None,
        is_from_first_step: bool,
    ) -> _native.View:
        stage = self.last_stage if stage is None and is_from_first_step else _stage(stage)
        return _native.View(
            self._native, stage, _options.values("at", at), _options.ranges("range", ranges), x, y
        )


def load(path: str | os.PathLike[str]) -> Solution:
    """Reads a solution that `Solution.save` or the `basdp` command wrote."""
    native = _native.Solution.load(path)
    for caveat in native.caveats():
        warn(caveat)
    return Solution(native)


def _unpickle(saved: bytes) -> Solution:
    """Pickles name this function, so it keeps its name and its module."""
    return Solution(_native.Solution.from_bytes(saved))


def _stage(stage: int | None) -> int | None:
    return None if stage is None else _options.count("stage", stage)
