//! The paper's experiments (`cargo xtask reproduce`), and the benchmarks (`cargo xtask bench` and
//! `cargo xtask criterion`).

/// Runs the README's program as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

/// Runs the tutorial's program as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/tutorial.md")]
struct Tutorial;
