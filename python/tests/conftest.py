from pathlib import Path

import pytest

import basdp


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shop_model():
    """The tutorial's shop, whose last day can be checked by hand."""
    shop = basdp.Builder(horizon=7, name="shop")
    stock = shop.state("stock", 0, 100, start=10)
    busy = shop.state("busy", start=False, kind=bool)
    units = shop.action("units", 0, 100)
    chance = basdp.where(busy, 0.8, 0.3)
    busy_today = shop.random("busy_today", {True: chance, False: 1 - chance})
    sold = basdp.minimum(stock + units, basdp.where(busy_today, 60, 20))
    shop.next(stock, stock + units - sold)
    shop.next(busy, busy_today)
    shop.reward(3 * sold - 0.5 * (stock + units - sold) - units - 15 * (units > 0))
    shop.require(stock + units <= 100, "the order fits on the shelves")
    return shop.build()


@pytest.fixture(scope="session")
def shop(shop_model):
    return shop_model.solve()
