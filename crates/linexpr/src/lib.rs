//! Sparse affine expressions and inequalities, written with operators.
//!
//! ```
//! use linexpr::Var;
//!
//! let (x, ax) = (Var::new(0), Var::new(1));
//! let next = x + 2.0 * ax - 10.0;
//! assert_eq!(next.evaluate(&[4.0, 3.0]), 0.0);
//!
//! // Strictness is kept: the two differ on the threshold.
//! assert!(next.clone().at_least(0.0).holds(&[4.0, 3.0]));
//! assert!(!next.clone().above(0.0).holds(&[4.0, 3.0]));
//!
//! let names = ["x", "ax"];
//! assert_eq!(next.display_with(|v| names[v.index()]).to_string(), "x + 2*ax - 10");
//! ```

mod display;
mod expr;
mod inequality;
mod operators;
mod position;
mod var;

pub use expr::LinExpr;
pub use inequality::{Inequality, Strictness};
pub use position::Position;
pub use var::Var;
