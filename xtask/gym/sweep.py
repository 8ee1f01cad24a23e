"""Each domain of rddlrepository is accepted, or refused for something other than its syntax.

The hybrid ones that are accepted are then solved to a gap of 1%, or of 1, for up to 10 s.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from command import ARCHIVE, Basdp

# Words of a refusal, and what to call it. The first that match count.
CAUSES = {
    "observation": "partially observed",
    "linear": "not piecewise linear",
    "distribution": "a distribution that is not supported",
    "limit": "past a limit",
}
GAP = ["--gap", "1%", "--gap", "1", "--threads", "1", "--time-limit", "10", "--memory-limit", "1G", "--json"]


def smallest_instance(domain: Path) -> Path:
    return min(domain.parent.glob("instance*.rddl"), key=lambda path: (path.stat().st_size, path.name))


def name_of(domain: Path) -> str:
    return domain.parent.relative_to(ARCHIVE).as_posix().removeprefix("competitions/")


def is_hybrid(domain: Path) -> bool:
    return re.search(r"(state|action)-fluent\s*,\s*real", domain.read_text(errors="replace")) is not None


def bracket(basdp: Basdp, domain: Path) -> tuple[bool, str]:
    instance = smallest_instance(domain)
    done, name = (basdp.run("solve", domain, instance, *GAP), f"{name_of(domain)} {instance.stem}")
    solved = json.loads(done.stdout or "{}")
    if solved.get("lower") is None:
        cause = next((line for line in done.stderr.splitlines() if line.startswith("error")), "no bracket in time")
        return done.returncode in (2, 3), f"{name}: exit {done.returncode}, {cause}"
    return (True, f"{name}: from {solved['lower']} to {solved['upper']}, stop {solved['stop']}")


def verdict(basdp: Basdp, domain: Path) -> tuple[bool, str]:
    done = basdp.run("check", domain, smallest_instance(domain), "--from-start")
    if done.returncode == 0:
        return True, "accepted"
    message = next((line for line in done.stderr.splitlines() if line.startswith("error")), done.stderr)
    if done.returncode != 2 or "syntax" in message:
        return False, f"exit {done.returncode}, {message}"
    return True, "refused, " + next((cause for word, cause in CAUSES.items() if word in message), "other")


def check(basdp: Basdp) -> Iterator[tuple[bool, str]]:
    domains, groups = sorted(ARCHIVE.rglob("domain.rddl")), defaultdict(list)
    with ThreadPoolExecutor(2) as pool:
        for domain, outcome in zip(domains, pool.map(lambda domain: verdict(basdp, domain), domains)):
            groups[outcome].append(domain)
    for (passed, outcome), members in sorted(groups.items()):
        yield (passed, f"{len(members)} of {len(domains)} {outcome}: {' '.join(map(name_of, members))}")
    yield (True, "accepted") in groups, f"{len(domains)} domains were tried"
    yield from (bracket(basdp, domain) for domain in groups[True, "accepted"] if is_hybrid(domain))
