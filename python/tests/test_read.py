"""Models from files."""

from pathlib import Path

import pytest

import basdp

TANK = """
domain tank {
    types { weather : { @dry, @wet }; };
    pvariables {
        water : { state-fluent, real, default = 5 };
        sky : { state-fluent, weather, default = @dry };
        release : { action-fluent, real, default = 0 };
    };
    cpfs { water' = min[10, water - release + 4 * (sky == @wet)]; sky' = sky; };
    reward = release;
    state-invariants { water >= 0; water <= 10; };
    action-preconditions { release >= 0; release <= water; };
}
instance short { domain = tank; horizon = 2; discount = 1.0; }
instance long { domain = tank; init-state { sky = @wet; }; horizon = 4; discount = 1.0; }
"""


@pytest.fixture
def tank():
    Path("tank.rddl").write_text(TANK)
    return "tank.rddl"


def test_keywords_of_read_last_and_those_of_solve_do_not(tank):
    model = basdp.read(tank, instance="long", start={"water": 1})
    assert model.solve().value() == pytest.approx(1 + 3 * 4)
    assert model.solve(horizon=2, gap=0.01).value() == pytest.approx(1 + 4, abs=0.01)
    assert model.solve(start={"sky": "dry"}).value() == pytest.approx(1)
    assert model.solve(bound={"release": (0, 2)}).value() == pytest.approx(1 + 3 * 2)
    assert model.solve().value() == pytest.approx(1 + 3 * 4)


def test_labels_are_taken_with_or_without_their_mark(tank):
    solution = basdp.read(tank, instance="short").solve()
    assert list(solution.value({"sky": ["@dry", "wet", "@wet"]})) == pytest.approx([5, 9, 9])
    with pytest.raises(basdp.InputError, match="`sky` is `windy`, but must be one of `@dry`, `@wet`"):
        solution.value({"sky": ["dry", "windy"]})


def test_a_hint_names_a_keyword_and_not_a_flag(tank):
    with pytest.raises(basdp.InputError, match='instance="NAME"'):
        basdp.read(tank)


def test_a_fault_has_its_place_and_is_a_value_error():
    Path("tank.rddl").write_text(TANK.replace("reward = release", "reward = relaese"))
    with pytest.raises(ValueError, match=r"tank.rddl:10:14.*relaese"):
        basdp.read("tank.rddl", instance="short")


def test_a_named_action_goes_under_action(root):
    solution = basdp.read(root / "crates/hmdp-formats/models/inventory2.cmdp").solve()
    assert solution.action({"x1": 149, "x2": 20, "d": True}) == {"action": "order1"}


def test_a_file_of_version_1_loads_with_its_notes(root):
    with pytest.warns(basdp.Warning, match="a caveat") as caught:
        solution = basdp.load(root / "crates/hmdp-formats/tests/samples/tank-v1.json")
    assert caught[0].filename == __file__
    assert solution.value() == 3 + 0.5 * (4.5 + 1)
    assert solution.action() == {"action": "fill", "pour": pytest.approx(2, abs=1e-5), "sell": True}
