/// A boolean variable. Diagrams test booleans in the order of their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoolVar(usize);

impl BoolVar {
    /// The variable at position `index` of an assignment.
    pub const fn new(index: usize) -> Self {
        Self(index)
    }

    /// Its position in an assignment.
    pub const fn index(self) -> usize {
        self.0
    }
}
