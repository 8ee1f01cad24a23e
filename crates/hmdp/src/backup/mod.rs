//! The Bellman backup. [`regress`] runs one action's program, and [`backup`] takes the best of all.

mod allowance;
mod bellman;
mod regress;
mod shortcuts;
mod size;
mod tables;
mod tolerance;

pub(crate) use allowance::Allowance;
pub(crate) use bellman::{Backup, backup, by_state, resumed, side_by_side};
pub(crate) use regress::{Sums, regress};
pub(crate) use size::{cells, has_area};
pub(crate) use tables::has_small_tables;
pub(crate) use tolerance::Tolerance;
