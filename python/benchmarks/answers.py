"""Times the answers for arrays of states. `cargo xtask bench-python` runs it."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import basdp

STATES = 1_000_000
# An action is worked out from the next stage's value, which takes far longer than looking a value up.
STATES_FOR_ACTIONS = 10_000
STAGE = 40


def seasonal_shop() -> basdp.Solution:
    """A year of weekly orders with a fixed cost, and a market that is slow or brisk."""
    shop = basdp.Builder(horizon=52)
    stock = shop.state("stock", start=0)
    market = shop.state("market", start="slow", kind=["slow", "brisk"])
    order = shop.action("order", 0, 400)
    season = shop.by_step(100 + 40 * np.cos(np.arange(52) * 2 * np.pi / 52))
    surprise = shop.random("surprise", np.random.default_rng(0).normal(0, 20, 30))
    left = stock + order - season - surprise - market.map({"slow": 0, "brisk": 30})
    shop.next(stock, left)
    shop.next(
        market,
        basdp.where(shop.random("change", {True: 0.2, False: 0.8}) ^ (market == "slow"), "slow", "brisk"),
    )
    shop.reward(-200 * (order > 0) - basdp.maximum(left, -9 * left))
    return shop.build().solve(gap="0.1%")


def best_seconds(ask: Callable[[Any, int], object], count: int) -> float:
    """The least processor time of three runs."""
    random = np.random.default_rng(0)
    states = {"stock": random.uniform(0, 300, count), "market": random.choice(["slow", "brisk"], count)}
    times = []
    for _ in range(3):
        start = time.process_time()
        ask(states, STAGE)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    """Prints a table."""
    solution = seasonal_shop()
    print("| method | states | seconds |\n| --- | ---: | ---: |")
    for ask, count in [
        (solution.value, STATES),
        (solution.bracket, STATES),
        (solution.action, STATES_FOR_ACTIONS),
    ]:
        print(f"| `{ask.__name__}` | {count:,} | {best_seconds(ask, count):.2f} |")


if __name__ == "__main__":
    main()
