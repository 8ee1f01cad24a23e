//! The forward pass: which states each stage must answer for, and on which box each operation must be right.

mod boxes;
mod checks;
mod coverage;
mod domain;
mod forward;
mod successors;
mod table;

pub(crate) use boxes::on_box;
pub(crate) use coverage::{Coverage, clock_values};
pub(crate) use domain::{Domain, Programs};
pub(crate) use forward::Domains;
