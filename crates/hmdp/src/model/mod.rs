//! The dynamic Bayes net of a hybrid MDP: what it holds, how it is written, and what makes it valid.

mod action;
mod arithmetic;
mod builder;
mod by_step;
mod check_action;
mod check_rule;
mod definition;
mod draws;
mod error;
mod expand;
pub mod formula;
mod labels;
mod limits;
mod rule;
mod state;
mod state_builder;
#[cfg(test)]
mod tests;
mod variables;
mod world;

pub use action::{Action, Equation};
pub use arithmetic::Operand;
pub use builder::ModelBuilder;
use definition::Definition;
pub use definition::Model;
pub use error::{Fault, ModelError, Part};
pub use expand::{Annotations, Findings};
pub use rule::{Rule, RuleNode};
pub use state::{State, StateError};
pub use state_builder::StateBuilder;
pub use variables::{BoolState, Levels, RealState, Role};
pub(crate) use world::World;
