//! Hybrid Markov decision processes, solved by bounded approximate symbolic dynamic programming.

mod model;

pub use linexpr::{Inequality, LinExpr, Strictness, Var};
pub use model::{
    Action, BoolState, Equation, Fault, Levels, Model, ModelBuilder, ModelError, Part, RealState, Role, Rule,
    RuleNode, State, StateBuilder, StateError,
};
pub use xadd_core::BoolVar;
