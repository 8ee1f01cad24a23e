//! Functions of one variable as sorted lists of segments.
//!
//! That is the commonest case, and the cheapest: a sum, a maximum, or the best value in a moving window takes
//! one pass over the lists, and the diagram of the result is balanced.
mod diagram;
mod line;
mod list;
mod ruler;
mod window;

pub(crate) use line::Line;
pub(crate) use list::Segments;
pub(crate) use ruler::{Cut, Ruler, Span};
pub(crate) use window::Window;
