"""Runs basdp, and knows where the models are."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rddlrepository

ROOT = Path(__file__).resolve().parents[2]
ARCHIVE = Path(rddlrepository.__file__).parent / "archive"


@dataclass
class Basdp:
    """The command, with a folder to work in."""

    path: str
    folder: Path

    @property
    def solution(self) -> str:
        """The file that `solve` writes."""
        return str(self.folder / "solution.json")

    def run(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.path, *arguments], capture_output=True, text=True, timeout=600)

    def solve(self, *arguments: str | Path) -> dict[str, Any]:
        done = self.run("solve", *arguments, "--json", "--out", self.solution)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        return json.loads(done.stdout)
