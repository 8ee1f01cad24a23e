"""Under true distributions, the policy's mean return in pyRDDLGym lies in its bracket."""

import re
import statistics
from collections.abc import Iterator
from pathlib import Path

from command import ARCHIVE, Basdp
from simulator import play

RESERVOIR = ARCHIVE / "competitions/IPPC2023/Reservoir"


def check(basdp: Basdp) -> Iterator[tuple[bool, str]]:
    # From the competition's own start almost nothing can go wrong, so it is also played from a dry one.
    dry, text = basdp.folder / "dry.rddl", (RESERVOIR / "instance1.rddl").read_text()
    dry.write_text(re.sub(r"(rlevel\(\w+\)) = [\d.]+", r"\1 = 20.0", text))
    models = [
        ("Reservoir", [RESERVOIR / "domain.rddl", RESERVOIR / "instance1.rddl"], "1", 30),
        ("Reservoir, dry", [RESERVOIR / "domain.rddl", dry], "2%", 100),
        ("Poisson inventory", [Path(__file__).with_name("poisson.rddl")], "0.1%", 1000),
    ]
    for name, files, gap, episodes in models:
        solved = basdp.solve(*files, "--gap", gap)
        lower, upper = solved["lower"], solved["upper"]
        returns = play(basdp.solution, *files, episodes=episodes)
        mean, error = (statistics.mean(returns), statistics.stdev(returns) / episodes**0.5)
        # Each step may give up a little, to keep clear of thresholds.
        room = 4 * error + solved["horizon"] * 1e-6 * max(1, abs(lower))
        played = f"mean of {episodes} episodes {mean:.6g} ± {error:.2g}"
        yield lower - room <= mean <= upper + room, f"{name}: from {lower:.6g} to {upper:.6g}, {played}"
