"""How many instances of eight competition domains are solved exactly, from the start, in 10 s each."""

import json
from collections.abc import Iterator

from command import ARCHIVE, Basdp

DOMAINS = [
    "IPPC2011/Navigation",
    "IPPC2011/CrossingTraffic",
    "IPPC2011/SkillTeaching",
    "IPPC2014/TriangleTireworld",
    "IPPC2014/AcademicAdvising",
    "IPPC2011/GameOfLife",
    "IPPC2011/SysAdmin",
    "IPPC2011/Elevators",
]
OPTIONS = ["--from-start", "--threads", "1", "--time-limit", "10", "--memory-limit", "1G", "--json"]


def check(basdp: Basdp) -> Iterator[tuple[bool, str]]:
    total = 0
    for name in DOMAINS:
        folder, values, failures = ARCHIVE / "competitions" / name / "MDP", {}, 0
        # Instances grow with their numbers, so two failures in a row end a domain.
        for number in range(1, 11):
            done = basdp.run("solve", folder / "domain.rddl", folder / f"instance{number}.rddl", *OPTIONS)
            if done.returncode == 0:
                values[number], failures = json.loads(done.stdout)["initial_value"], 0
            elif done.returncode != 3:
                yield False, f"{name} {number}: exit {done.returncode}, {done.stderr}"
            elif (failures := failures + 1) == 2:
                break
        total += len(values)
        solved = ", ".join(f"{number} is {value:.6f}" for number, value in values.items())
        yield 1 in values, f"{name}: {solved}"
    yield total > 0, f"{total} of {10 * len(DOMAINS)} are solved"
