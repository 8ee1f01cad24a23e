//! An action: its parameters, transitions and reward.
use std::ops::RangeInclusive;

use linexpr::Var;
use xadd_core::BoolVar;

use super::Rule;
use super::variables::AnyVar;

/// How one next-state or intermediate variable gets its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Equation {
    /// The variable equals the rule.
    Real(Var, Rule),
    /// The variable is true with the probability that the rule gives.
    Chance(BoolVar, Rule),
}

impl Equation {
    /// The right-hand side.
    pub fn rule(&self) -> &Rule {
        let (Self::Real(_, rule) | Self::Chance(_, rule)) = self;
        rule
    }

    pub(super) fn target(&self) -> AnyVar {
        match *self {
            Self::Real(var, _) => AnyVar::Real(var),
            Self::Chance(var, _) => AnyVar::Boolean(var),
        }
    }
}

/// One action of a model. Its rules may be given in any order, and may read next-state variables so long
/// as they form no cycle.
#[derive(Clone, Debug)]
#[must_use]
pub struct Action {
    pub(super) name: String,
    pub(super) parameters: Vec<(Var, RangeInclusive<f64>)>,
    pub(super) switches: Vec<BoolVar>,
    pub(super) noises: Vec<(Var, Rule)>,
    /// Those of the noise rules that were given as ranges, kept so that `build` can check them.
    pub(super) noise_ranges: Vec<(Var, RangeInclusive<f64>)>,
    pub(super) equations: Vec<Equation>,
    pub(super) rewards: Vec<Rule>,
    pub(super) requirements: Vec<(String, Rule)>,
}

impl Action {
    /// An action with no rules yet. It needs a transition for every state variable.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            parameters: Vec::new(),
            switches: Vec::new(),
            noises: Vec::new(),
            noise_ranges: Vec::new(),
            equations: Vec::new(),
            rewards: Vec::new(),
            requirements: Vec::new(),
        }
    }

    /// Lets the policy choose `parameter` within `range`.
    pub fn parameter(mut self, parameter: Var, range: RangeInclusive<f64>) -> Self {
        self.parameters.push((parameter, range));
        self
    }

    /// Lets the policy turn `switch` on or off.
    pub fn switch(mut self, switch: BoolVar) -> Self {
        self.switches.push(switch);
        self
    }

    /// Gives the next value of a continuous state variable, or the value of an intermediate one.
    pub fn set(mut self, var: Var, value: impl Into<Rule>) -> Self {
        self.equations.push(Equation::Real(var, value.into()));
        self
    }

    /// Gives the probability that a boolean state variable is true next, or that an intermediate one is
    /// true. The leaves are constants from 0 to 1.
    pub fn chance(mut self, var: BoolVar, probability: impl Into<Rule>) -> Self {
        self.equations.push(Equation::Chance(var, probability.into()));
        self
    }

    /// Says which values the adversary may give `noise`: those where `legal` has a leaf other than 0.
    ///
    /// The rule may read the state, the action's parameters and noise, and must bound the variable. It is
    /// ignored if the action never reads the variable.
    pub fn noise(mut self, noise: Var, legal: impl Into<Rule>) -> Self {
        self.noises.push((noise, legal.into()));
        self
    }

    /// Lets the adversary choose `noise` within `range`.
    pub fn noise_range(mut self, noise: Var, range: RangeInclusive<f64>) -> Self {
        self.noise_ranges.push((noise, range.clone()));
        let below_max = Rule::when(noise.at_most(*range.end()));
        self.noise(noise, Rule::if_test(noise.at_least(*range.start()), below_max, 0.0))
    }

    /// Adds a term to the reward. A leaf of −∞ ([`Rule::illegal`]) marks an illegal move.
    pub fn reward(mut self, term: impl Into<Rule>) -> Self {
        self.rewards.push(term.into());
        self
    }

    /// Forbids the action where `allowed` is 0. The description is shown where no action is legal.
    pub fn require(mut self, description: impl Into<String>, allowed: impl Into<Rule>) -> Self {
        self.requirements.push((description.into(), allowed.into()));
        self
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its continuous parameters, with their ranges.
    pub fn parameters(&self) -> &[(Var, RangeInclusive<f64>)] {
        &self.parameters
    }

    /// Its boolean parameters.
    pub fn switches(&self) -> &[BoolVar] {
        &self.switches
    }

    /// The noise variables, each with the rule for its legal values. In a built model, only those it reads.
    pub fn noises(&self) -> &[(Var, Rule)] {
        &self.noises
    }

    /// The transitions. In a built model parents come first, and each target is a next-state or
    /// intermediate variable.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// The terms that add up to the reward.
    pub fn rewards(&self) -> &[Rule] {
        &self.rewards
    }

    /// The preconditions, with their descriptions.
    pub fn requirements(&self) -> &[(String, Rule)] {
        &self.requirements
    }
}
