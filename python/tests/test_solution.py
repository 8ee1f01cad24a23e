"""What a solution answers, and in what shape."""

import pickle
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import basdp


def last_day(stock, busy):
    """The shop's value with one day to go. The best level is the stock itself, 20 or 60."""
    chance = np.where(busy, 0.8, 0.3)

    def earned(level):
        sold = chance * np.minimum(level, 60) + (1 - chance) * np.minimum(level, 20)
        return 3 * sold - 0.5 * (level - sold) - (level - stock) - 15 * (level > stock)

    return np.max([earned(np.maximum(stock, level)) for level in (0, 20, 60)], axis=0)


def test_arrays_broadcast(shop):
    stock, busy = np.linspace(0, 100, 41)[:, None], np.array([False, True])
    np.testing.assert_allclose(shop.value({"stock": stock, "busy": busy}, stage=1), last_day(stock, busy))
    assert shop.value({"stock": []}).shape == (0,)
    assert type(shop.value({"stock": np.float32(3)})) is float


def test_a_dataframe_may_have_other_columns(shop):
    table = pd.DataFrame({"site": ["Ayr", "Bath"], "busy": [True, False], "stock": [10, 70]}, index=[7, 3])
    np.testing.assert_allclose(shop.value(table, stage=1), last_day(table.stock, table.busy))
    np.testing.assert_allclose(shop.action(table, stage=1)["units"], [50, 0], atol=1e-4)
    assert shop.value(table.loc[7, ["stock", "busy"]], stage=1) == pytest.approx(87)
    with pytest.warns(basdp.Warning, match="no column for `busy`"):
        shop.value(table.drop(columns="busy"))


@pytest.mark.parametrize("options", [{"max_error": 20}, {"rel_epsilon": 0.02}, {"gap": "2%"}])
def test_the_bracket_holds_the_exact_value(shop_model, shop, options):
    rough, states = shop_model.solve(**options), {"stock": np.linspace(0, 40, 81), "busy": True}
    exact, (lower, upper) = shop.value(states, stage=5), rough.bracket(states, stage=5)
    assert np.all(lower - 1e-9 <= exact) and np.all(exact <= upper + 1e-9)
    assert np.all(abs(rough.value(states, stage=5) - exact) <= rough.error_bound(states, stage=5) + 1e-9)
    assert rough.lower - 1e-9 <= shop.value() <= rough.upper + 1e-9


def test_start_and_bound_change_a_built_model(shop_model, shop):
    moved = shop_model.solve(start={"stock": 12.5, "busy": True}, horizon=1)
    assert moved.lower == pytest.approx(last_day(12.5, True))
    assert shop_model.solve(bound={"units": (0, 0)}, horizon=1).value() == 30


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda s: s.value({"stok": 1}), "`stok` is not a state variable; the model has `stock`, `busy`"),
        (lambda s: s.value({"stock": [5, 500]}), "row 1: stock = 500 is outside 0..100"),
        (lambda s: s.value({"stock": np.nan}), "`stock` cannot take"),
        (lambda s: s.value({"stock": "many"}), "`stock` must be numbers"),
        (lambda s: s.value({"busy": 2}), "`busy` cannot take"),
        (lambda s: s.value({"stock": [1, 2], "busy": [0, 1, 1]}), "shapes"),
        (lambda s: s.value([1, 2]), "dict"),
        (lambda s: s.value(stage=8), "no stage 8"),
        (lambda s: s.value(stage=-1), "`stage` must be"),
        (lambda s: s.action(stage=0), "steps to go"),
        (lambda s: s.plot("unit"), "`unit`"),
        (lambda s: s.plot().save("policy.pdf"), ".svg or .png"),
        (lambda s: s.save("missing/shop.json"), "cannot write"),
        (lambda s: s.simulate(0), "`episodes` must be"),
        (lambda s: basdp.load("missing.json"), "cannot read missing.json"),
    ],
)
def test_a_bad_question_is_refused(shop, ask, message):
    with pytest.raises(basdp.InputError, match=message):
        ask(shop)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap": "1 percent"}, "`gap`"),
        ({"gap": 1, "max_error": 1}, "only one"),
        ({"max_error": -1}, "`max_error` must be"),
        ({"side": "below"}, "`side` must be one of"),
        ({"horizon": 2.5}, "`horizon` must be"),
        ({"memory_limit": 500}, "unit"),
        ({"start": {"stock": "x"}}, "`stock`"),
        ({"bound": {"stock": 5}}, "`bound` must be"),
        ({"out": "missing/shop.json"}, "cannot write"),
    ],
)
def test_a_bad_option_is_refused(shop_model, options, message):
    with pytest.raises(basdp.InputError, match=message):
        shop_model.solve(**options)


def test_a_state_out_of_reach_names_the_keyword_that_would_cover_it(shop_model):
    with pytest.raises(basdp.InputError, match="from_start=True"):
        shop_model.solve(from_start=True).value({"stock": 50})


def test_where_nothing_is_allowed_the_reason_is_given():
    model = basdp.Builder(horizon=1)
    level, release = model.state("level", 0, 10), model.action("release", 2, 5, kind=int)
    model.next(level, level - release)
    model.reward(release)
    model.require(release <= level, "the tank holds enough")
    solution = model.build().solve()
    assert solution.value({"level": 1}) == -np.inf
    with pytest.raises(basdp.InputError, match="the tank holds enough"):
        solution.action({"level": 1})
    with pytest.warns(basdp.Warning, match="row 1"):
        np.testing.assert_equal(solution.action({"level": [3.5, 1]})["release"], [3, np.nan])
    with pytest.raises(basdp.InputError, match="no initial state"):
        _ = solution.lower


def test_the_policy_reads_as_a_reorder_rule(shop):
    text = shop.policy_text(at={"busy": False}, digits=4)
    assert "19.41" in text and "units = 60 - stock" in text and "noop" not in text


def test_episodes_follow_the_dynamics_and_earn_the_value(shop):
    episodes = shop.simulate(400, seed=1)
    table = pd.DataFrame(episodes)
    assert list(table) == ["episode", "step", "stage", "stock", "busy", "units", "reward"]
    assert len(table) == 400 * 7 and (table.step + table.stage == 7).all() and table.busy.dtype == bool
    later = table.shift(-1)[table.step < 6]
    level = (table.stock + table.units)[table.step < 6]
    np.testing.assert_allclose(later.stock, np.maximum(level - np.where(later.busy, 60, 20), 0), atol=1e-9)
    assert table.groupby("episode").reward.sum().mean() == pytest.approx(episodes.mean)
    assert abs(episodes.mean - shop.value()) < 4 * episodes.std_error
    assert shop.simulate(400, seed=1).mean == episodes.mean != shop.simulate(400, seed=2).mean


def test_a_variable_keeps_its_name_among_the_episodes_own_columns():
    model = basdp.Builder(horizon=2)
    step = model.state("step", start=5)
    model.next(step, step + 2)
    episodes = model.build().solve().simulate(1)
    assert (list(episodes["step"]), list(episodes["step_"])) == ([5, 7], [0, 1])


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ({}, "60"),
        ({"what": "value", "at": {"busy": True}, "range": {"stock": (0, 50)}}, "stock"),
        ({"what": "units", "stage": 2}, "units"),
        ({"over_time": True}, "step"),
        ({"what": "episodes"}, "reward"),
    ],
)
def test_a_picture_is_svg_for_a_notebook(shop, arguments, word):
    assert word in "".join(ET.fromstring(shop.plot(**arguments)._repr_svg_()).itertext())


def test_pictures_and_the_report_are_written(shop):
    shop.plot().save("policy.png")
    shop.report(Path("shop.html"))
    assert Path("policy.png").read_bytes().startswith(b"\x89PNG")
    assert "stock" in Path("shop.html").read_text(encoding="utf-8")


def test_a_saved_or_pickled_solution_answers_as_it_did(shop_model):
    solution = shop_model.solve(gap=5, out="shop.json")
    states = {"stock": np.linspace(0, 40, 9)}
    for copy in (basdp.load("shop.json"), pickle.loads(pickle.dumps(solution))):
        assert (copy.lower, copy.upper, copy.stop) == (solution.lower, solution.upper, "gap")
        np.testing.assert_equal(copy.bracket(states, stage=3), solution.bracket(states, stage=3))
        np.testing.assert_equal(copy.action(states, stage=3), solution.action(states, stage=3))


def test_the_policy_text_is_for_the_same_step_as_the_action():
    model = basdp.Builder(2)
    x, u = model.state("x", 0, 10, start=5), model.action("u", 0, 1)
    model.next(x, x + u - model.random("d", {0: 0.5, 1: 0.5}))
    model.reward(model.by_step([1, -1]) * u)
    solution = model.build().solve(gap="1%")
    assert solution.action() == {"u": 1}
    assert solution.policy_text().endswith("u = 1")


def test_a_start_with_no_legal_policy_is_warned_of_with_its_rule():
    model = basdp.Builder(3)
    x = model.state("x", 0, 10, start=1)
    model.next(x, x - 1)
    model.require(x >= 0.5, "solvent")
    with pytest.warns(basdp.Warning, match="solvent"):
        assert model.build().solve().upper == -float("inf")
