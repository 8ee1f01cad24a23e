//! Piecewise linear functions of boolean and continuous variables, as decision diagrams (XADDs).
//!
//! ```
//! use xadd_core::{Space, Store};
//!
//! let mut space = Space::new();
//! let x = space.real("x", 0.0..=10.0);
//! let step = space.real("step", -2.0..=2.0);
//! let store = Store::new(space)?;
//!
//! // A prize for ending beyond 8, less the length of the step.
//! let prize = store.if_test((x + step).at_least(8.0), &store.leaf(5.0)?, &store.leaf(0.0)?)?;
//! let length = store.leaf(step)?.max(&store.leaf(-step)?)?;
//! let best = prize.sub(&length)?.max_over(step)?;
//!
//! assert_eq!(best.evaluate(&[7.0, 0.0], &[])?, 4.0);
//! // Thresholds are exact: from 6 the prize is just in reach.
//! assert_eq!(best.evaluate(&[6.0, 0.0], &[])?, 3.0);
//! assert_eq!(best.evaluate(&[5.999, 0.0], &[])?, 0.0);
//! # Ok::<(), xadd_core::Error>(())
//! ```
//!
//! A function is defined on a box. Its leaves are affine or ±∞, with `0·∞ = 0` and `−∞ + ∞ = −∞`.
//! Boolean tests come first, in order; linear tests keep the order in which a path meets them.
//!
//! Operations use threads when they are called inside a rayon pool. The result is the same, bit for
//! bit, for any number of threads.
//!
//! Items marked *unstable* are what the other crates of this project build on. They work in the
//! coordinates of [`lp_oracle::dense`], check little, and may change in any release.

mod arithmetic;
pub mod choice;
mod construct;
mod engine;
mod error;
mod lookup;
mod query;
pub mod raw;
mod space;
mod store;
mod structure;
pub mod substitution;
pub mod table;
pub mod text;
pub mod unchecked;
mod unique;
mod whole;
mod xadd;

pub use error::Error;
pub use linexpr::{Inequality, LinExpr, Strictness, Var};
pub use lp_oracle::{self, Backend, Cell};
pub use query::{Case, Gap};
pub use space::{BoolVar, Space};
pub use store::Store;
pub use structure::Entry;
pub use xadd::{Node, NodeId, Xadd};
