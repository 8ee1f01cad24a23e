"""The policy earns its value in pyRDDLGym's simulator."""

import statistics
from collections.abc import Iterator

from command import ARCHIVE, ROOT, Basdp
from simulator import play

BUNDLED = ROOT / "crates/hmdp-formats/models"
IPPC = ARCHIVE / "competitions/IPPC2011"

# The files, the options of `solve`, and the number of episodes.
MODELS = [
    ([BUNDLED / "rover1d.rddl"], [], 2),
    ([BUNDLED / "rover2d.rddl"], [], 2),
    ([BUNDLED / "inventory2.rddl"], [], 500),
    ([BUNDLED / "inventory.rddl"], [], 500),
    ([ROOT / "examples/reservoirs.rddl"], [], 500),
    ([ROOT / "examples/reservoirs.rddl"], ["--max-error", "2"], 500),
    ([IPPC / "Navigation/MDP/domain.rddl", IPPC / "Navigation/MDP/instance1.rddl"], [], 200),
    ([IPPC / "SysAdmin/MDP/domain.rddl", IPPC / "SysAdmin/MDP/instance1.rddl"], [], 100),
]


# The optimal values of these instances over 40 steps, to six decimals.
OPTIMA = {"Navigation": -9.566935, "SysAdmin": 342.680464}


def check(basdp: Basdp) -> Iterator[tuple[bool, str]]:
    for files, options, episodes in MODELS:
        solved = basdp.solve(*files, *options)
        value, last = solved["initial_value"], solved["stages"][-1]
        returns = play(basdp.solution, *files, episodes=episodes)
        mean, error = statistics.mean(returns), statistics.stdev(returns) / episodes**0.5
        # The value is within one bound of the optimum, and the policy within two. Each step may give up a
        # little more, to keep clear of thresholds.
        allowance = 3 * last["error_bound"] + last["horizon"] * 1e-6 * max(1, abs(value))
        name = " ".join([files[0].stem if len(files) == 1 else files[0].parts[-3], *options])
        outcome = f"{name}: value {value:.6f}, mean of {episodes} episodes {mean:.6f} ± {error:.2g}"
        yield abs(mean - value) <= 4 * error + allowance, outcome
        if name in OPTIMA:
            yield abs(value - OPTIMA[name]) <= 1e-6, f"{name}: the known optimum is {OPTIMA[name]}"
