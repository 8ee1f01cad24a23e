use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// What tells one variable from another: its index.
///
/// A model numbers all of its variables, and a function of its state numbers only the state variables. So a
/// model's variable also carries its place among those, and cannot be taken for another in such a function.
/// Comparisons look at the index alone.
///
/// Unstable: not covered by the compatibility promise.
#[derive(Clone, Copy)]
pub struct Position {
    index: usize,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    Index,
    State(u32),
    OtherOfModel,
}

impl Position {
    /// An index that means the same in any list.
    pub const fn new(index: usize) -> Self {
        Self { index, origin: Origin::Index }
    }

    /// An index among a model's variables, with the index among its state variables if it is one of those.
    pub fn in_model(index: usize, among_states: Option<usize>) -> Self {
        let state = among_states.and_then(|at| u32::try_from(at).ok());
        Self { index, origin: state.map_or(Origin::OtherOfModel, Origin::State) }
    }

    /// The index that it was made with.
    pub const fn index(self) -> usize {
        self.index
    }

    /// Its index in a list of a model's state variables, or `None` for a model's other variables.
    pub fn among_states(self) -> Option<usize> {
        match self.origin {
            Origin::Index => Some(self.index),
            Origin::State(at) => Some(at as usize),
            Origin::OtherOfModel => None,
        }
    }
}

impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for Position {}

impl PartialOrd for Position {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Position {
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl Hash for Position {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.index.fmt(f)
    }
}
