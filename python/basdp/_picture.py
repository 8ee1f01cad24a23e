"""A picture that a notebook shows, or that is saved."""

import os
from pathlib import Path

from . import _native
from ._errors import InputError


class Picture:
    """A plot. A notebook shows it as the result of a cell."""

    __module__ = "basdp"

    def __init__(self, native: _native.Picture) -> None:
        self._native = native

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as SVG or PNG, by the ending of the name."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".svg", ".png"):
            raise InputError(f"{os.fspath(path)} must end in .svg or .png")
        _native.write_file(path, self._repr_svg_().encode() if suffix == ".svg" else self._native.png())

    def _repr_svg_(self) -> str:
        return self._native.svg()

    def __repr__(self) -> str:
        return "<basdp.Picture: show it in a notebook, or call its save method>"
