use crate::Position;

/// A continuous variable: a position in the points that expressions are evaluated at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(Position);

impl Var {
    /// The variable at position `index` of a point.
    pub const fn new(index: usize) -> Self {
        Self(Position::new(index))
    }

    /// Its position in a point.
    pub const fn index(self) -> usize {
        self.0.index()
    }

    /// The variable at a position. Unstable: not covered by the compatibility promise.
    pub const fn at(position: Position) -> Self {
        Self(position)
    }

    /// Its position. Unstable: not covered by the compatibility promise.
    pub const fn position(self) -> Position {
        self.0
    }
}
