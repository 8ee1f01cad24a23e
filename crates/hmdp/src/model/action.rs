//! An action: its parameters, transitions and reward.
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use linexpr::{LinExpr, Var};
use xadd_core::BoolVar;
use xadd_expect::{Curve, Distribution};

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
    /// The intermediate variable is drawn from the distribution, independently of everything else.
    Draw(Var, Distribution),
    /// The intermediate variable is the curve at the value of the rule, which is one affine expression.
    /// Only the leaves of a reward may read it.
    Curve(Var, Curve, Rule),
}

impl Equation {
    /// The rule on the right-hand side. A draw reads nothing, and gives the constant 0.
    pub fn rule(&self) -> &Rule {
        static ZERO: LazyLock<Rule> = LazyLock::new(|| Rule::from(0.0));
        match self {
            Self::Real(_, rule) | Self::Chance(_, rule) | Self::Curve(_, _, rule) => rule,
            Self::Draw(..) => &ZERO,
        }
    }

    pub(super) fn target(&self) -> AnyVar {
        match *self {
            Self::Real(var, _) | Self::Draw(var, _) | Self::Curve(var, ..) => AnyVar::Real(var),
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
    pub(super) checks: Vec<(String, Rule)>,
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
            checks: Vec::new(),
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

    /// Draws an intermediate variable from a distribution, anew at each step.
    pub fn draw(mut self, var: Var, distribution: Distribution) -> Self {
        self.equations.push(Equation::Draw(var, distribution));
        self
    }

    /// Sets an intermediate variable to a smooth curve of an expression, for the reward to read.
    pub fn curve(mut self, var: Var, curve: Curve, argument: impl Into<LinExpr>) -> Self {
        self.equations.push(Equation::Curve(var, curve, argument.into().into()));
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
    ///
    /// The rule may read the next state and what is drawn. It must then hold for every outcome.
    pub fn require(mut self, description: impl Into<String>, allowed: impl Into<Rule>) -> Self {
        self.requirements.push((description.into(), allowed.into()));
        self
    }

    /// Says that the model is wrong where `holds` is 0. A solve fails, with the description, if a legal step
    /// from a state that it covers can get there.
    pub fn check(mut self, description: impl Into<String>, holds: impl Into<Rule>) -> Self {
        self.checks.push((description.into(), holds.into()));
        self
    }

    /// Every rule in it.
    pub(crate) fn rules(&self) -> impl Iterator<Item = &Rule> {
        let conditions = self.requirements.iter().chain(&self.checks).map(|condition| &condition.1);
        let noises = self.noises.iter().map(|noise| &noise.1);
        self.equations.iter().map(Equation::rule).chain(&self.rewards).chain(conditions).chain(noises)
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

    /// The conditions under which the model is defined, each with a description of its failure.
    pub fn checks(&self) -> &[(String, Rule)] {
        &self.checks
    }
}
