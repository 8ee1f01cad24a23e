/// A continuous variable: a position in the points that expressions are evaluated at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(usize);

impl Var {
    /// The variable at position `index` of a point.
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// Its position in a point.
    pub const fn index(self) -> usize {
        self.0
    }
}
