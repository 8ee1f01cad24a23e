//! Makes a piecewise linear function smaller, within a certified error.
//!
//! ```
//! use xadd_approx::{Compressor, Side};
//! use xadd_core::{Space, Store};
//!
//! // x² on [0, 10], as the largest of 101 tangents.
//! let mut space = Space::new();
//! let x = space.real("x", 0.0..=10.0);
//! let store = Store::new(space)?;
//! let mut parabola = store.leaf(0.0)?;
//! for at in (1..=100).map(|step| f64::from(step) / 10.0) {
//!     parabola = parabola.max(&store.leaf(2.0 * at * x - at * at)?)?;
//! }
//!
//! let small = Compressor::new(2.0).side(Side::Lower).compress(&parabola)?;
//! assert!(small.diagram.leaf_count() <= 5 && small.error <= 2.0);
//! assert!((23.0..=25.0).contains(&small.diagram.evaluate(&[5.0], &[])?));
//! # Ok::<(), xadd_approx::Error>(())
//! ```
//!
//! [`xadd_comp`] and [`pair_leaf_app`] are Algorithms 1 and 2 of Vianna, Sanner and de Barros,
//! *Bounded Approximate Symbolic Dynamic Programming for Hybrid MDPs*.
//!
//! Compression uses threads when it is called inside a rayon pool. The result is the same, bit for bit,
//! for any number of threads.

mod auto;
mod compressed;
mod compressor;
mod corridor;
mod division;
mod error;
mod focus;
mod merge;
mod ordered;
mod paper;
mod patch;
mod run;
mod shape;
mod tolerance;

pub use compressed::{Compressed, Work};
pub use compressor::{Compressor, Strategy};
pub use error::Error;
pub use focus::Focus;
pub use lp_oracle::Side;
pub use ordered::ordered;
pub use paper::{Leaf, Merge, pair_leaf_app, pair_leaf_lp, xadd_comp};
