//! The Bellman backup. [`regress`] runs one action's program, and [`backup`] takes the best of all.

mod allowance;
mod bellman;
mod regress;
mod shortcuts;
mod tables;

pub(crate) use allowance::{Allowance, Tolerance, cells};
pub(crate) use bellman::{Backup, backup, by_state, resumed, side_by_side};
pub(crate) use regress::{Sums, regress};
pub(crate) use tables::has_small_tables;
