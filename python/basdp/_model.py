"""A model, read from files or built, and its solve."""

import os
from collections.abc import Sequence
from typing import Literal

from . import _native, _options, _progress
from ._errors import InputError, warn
from ._solution import Solution


class Model:
    """A model that is ready to solve, from `Builder.build` or `read`. Printing it describes it."""

    __module__ = "basdp"

    def __init__(self, native: _native.Model) -> None:
        self._native = native

    def solve(
        self,
        *,
        gap: float | str | Sequence[float | str] | None = None,
        max_error: float | None = None,
        epsilon: float | None = None,
        rel_epsilon: float | None = None,
        side: Literal["both", "lower", "upper"] = "both",
        merge: Literal["auto", "pairs", "capped-pairs"] = "auto",
        from_start: bool = False,
        start: _options.Values | None = None,
        horizon: _options.Horizon | None = None,
        bound: _options.Ranges | None = None,
        time_limit: float | None = None,
        memory_limit: int | str | None = None,
        threads: int | None = None,
        lp: Literal["auto", "highs"] = "auto",
        out: str | os.PathLike[str] | None = None,
        progress: bool | None = None,
    ) -> Solution:
        """Finds the best policy: exactly, unless one of the first four keywords allows an error.

        A limit or Ctrl-C ends the solve with a warning, and returns the best answer so far: see
        `Solution.stop`. Other Python threads run meanwhile.

        Args:
            gap: Solves until the value at the start is bracketed this closely: an amount such as 5, a share
                such as "1%", or a list of both to stop at the first that is met. It implies `from_start`.
            max_error: The most error at any state.
            epsilon: The most error that each stage adds.
            rel_epsilon: The same, as a fraction of the stage's largest value.
            side: With one of those three, where the values may lie from the true ones.
            merge: How diagrams are compressed. "pairs" is the paper's algorithm.
            from_start: Answers only at the states that the start can lead to, which is often far quicker.
            start: New values for variables of the initial state.
            horizon: A number of steps in place of the model's, or "inf".
            bound: New ranges for state variables or actions, such as `{"stock": (0, 100)}`.
            time_limit: In seconds.
            memory_limit: For the whole process, in bytes or such as "2GB". By default, what is free.
            threads: By default, one for each core.
            lp: "highs" sends all geometry to HiGHS, if the package was built with it.
            out: Saves the solution there. The path is checked before the solve.
            progress: Whether to show it. By default it is shown in a terminal or a notebook.
        """
        errors = {"max_error": max_error, "epsilon": epsilon, "rel_epsilon": rel_epsilon}
        allowed = [(name, _options.non_negative(name, x)) for name, x in errors.items() if x is not None]
        if len(allowed) + (gap is not None) > 1:
            raise InputError("give only one of `gap`, `max_error`, `epsilon` and `rel_epsilon`")
        if out is not None:
            _native.check_output(out)
        model, remarks = self._native.changed(_changes(horizon, start, bound, from_start or gap is not None))
        for remark in remarks:
            warn(remark)
        run = _native.Run(
            model,
            gaps=None if gap is None else _options.gaps(gap),
            error=allowed[0] if allowed else None,
            side=str(side),
            merge=str(merge),
            lp=str(lp),
            time_limit=None if time_limit is None else _options.non_negative("time_limit", time_limit),
            memory_limit=None if memory_limit is None else str(memory_limit),
            threads=0 if threads is None else _options.count("threads", threads, 1),
        )
        solved = _progress.finish(run, progress)
        if out is not None and not (solved.is_empty() and os.path.exists(out)):
            solved.save(out)
        for remark in [*solved.caveats(), *solved.why_illegal()]:
            warn(remark)
        return Solution(solved)

    def __repr__(self) -> str:
        return "\n".join(f"{heading:<10}{text}" for heading, text in self._native.describe() if text)


def read(
    *files: str | os.PathLike[str],
    instance: str | None = None,
    horizon: _options.Horizon | None = None,
    start: _options.Values | None = None,
    bound: _options.Ranges | None = None,
    from_start: bool = False,
    noise_points: int | None = None,
    count_real_actions: bool = False,
) -> Model:
    """Reads an RDDL domain and its instance, in one file or two, or a `.cmdp` file.

    Args:
        files: Their paths.
        instance: Which instance to take, where the files have several.
        horizon, start, bound, from_start: As for `Model.solve`, which can still change them.
        noise_points: Replaces each continuous draw with this many weighted points. Bounds are then for that
            model, not for the one in the files.
        count_real_actions: Counts real actions in `max-nondef-actions`, as pyRDDLGym does.
    """
    native, remarks = _native.Model.read(
        list(files),
        _changes(horizon, start, bound, from_start),
        instance=instance,
        noise_points=None if noise_points is None else _options.count("noise_points", noise_points, 1),
        count_real_actions=bool(count_real_actions),
    )
    for remark in remarks:
        warn(remark)
    return Model(native)


def _changes(
    horizon: _options.Horizon | None,
    start: _options.Values | None,
    bound: _options.Ranges | None,
    from_start: bool,
) -> _native.Changes:
    steps = None if horizon is None else _options.horizon(horizon)
    return _native.Changes(
        steps=steps,
        is_endless=horizon is not None and steps is None,
        start=_options.values("start", start),
        bounds=_options.ranges("bound", bound),
        from_start=bool(from_start),
    )
