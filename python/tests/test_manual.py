"""The manual's programs run, print what it shows, and agree with dynamic programming on a table."""

import re

import numpy as np
import pytest
from scipy import stats


@pytest.fixture
def run(root, capsys):
    """Runs a page's Python blocks in order, and returns their variables.

    A `text` block shows what the block before it prints.
    """

    def run_page(page):
        variables, printed = {}, ""
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", (root / page).read_text(encoding="utf-8"), re.S | re.M)
        for language, text in blocks:
            if language == "python":
                exec(compile(text, page, "exec"), variables)
                printed = capsys.readouterr().out
            elif language == "text":
                assert printed.split() == text.split()
        return variables

    return run_page


def test_the_readme_brackets_the_value_on_a_fine_grid(run):
    page = run("README.md")
    # The grid holds each week's mean, and a Normal's weights at a spacing of 1 are exact to many digits.
    stock, surprise = np.arange(-800.0, 1601), np.arange(-160, 161)
    weights, value = stats.norm(0, 20).pdf(surprise), np.zeros_like(stock)
    for mean in reversed(page["means"]):
        after = value - np.maximum(stock, -9 * stock)
        level = np.interp(stock - mean, stock, np.convolve(np.pad(after, 160, "edge"), weights, "valid"))
        reach = np.lib.stride_tricks.sliding_window_view(np.pad(level, (0, 400), "edge"), 401)
        value = np.maximum(level, reach.max(axis=1) - 200)
    truth, solution = value[stock == 0].item(), page["solution"]
    assert solution.lower - 1 <= truth <= solution.upper + 1
    assert solution.upper - solution.lower <= 0.001 * abs(solution.upper)


def test_the_tutorial_has_the_value_of_its_model_file(run):
    assert run("docs/tutorial.md")["solution"].value() == pytest.approx(418.071875)


def test_the_reference_page_runs(run):
    assert run("docs/python.md")["solution"].stop == "gap"


def test_the_stock_guide_has_the_value_of_a_table(run):
    page = run("docs/guides/stock.md")
    level, demand = np.arange(61), np.arange(100)
    sold = np.minimum(level[:, None], demand)
    left, order = level[:, None] - sold, level - level[:, None]
    value = 15.0 * level
    for rate in reversed(page["rates"]):
        stocked = (35 * sold - 0.5 * left + value[left]) @ stats.poisson(rate).pmf(demand)
        value = np.where(order >= 0, stocked - 20 * order - 60 * (order > 0), -np.inf).max(axis=1)
    np.testing.assert_allclose(page["solution"].value({"stock": level}), value, rtol=1e-8)


def test_the_battery_guide_has_the_value_of_a_table(run):
    page = run("docs/guides/battery.md")
    # Every limit is a whole number, so from a whole level some best policy keeps to whole levels.
    level, markets = np.arange(5), list(page["factor"])
    charge = level - level[:, None]
    bought = np.where(abs(charge) <= 1, np.maximum(charge / 0.9, charge), np.inf)
    value = dict.fromkeys(markets, 35.0 * level)
    for price in reversed(np.tile(page["hourly"], 2)):
        later = {now: sum(p * value[to] for to, p in page["moves"][now].items()) for now in markets}
        value = {now: (later[now] - price * page["factor"][now] * bought).max(axis=1) for now in markets}
    for now in markets:
        np.testing.assert_allclose(page["solution"].value({"energy": level, "market": now}), value[now])


@pytest.mark.filterwarnings("ignore:::pyRDDLGym", "ignore:::gymnasium")
def test_the_rddl_guides_policy_earns_its_bracket_in_the_simulator(run):
    page = run("docs/guides/rddl.md")
    solution, played = page["solution"], page["played"]
    error = 4 * played["std"] / 20**0.5
    assert solution.stop == "gap"
    assert solution.lower - error <= played["mean"] <= solution.upper + error
