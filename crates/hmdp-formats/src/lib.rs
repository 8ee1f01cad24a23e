//! Files for hybrid MDPs: `.cmdp` and RDDL models, tables of states, and solutions.
//!
//! [`read_model`] reads a model from files, and [`parse_model`] from text:
//!
//! ```
//! use hmdp::Solver;
//! use hmdp_formats::{ReadOptions, Source, parse_model, states};
//!
//! let text = "cvariables (x) min-values (0) max-values (10)
//! action halve x' ([x / 2]) reward ([x]) endaction
//! discount 1 iterations 3";
//! let options = ReadOptions::default();
//! let model = parse_model(&[Source::new("halve.cmdp", text)], &options)?.model;
//! let state = states::from_pairs(&model, [("x", "8")])?;
//! assert_eq!(Solver::new(&model).solve()?.final_stage()?.value(&state)?, 8.0 + 4.0 + 2.0);
//!
//! // A fault comes with its place.
//! let faulty = Source::new("square.cmdp", text.replace("x / 2", "x * x"));
//! let message = parse_model(&[faulty], &options).unwrap_err().to_string();
//! assert!(message.starts_with("square.cmdp:2:19: the model is not piecewise linear"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod advice;
mod atomic;
pub mod cmdp;
mod diagnostic;
mod encoding;
mod error;
pub mod examples;
pub mod quantities;
pub mod rddl;
mod read;
mod remedy;
pub mod solution;
mod source;
pub mod states;

pub use atomic::AtomicFile;
pub use diagnostic::Diagnostic;
pub use error::Error;
pub use read::{Loaded, ReadOptions, parse_model, read_model};
pub use source::Source;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
