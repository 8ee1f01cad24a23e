"""An expression means in a model what the same code means on numbers."""

import math
import re

import numpy as np
import pytest

import basdp

GRID = {"x": np.linspace(-4, 4, 17)[:, None], "y": np.linspace(-4, 4, 9)}


def values(formula):
    model = basdp.Builder(horizon=1)
    x, y = model.state("x", -4, 4), model.state("y", -4, 4)
    model.next(x, x)
    model.next(y, y)
    model.reward(formula(basdp, x, y))
    return model.build().solve().value(GRID)


@pytest.mark.parametrize(
    "formula",
    [
        lambda m, x, y: 3 - x / 4 + 2 * y - (1 - y) * np.float64(0.5),
        lambda m, x, y: np.float64(2) * -x + np.int64(3) - +y,
        lambda m, x, y: m.maximum(x, m.minimum(y, 1)) - abs(x - y) + m.abs(y),
        lambda m, x, y: m.clip(x + y, -1, 2),
        lambda m, x, y: 1 * (x > y) + 2 * (x >= 1) + 4 * (y < 0) + 8 * (np.float64(1) >= x + y),
        lambda m, x, y: 1 * (x == y) + 2 * (x != 0.5),
        lambda m, x, y: 1 * ((x > 0) & (y > 0)) + 2 * ((x > 1) | ~(y > 1)) + 4 * ((x > 0) ^ (y > 0)),
        lambda m, x, y: m.where(x > y, 2 * x, y) * m.where(y > 0, 3, -1) / m.where(x > 2, 2, 4),
        lambda m, x, y: sum(m.maximum(x - k / 4, y + k / 8) for k in range(12)),
    ],
)
def test_an_expression_agrees_with_numpy(formula):
    np.testing.assert_allclose(values(formula), formula(np, GRID["x"], GRID["y"]), atol=1e-9)


def test_rounding_agrees_with_numpy():
    found = values(lambda _, x, y: math.floor(x) + 10 * math.ceil(x / 2) + 100 * round(y / 3))
    expected = np.floor(GRID["x"]) + 10 * np.ceil(GRID["x"] / 2) + 100 * np.round(GRID["y"] / 3)
    np.testing.assert_allclose(found, expected)


def test_maximum_takes_any_number_of_arguments():
    expected = np.maximum(np.maximum(GRID["x"], GRID["y"]), 1)
    np.testing.assert_allclose(values(lambda m, x, y: m.maximum(x, y, 1)), expected)


@pytest.mark.parametrize(
    ("curve", "best"),
    [
        (lambda a: 6 * a - a**2, 9),
        (lambda a: 4 * basdp.sqrt(a) - a, 4),
        (lambda a: 2 * basdp.log(a) - a, 2 * math.log(2) - 2),
        (lambda a: 5 * a - basdp.exp(a), 5 * math.log(5) - 5),
        (lambda a: a - basdp.maximum(a - 2, 0) ** 2, 2.25),
    ],
)
def test_the_best_of_a_curve_is_in_the_bracket(curve, best):
    model = basdp.Builder(horizon=1)
    model.reward(curve(model.action("a", 1, 5)))
    solution = model.build().solve(gap=0.01)
    assert solution.lower - 1e-9 <= best <= solution.upper + 1e-9 <= solution.lower + 0.0101


def test_an_expression_prints_as_it_was_written():
    model = basdp.Builder(horizon=1)
    x, y = model.state("x", 0, 1), model.state("y", 0, 1)
    assert repr(2 * (x - (y + 1)) - basdp.maximum(x, 0)) == "2 * (x - (y + 1)) - maximum(x, 0)"
    assert repr((x > 0) & ~(y <= 1)) == "(x > 0) & ~(y <= 1)"
    assert len(repr(sum([x] * 10_000))) < 200


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda x, mode: 1 if x > 0 else 0, "`stock > 0` depends on the model's variables.*basdp.where"),
        (lambda x, mode: max(x, 0), "basdp.maximum"),
        (lambda x, mode: np.maximum(x, 0), "basdp's own `maximum`"),
        (lambda x, mode: 0 < x < 5, "0 < x < 5"),
        (lambda x, mode: math.sqrt(x), "`stock` depends"),
        (lambda x, mode: x > 0 & x, "`stock` is not a condition"),
        (lambda x, mode: basdp.where(x, 1, 0), "`stock` is not a condition"),
        (lambda x, mode: x + np.array([1, 2]), "by_step"),
        (lambda x, mode: np.array([1, 2]) * x, "by_step"),
        (lambda x, mode: x + math.nan, "NaN"),
        (lambda x, mode: x + None, "NoneType"),
        (lambda x, mode: mode + 1, "`mode` is a label"),
        (lambda x, mode: mode == "of", "`mode` is one of `on`, `off`, and cannot be `of`"),
        (lambda x, mode: mode == 0, "not a label"),
        (lambda x, mode: mode.map({"on": 1}), "must have `on`, `off`"),
        (lambda x, mode: x.map({0: 1}), "no labels"),
        (lambda x, mode: basdp.where(x > 0, "on", 1), "`1` is not a label"),
        (lambda x, mode: x + basdp.Builder(1).state("other", 0, 1), re.escape("`stock + other` mixes")),
    ],
)
def test_a_mistake_is_explained_in_the_users_words(mistake, message):
    model = basdp.Builder(horizon=1)
    with pytest.raises(basdp.InputError, match=message):
        mistake(model.state("stock", 0, 1), model.state("mode", kind=["on", "off"]))
