"""A user's program, which `cargo xtask install-check` runs against each fresh install.

Its argument is an RDDL file with a domain and an instance.
"""

import subprocess
import sys
from importlib import resources
from pathlib import Path

import numpy as np
import pyRDDLGym
import scipy.stats

import basdp

assert Path(basdp.__file__).is_relative_to(sys.prefix), "this is not the installed package"
assert all((resources.files("basdp") / name).is_file() for name in ("py.typed", "_native.pyi"))

shop = basdp.Builder(horizon=52)
stock = shop.state("stock", start=0)
order = shop.action("order", 0, 400)
season = shop.by_step(100 + 40 * np.cos(np.arange(52) * 2 * np.pi / 52))
left = stock + order - season - shop.random("surprise", scipy.stats.norm(0, 20))
shop.next(stock, left)
shop.reward(-200 * (order > 0) - basdp.maximum(left, -9 * left))
solution = shop.build().solve(gap="0.1%")

assert 0 <= solution.upper - solution.lower <= 0.001 * abs(solution.upper)
assert solution.value({"stock": np.linspace(0, 100, 500)}, stage=40).shape == (500,)
assert 140 < solution.action({"stock": 0.0})["order"] <= 400
solution.save("shop.json")
assert basdp.load("shop.json").lower == solution.lower
subprocess.run([sys.executable, "-m", "basdp", "eval", "shop.json", "stock=0"], check=True)

domain, marker, instance = Path(sys.argv[1]).read_text().partition("\nnon-fluents ")
Path("domain.rddl").write_text(domain)
Path("instance.rddl").write_text(marker + instance)
solution = basdp.read("domain.rddl", "instance.rddl").solve(gap=1)
env = pyRDDLGym.make("domain.rddl", "instance.rddl")
played = basdp.gym.Agent(solution, env).evaluate(env, episodes=100, seed=0)
assert abs(played["mean"] - solution.lower) <= 1 + 4 * played["std"] / 100**0.5
