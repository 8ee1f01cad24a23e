"""A draw has the distribution that scipy means by it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import basdp


def excess(source, threshold, horizon=1):
    """The solution whose value is the sum over the steps of E max(w - threshold, 0)."""
    model = basdp.Builder(horizon)
    model.reward(basdp.maximum(model.random("w", source) - threshold, 0))
    return model.build().solve(gap=0.002)


def true_excess(distribution, threshold):
    return distribution.expect(lambda w: w - threshold, lb=threshold)


def assert_brackets(solution, truth):
    assert solution.lower - 1e-6 <= truth <= solution.upper + 1e-6 <= solution.lower + 0.0021


@pytest.mark.parametrize(
    "distribution",
    [
        stats.norm(3, 2),
        stats.norm(loc=3, scale=2),
        stats.uniform(1, 5),
        stats.expon(1, 2),
        stats.gamma(2.5, scale=2),
        stats.erlang(3, 1, 0.5),
        stats.weibull_min(1.5, 1, 3),
        stats.laplace(3, 2),
        stats.triang(0.25, 1, 6),
        stats.beta(2, 3, loc=1, scale=8),
        stats.lognorm(0.4, 1, 3),
        stats.poisson(4),
        stats.poisson(mu=2, loc=1),
        stats.geom(0.3),
        stats.nbinom(3, 0.4),
        stats.binom(12, 0.4),
        stats.bernoulli(0.3, loc=4),
        stats.randint(2, 9),
        stats.hypergeom(20, 7, 12),
    ],
    ids=lambda distribution: distribution.dist.name,
)
def test_a_frozen_distribution_has_scipys_expected_excess(distribution):
    assert_brackets(excess(distribution, 4), true_excess(distribution, 4))


@pytest.mark.parametrize(
    "source",
    [
        {1: 0.5, 5.5: 0.25, 8: 0.25},
        [1, 1, 5.5, 8],
        np.array([8, 1, 5.5, 1]),
        pd.Series([8, 1, 5.5, 1], index=[3, 9, 27, 81]),
        stats.rv_discrete(values=([1, 5.5, 8], [0.5, 0.25, 0.25])),
    ],
)
def test_tables_and_observations_give_the_same_draw(source):
    assert_brackets(excess(source, 4), 1.5 / 4 + 4 / 4)


def test_parameters_may_change_with_the_step():
    rates, scales = [2, 6, 4], [1, 3, 2]
    assert_brackets(excess(stats.poisson(rates), 4, 3), sum(true_excess(stats.poisson(r), 4) for r in rates))
    truth = sum(true_excess(stats.norm(*row), 4) for row in zip(rates, scales, strict=True))
    assert_brackets(excess(stats.norm(rates, scales), 4, 3), truth)


def test_parameters_may_depend_on_the_state():
    model = basdp.Builder(horizon=1)
    busy = model.state("busy", kind=bool)
    model.next(busy, busy)
    model.reward(model.random("demand", stats.poisson(basdp.where(busy, 6, 2))) == 0)
    np.testing.assert_allclose(model.build().solve().value({"busy": [True, False]}), np.exp([-6, -2]))


def test_a_draw_is_one_value_wherever_it_is_read():
    model = basdp.Builder(horizon=1)
    first, second = (model.random(name, ["rain", "sun", "sun", "sun"]) for name in "ab")
    model.reward(100 * (first != first) + (first == second))
    assert model.build().solve().value() == pytest.approx(0.25**2 + 0.75**2)


def test_a_continuous_draw_needs_an_error_option():
    model = basdp.Builder(horizon=1)
    model.reward(abs(model.random("w", stats.norm())))
    with pytest.raises(basdp.InputError, match="gap="):
        model.build().solve()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (stats.norm, "frozen"),
        (stats.norm(0, -1), "scale"),
        (stats.poisson(-1), "rate"),
        (stats.cauchy(), "`cauchy` is not supported"),
        (stats.norm([1, 2]), "2 values, but the horizon is 3"),
        ({1: 0.3, 2: 0.6}, "add up to 0.9"),
        ({1: -0.5, 2: 1.5}, "0 or more"),
        ({1: 0.5, "high": 0.5}, "'high'"),
        ([1, np.nan], "nan"),
        ([], "no values"),
        (5, "int"),
    ],
)
def test_a_bad_distribution_is_refused_by_name(source, message):
    with pytest.raises(basdp.InputError, match=f"`demand`.*{message}"):
        basdp.Builder(horizon=3).random("demand", source)
