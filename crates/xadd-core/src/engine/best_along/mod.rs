//! The best value of a linear subdiagram along one axis.
//!
//! In general that is the better of the best values on the two sides of each test ([`elimination`]). Where a
//! [`survey`] finds the function continuous with one peak, [`bisection`] goes straight to the side that has the
//! peak, and compares nothing. Along a whole axis, [`stairs`] moves the ends of each interval to whole values.
mod bisection;
mod elimination;
mod interval;
mod stairs;
mod survey;
mod walls;
