//! Markov decision processes with boolean and continuous state and parametrised actions, solved by
//! bounded approximate symbolic dynamic programming (BASDP).
//!
//! ```
//! use hmdp::{Action, Model, Rule, Solver};
//!
//! // Each day we sell up to 40 from stock, and order more at 0.25 a unit.
//! let mut shop = Model::builder();
//! let stock = shop.real("stock", 0.0..=100.0);
//! let units = shop.parameter("units");
//! let left = Rule::max(stock - 40.0 + units, units);
//! let order = Action::new("order").parameter(units, 0.0..=60.0).set(stock, left);
//! shop.action(order.reward(Rule::min(stock, 40.0)).reward(-0.25 * units)).horizon(3);
//! let model = shop.build()?;
//!
//! let solution = Solver::new(&model).solve()?;
//! let stage = solution.final_stage()?;
//! let state = model.state().real("stock", 50.0).build()?;
//! assert_eq!(stage.value(&state)?, 102.5);
//! let choice = stage.policy()?.decide(&state)?.expect("ordering is always legal");
//! assert_eq!(choice.name(), "order");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backup;
mod compile;
mod error;
mod model;
mod options;
mod policy;
mod reach;
mod simulation;
mod solution;
mod solver;
mod tolerance;

pub use error::{QueryError, SolveError};
pub use linexpr::{Inequality, LinExpr, Strictness, Var};
pub use model::{
    Action, Annotations, BoolState, Equation, Fault, Findings, Levels, Model, ModelBuilder, ModelError,
    Operand, Part, RealState, Role, Rule, RuleNode, State, StateBuilder, StateError, formula,
};
pub use policy::{Choice, ClosedForm, Plan, Policy, Refusal};

pub use options::{Accuracy, Horizon, Options};
pub use simulation::{Returns, Simulation, Step};
pub use solution::{Gap, PassReport, Solution, Stage, StageReport, StopReason, saved};
pub use solver::{Cancel, Limits, Solver, Warning};
pub use xadd_approx::{Side, Strategy};
pub use xadd_core::choice::Approach;
pub use xadd_core::{self, Backend, BoolVar, Xadd};
pub use xadd_expect::{Curve, Distribution, Error as DistributionError};
