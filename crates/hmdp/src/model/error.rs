//! Why a model is refused, and where.
use std::fmt;

use super::{Rule, StateError, limits};

/// A fault in a model, with enough of its place for a reader of files to point at the text.
#[derive(Clone, Debug)]
pub struct ModelError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    fault: Fault,
    action: Option<(usize, String)>,
    part: Option<Part>,
    rule: Option<Rule>,
}

impl ModelError {
    /// What is wrong.
    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The position of the action at fault, in the order they were added.
    pub fn action(&self) -> Option<usize> {
        self.0.action.as_ref().map(|action| action.0)
    }

    /// The part of the model or of the action that is at fault.
    pub fn part(&self) -> Option<&Part> {
        self.0.part.as_ref()
    }

    /// The very leaf, test or operation at fault. Know it by its [`Rule::address`].
    pub fn rule(&self) -> Option<&Rule> {
        self.0.rule.as_ref()
    }

    pub(super) fn new(fault: Fault) -> Self {
        Self(Box::new(Details { fault, action: None, part: None, rule: None }))
    }

    pub(super) fn in_action(mut self, index: usize, name: &str) -> Self {
        self.0.action = Some((index, name.to_owned()));
        self
    }

    pub(super) fn in_part(mut self, part: Part) -> Self {
        self.0.part = Some(part);
        self
    }

    pub(super) fn at_rule(mut self, rule: &Rule) -> Self {
        self.0.rule = Some(rule.clone());
        self
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.action, &self.0.part) {
            (Some((_, action)), Some(part)) => write!(f, "in action `{action}`, {part}: ")?,
            (Some((_, action)), None) => write!(f, "in action `{action}`: ")?,
            (None, Some(part)) => write!(f, "in {part}: ")?,
            (None, None) => {}
        }
        self.0.fault.fmt(f)
    }
}

impl std::error::Error for ModelError {}

/// A part of a model. Variables are given by name, a next value as `x'`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The range of this state variable, parameter or noise variable.
    Range(String),
    /// The transition of this next-state or intermediate variable.
    Transition(String),
    /// The rule for the legal values of this noise variable.
    Noise(String),
    /// The reward term at this position.
    Reward(usize),
    /// The precondition at this position.
    Requirement(usize),
    /// The check at this position.
    Check(usize),
    /// The reward at the horizon.
    FinalReward,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(name) => write!(f, "the range of `{name}`"),
            Self::Transition(name) => write!(f, "the transition of `{name}`"),
            Self::Noise(name) => write!(f, "the noise rule of `{name}`"),
            Self::Reward(0) => write!(f, "the reward"),
            Self::Reward(position) => write!(f, "term {} of the reward", position + 1),
            Self::Requirement(position) => write!(f, "precondition {}", position + 1),
            Self::Check(position) => write!(f, "check {}", position + 1),
            Self::FinalReward => write!(f, "the final reward"),
        }
    }
}

/// What is wrong with a model. Each variant's message says what its fields hold.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A variable that this builder did not make.
    #[error("a variable is not declared in this model")]
    Undeclared,
    /// The result of asking for the next value of something other than a state variable.
    #[error("only a state variable has a next value")]
    NoNextValue,
    /// A variable used in a place that its role does not allow.
    #[error("`{name}` is not {expected}")]
    WrongRole {
        /// The variable.
        name: String,
        /// What was needed there.
        expected: &'static str,
    },
    /// Two variables, actions or labels with one name.
    #[error("the name `{0}` is declared twice")]
    DuplicateName(String),
    /// An empty name, or one with a control character.
    #[error("the name {0:?} is empty or has a control character")]
    BadName(String),
    /// A range was given for a name that cannot have one.
    #[error(
        "`{0}` is neither a continuous state variable nor an action parameter, so it has no range to set"
    )]
    NoRange(String),
    /// An empty range.
    #[error("the minimum {min} is above the maximum {max}")]
    MinAboveMax {
        /// The lower end.
        min: f64,
        /// The upper end.
        max: f64,
    },
    /// An enumeration's range takes in values that have no label.
    #[error("the range goes beyond the {0} labels, which count from 0")]
    RangeBeyondLabels(usize),
    /// An enumeration with no label.
    #[error("an enumeration needs at least one label")]
    NoLabels,
    /// The range of a whole parameter holds no whole number.
    #[error("there is no whole number from {min} to {max}")]
    NoWholeValue {
        /// The lower end.
        min: f64,
        /// The upper end.
        max: f64,
    },
    /// Data that change with the step end before the horizon.
    #[error("a list of data by step has {values} values, but the horizon is {horizon}")]
    TooFewValues {
        /// The length of the shortest list.
        values: usize,
        /// The model's horizon.
        horizon: usize,
    },
    /// A draw from a distribution that [`Distribution::mapped`](crate::Distribution::mapped) made, which a
    /// solution's file could not hold.
    #[error(
        "`{0}` is drawn from a mapped distribution; draw from the original, and map the value with a rule"
    )]
    MappedDraw(String),
    /// A curve that is read anywhere but in a leaf of the reward.
    #[error("`{0}` is a smooth curve, which can be added to the reward, but not tested or used elsewhere")]
    MisplacedCurve(String),
    /// A formula that has no piecewise linear form. The text names the operation and its variables.
    #[error("{0}")]
    NotLinear(String),
    /// A formula that has no value, as with an unknown label or a negative rate. The text gives the cause.
    #[error("{0}")]
    Undefined(String),
    /// Formulas whose decision graphs would be too large.
    #[error(
        "the model is too large: by this point its diagrams have {nodes} nodes, and have taken more than the \
         limit of {limit} steps"
    )]
    TooLarge {
        /// The nodes made so far.
        nodes: usize,
        /// The most steps that expanding a model may take.
        limit: usize,
    },
    /// NaN, or an infinity anywhere but as a whole leaf.
    #[error("a number is not finite")]
    NotFinite,
    /// A transition to ±∞.
    #[error("a next value cannot be infinite; mark an illegal move with a reward of minus infinity")]
    InfiniteTransition,
    /// A probability outside [0, 1].
    #[error("the probability {0} is outside [0, 1]")]
    Probability(f64),
    /// A probability that varies with a continuous variable.
    #[error("the probability depends on `{0}`, so the expected value would not be piecewise linear")]
    VaryingProbability(String),
    /// A leaf of a noise rule or precondition that has a variable.
    #[error("a leaf depends on `{0}`, but must be a constant that says yes or no")]
    VaryingCondition(String),
    /// A state variable, or an intermediate one that is read, with no transition.
    #[error("the transition of `{0}` is missing")]
    MissingTransition(String),
    /// A transition, range or noise rule that is given twice.
    #[error("it is given twice")]
    Doubled,
    /// Transitions that wait for one another: each variable reads the next, and the last reads the first.
    #[error("the transitions form a cycle: {}", describe_cycle(.0))]
    Cycle(Vec<String>),
    /// A parameter or switch that is read by an action that does not take it.
    #[error("`{0}` is read, but is not among this action's parameters, so it has no range")]
    ForeignParameter(String),
    /// A noise variable that is read with no rule.
    #[error("the noise variable `{0}` is read, but has no rule for its legal values, so it is unbounded")]
    MissingNoiseRule(String),
    /// A noise rule that allows arbitrarily large or small values.
    #[error("the legal values are unbounded; the rule must give both a lower and an upper limit")]
    UnboundedNoise,
    /// A noise rule that reads a next-state or intermediate variable.
    #[error("it reads `{0}`, which is not known yet when the noise is chosen")]
    NoiseReadsAhead(String),
    /// A model with no action.
    #[error("the model has no action")]
    NoActions,
    /// A discount outside [0, 1].
    #[error("the discount {0} is outside [0, 1]")]
    Discount(f64),
    /// An initial state that does not fit the model.
    #[error("in the initial state: {0}")]
    InitialState(StateError),
    /// More than [`Model::MAX_VARIABLES`](super::Model::MAX_VARIABLES).
    #[error("the model has {0} variables; the limit is {limit}", limit = limits::VARIABLES)]
    TooManyVariables(usize),
    /// More than [`Model::MAX_COORDINATES`](super::Model::MAX_COORDINATES).
    #[error(
        "there are {0} continuous state variables, parameters and noise variables; the limit is {limit}",
        limit = limits::COORDINATES
    )]
    TooManyCoordinates(usize),
}

impl Fault {
    pub(super) fn wrong_role(name: &str, expected: &'static str) -> Self {
        Self::WrongRole { name: name.to_owned(), expected }
    }
}

fn describe_cycle(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let mut steps: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        steps.push("…".to_owned());
    }
    steps.extend(steps.first().cloned());
    steps.join(" needs ")
}
