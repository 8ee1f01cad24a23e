"""The agent earns the solution's value in pyRDDLGym."""

from pathlib import Path

import pyRDDLGym
import pytest

import basdp

# Nothing is random, and the best action differs from step to step. It has every type of fluent.
DOMAIN = """
domain depot {
    types { site : object; gear : { @low, @high }; };
    pvariables {
        WORTH(site) : { non-fluent, real, default = 1.0 };
        stock(site) : { state-fluent, real, default = 0.0 };
        mode : { state-fluent, gear, default = @low };
        age : { state-fluent, int, default = 0 };
        fill(site) : { action-fluent, real, default = 0.0 };
        sell(site) : { action-fluent, bool, default = false };
        shift : { action-fluent, gear, default = @low };
        tip : { action-fluent, int, default = 1 };
        ask : { action-fluent, int, default = 0 };
    };
    cpfs {
        stock'(?s) = (if (sell(?s)) then 0.0 else stock(?s)) + fill(?s);
        mode' = shift;
        age' = age + 1;
    };
    reward = (sum_{?s : site} [sell(?s) * WORTH(?s) * stock(?s) - fill(?s)])
        + 2 * (mode == @high) - (shift == @high) - abs[tip - age] - abs[ask - 7 * age];
    state-invariants { forall_{?s : site} [stock(?s) >= 0 ^ stock(?s) <= 20]; age >= 0; age <= 5; };
    action-preconditions {
        forall_{?s : site} [fill(?s) >= 0 ^ fill(?s) <= 2]; tip >= 0; tip <= 2; ask >= 0; ask <= 20;
    };
}
"""
INSTANCE = """
non-fluents sites { domain = depot; objects { site : { a, b }; }; non-fluents { WORTH(b) = 3.0; }; }
instance three { domain = depot; non-fluents = sites; horizon = 3; discount = 1.0; }
"""
# Two steps each fill 2 at site b for a margin of 2, and shift up for a margin of 1.
BEST = 2 * (2 * 2 + 1)

pytestmark = pytest.mark.filterwarnings("ignore:::pyRDDLGym", "ignore:::gymnasium")


@pytest.fixture
def files():
    Path("domain.rddl").write_text(DOMAIN)
    Path("instance.rddl").write_text(INSTANCE)
    return "domain.rddl", "instance.rddl"


@pytest.mark.parametrize("vectorized", [False, True])
def test_every_episode_earns_the_best_return(files, vectorized):
    solution = basdp.read(*files).solve(from_start=True)
    env = pyRDDLGym.make(*files, vectorized=vectorized, enforce_action_constraints=True)
    played = basdp.gym.Agent(solution, env).evaluate(env, episodes=2)
    assert [played["min"], played["max"], solution.value()] == pytest.approx([BEST] * 3, abs=1e-4)


def test_a_step_past_the_horizon_asks_for_a_reset(files):
    env = pyRDDLGym.make(*files)
    agent = basdp.gym.Agent(basdp.read(*files).solve(from_start=True), env)
    agent.evaluate(env)
    with pytest.raises(basdp.InputError, match="reset"):
        agent.sample_action(env.reset()[0])


def test_a_solution_that_does_not_fit_is_refused(files, shop):
    env = pyRDDLGym.make(*files)
    with pytest.raises(basdp.InputError, match="2 steps, but the environment has 3"):
        basdp.gym.Agent(basdp.read(*files).solve(horizon=2, from_start=True), env)
    with pytest.raises(basdp.InputError, match="another model"):
        basdp.gym.Agent(shop, env)
