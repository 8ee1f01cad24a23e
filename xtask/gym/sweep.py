"""Each domain of rddlrepository is accepted, or refused for something other than its syntax."""

from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from command import ARCHIVE, Basdp

# Words of a refusal, and what to call it. The first that match count.
CAUSES = {
    "observation": "partially observed",
    "distribution": "a distribution with infinitely many outcomes",
    "linear": "not piecewise linear",
    "limit": "past a limit",
}


def verdict(basdp: Basdp, domain: Path) -> tuple[bool, str]:
    instance = min(domain.parent.glob("instance*.rddl"), key=lambda path: (path.stat().st_size, path.name))
    done = basdp.run("check", domain, instance)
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
            groups[outcome].append(domain.parent.relative_to(ARCHIVE).as_posix().removeprefix("competitions/"))
    for (passed, outcome), names in sorted(groups.items()):
        yield passed, f"{len(names)} of {len(domains)} {outcome}: {' '.join(names)}"
    yield (True, "accepted") in groups, f"{len(domains)} domains were tried"
