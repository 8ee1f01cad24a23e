//! The solver against a plain expectimax, and against values worked out by hand.
mod bounds;
mod discrete;
mod draws;
mod expectimax;
mod from_start;
mod gap;
mod horizons;
mod large;
mod limits;
mod noise;
mod policies;
mod random;
mod units;
mod values;
