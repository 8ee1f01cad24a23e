//! Turns each action of a model into a [`Program`]: the list of operations that takes V to its Q.
//!
//! | file | its job |
//! | --- | --- |
//! | `discrete`, `clocks` | find the enumerations, the whole numbers and the clocks |
//! | `layout`, `scales`, `problem` | give each variable its place in a store |
//! | `import` | copies an action's rules into a `circuit`, with the clocks' values put in |
//! | `cases` | splits an action by the booleans that select its draws |
//! | `network` | says which booleans are summed out, and where each reward term is added |
//! | `coordinates` | finds the fewest coordinates that the draws act on |
//! | `moves`, `walk` | make one substitution of the equations that are left |
//! | `lower` | puts the operations of `program` in order |
//! | `view` | converts diagrams between the store and the model's state variables |

mod assignment;
mod cases;
mod circuit;
mod clocks;
mod coordinates;
mod discrete;
mod import;
mod item;
mod layout;
mod lower;
mod moves;
mod network;
mod order;
mod problem;
mod program;
mod ranges;
mod resolution;
mod scales;
mod view;
mod walk;

pub(crate) use assignment::Assignment;
pub(crate) use clocks::Clocks;
pub(crate) use layout::Point;
pub(crate) use moves::Move;
pub(crate) use problem::Problem;
pub(crate) use program::{Instruction, Operation, Program, maximised};
pub(crate) use ranges::{Ranges, hull, shifted_along, widened};
pub(crate) use resolution::precision_warnings;
