//! Convex cells with strict and non-strict faces: is it empty, which vertex maximises this, and what
//! is the best minimax fit.
//!
//! ```
//! use linexpr::Var;
//! use lp_oracle::{Backend, Cell};
//!
//! let (x, y) = (Var::new(0), Var::new(1));
//! let square = Cell::from_box(&[0.0..=4.0, 0.0..=4.0], Backend::Auto)?;
//! let triangle = square.intersect(&(x + y).at_most(4.0))?.expect("not empty");
//! assert_eq!(triangle.maximize(&(x + 2.0 * y))?.point, [0.0, 4.0]);
//!
//! // A face is a cell like any other, but nothing lies beyond it.
//! assert!(triangle.intersect(&(x + y).at_least(4.0))?.is_some());
//! assert!(triangle.intersect(&(x + y).above(4.0))?.is_none());
//! # Ok::<(), lp_oracle::Error>(())
//! ```
//!
//! A cell is held as a list of vertices, so that most questions are a few dot products. With the
//! default feature `highs`, a cell that couples more than eight variables is held as constraints
//! and HiGHS answers for it.

mod backend;
mod cell;
pub mod dense;
mod error;
mod fit;
mod highs;
mod split;

pub use backend::Backend;
pub use cell::{Cell, Optimum};
pub use error::Error;
pub use fit::{Fit, Minimax, PointFit, Side};
pub use split::Split;
