//! Piecewise linear functions as decision diagrams (XADDs).

mod space;

pub use linexpr::{Inequality, LinExpr, Strictness, Var};
pub use space::BoolVar;
