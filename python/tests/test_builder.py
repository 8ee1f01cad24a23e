"""Each kind of variable, held to a value that is worked out by hand or by plain recursion."""

import functools
import math

import pytest

import basdp


def test_the_shop_has_the_value_of_its_cmdp_file(shop):
    assert shop.lower == shop.upper == pytest.approx(418.071875)
    assert shop.value({"busy": True}, stage=1) == pytest.approx(0.8 * 180 + 0.2 * 40 - 65)


def test_every_kind_of_state_and_action_agrees_with_recursion():
    prices, demands = {"low": 2, "high": 5}, [1, 3, 2, 4]
    moves = {"low": {"low": 0.75, "high": 0.25}, "high": {"high": 0.5, "low": 0.5}}

    @functools.cache
    def best(step, stock, market, was_open):
        if step == len(demands):
            return 0.5 * stock
        qualities = [-math.inf]
        for make in range(4):
            for shift, capacity, wage in [("off", 0, 0), ("day", 2, 1), ("night", 3, 2.5)]:
                for is_open in (False, True):
                    sold = is_open * min(stock + make, demands[step])
                    left = stock + make - sold
                    if make <= capacity and left <= 4:
                        later = sum(p * best(step + 1, left, to, is_open) for to, p in moves[market].items())
                        cost = wage + 0.3 * make + 1.5 * (is_open and not was_open) + 0.1 * (shift == "night")
                        qualities.append(prices[market] * sold - cost + 0.9 * later)
        return max(qualities)

    plant = basdp.Builder(horizon=4, discount=0.9)
    stock = plant.state("stock", 0, 4, start=1, kind=int)
    market = plant.state("market", start="high", kind=["low", "high"])
    was_open = plant.state("was_open", start=False, kind=bool)
    make = plant.action("make", 0, 3, kind=int)
    shift = plant.action("shift", kind=["off", "day", "night"])
    is_open = plant.action("open", kind=bool)
    sold = is_open * basdp.minimum(stock + make, plant.by_step(demands))
    plant.next(stock, stock + make - sold)
    plant.next(market, market.map({now: plant.random(f"after {now}", moves[now]) for now in moves}))
    plant.next(was_open, is_open)
    plant.require(make <= shift.map({"off": 0, "day": 2, "night": 3}))
    plant.require(stock + make - sold <= 4)
    plant.reward(market.map(prices) * sold - shift.map({"off": 0, "day": 1, "night": 2.5}))
    plant.reward(-0.3 * make - 1.5 * (is_open & ~was_open) - 0.1 * (shift == "night"))
    plant.final_reward(0.5 * stock)
    solution = plant.build().solve()

    for step in range(4):
        for state in [(0, "low", False), (2, "high", True), (4, "low", True)]:
            asked = dict(zip(["stock", "market", "was_open"], state, strict=True))
            assert solution.value(asked, stage=4 - step) == pytest.approx(best(step, *state))
    last = solution.action({"stock": 1, "market": "high", "was_open": True}, stage=1)
    assert last == {"make": 3, "shift": "night", "open": True}
    assert (type(last["make"]), type(last["open"])) == (int, bool)


def test_an_infinite_horizon_sums_a_geometric_series():
    model = basdp.Builder(horizon="inf", discount=0.5)
    x = model.state("x", 0, 8, start=8)
    model.next(x, x / 2)
    model.reward(x)
    assert model.build().solve().value() == pytest.approx(8 / (1 - 0.25), abs=1e-4)
    assert model.build().solve(horizon=2).value() == 10


def test_a_model_describes_itself(shop_model):
    assert "stock in 0..100" in repr(shop_model)
    assert "units in 0..100" in repr(shop_model)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda b, x, a: b.state("stock", 0, 1), "`stock` is declared twice"),
        (lambda b, x, a: b.state("y"), "`y` needs plain numbers.*or a `start`"),
        (lambda b, x, a: b.state("y", 2, 1), "range of `y`"),
        (lambda b, x, a: b.state("y", start=0.5, kind=int), "whole number"),
        (lambda b, x, a: b.state("y", start=True), "kind=bool"),
        (lambda b, x, a: b.state("y", start="c", kind=["a", "b"]), "one of `a`, `b`"),
        (lambda b, x, a: b.state("y", kind="int"), "kind of `y`"),
        (lambda b, x, a: b.state("y", start=0), "no next value is given for `y`"),
        (lambda b, x, a: b.next(b.state("y", 0, 1), 0), "no `start` is given for `y`"),
        (lambda b, x, a: b.action("b", 0, math.inf), "range of `b`"),
        (lambda b, x, a: b.action("b", 0, x), "require"),
        (lambda b, x, a: b.action("b", 0.2, 0.8, kind=int), "`b`.*no whole number"),
        (lambda b, x, a: b.action("b", kind=["x+y", "z"]), "`x\\+y`"),
        (lambda b, x, a: b.next(a, 1), "`order` is not a state variable"),
        (lambda b, x, a: b.next(x, 1), "already"),
        (lambda b, x, a: b.next(b.state("n", start=0, kind=int), a), "`order` need not be whole"),
        (lambda b, x, a: b.by_step([1, 2]), "2 values, but the horizon is 3"),
        (lambda b, x, a: b.reward(x * a), "reward.*(stock.*order|order.*stock)"),
        (lambda b, x, a: b.require(x * a < 1), "requirement `stock \\* order < 1`"),
        (lambda b, x, a: b.next(b.state("y", start=0), x**2), "next value of `y`"),
        (lambda b, x, a: b.final_reward(a), "final reward.*`order`"),
        (lambda b, x, a: b.require(x), "`stock` is not a condition"),
        (lambda b, x, a: b.reward(basdp.Builder(1).state("z", 0, 1)), "another builder"),
    ],
)
def test_a_faulty_model_is_refused_by_name(mistake, message):
    builder = basdp.Builder(horizon=3)
    stock, order = builder.state("stock", 0, 9, start=0), builder.action("order", 0, 5)
    builder.next(stock, stock + order)
    with pytest.raises(basdp.InputError, match=message):
        mistake(builder, stock, order)
        builder.build()
