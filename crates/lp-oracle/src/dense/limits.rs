//! How large a cell can be.

/// The most axes that a frame can have: a set of axes is one machine word.
pub const MAX_DIMENSION: usize = 64;

/// Vertices grow as 2^d. Past this many coupled axes, a linear program is cheaper than their list.
pub(super) const FAST_DIMENSION: usize = 8;

/// The most coupled axes that a vertex list can have.
pub(super) const WIDE_DIMENSION: usize = 12;

/// The most vertices over one group of coupled axes. A cut of so many takes some seconds.
pub(super) const MOST_COUPLED_VERTICES: usize = 1 << 17;

/// The most vertices that a whole cell is listed with. More would take gigabytes.
pub(super) const MOST_VERTICES: usize = 1 << 22;
