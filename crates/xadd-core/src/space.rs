use std::ops::RangeInclusive;

use linexpr::Var;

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

/// The variables that functions are of, each with a name, and a range if it is continuous.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Space {
    real_names: Vec<String>,
    ranges: Vec<RangeInclusive<f64>>,
    boolean_names: Vec<String>,
}

impl Space {
    /// A space with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a continuous variable.
    pub fn real(&mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Var {
        self.real_names.push(name.into());
        self.ranges.push(range);
        Var::new(self.ranges.len() - 1)
    }

    /// Adds a boolean variable.
    pub fn boolean(&mut self, name: impl Into<String>) -> BoolVar {
        self.boolean_names.push(name.into());
        BoolVar::new(self.boolean_names.len() - 1)
    }

    /// The continuous variables, in order.
    pub fn reals(&self) -> impl ExactSizeIterator<Item = Var> + Clone + use<> {
        (0..self.ranges.len()).map(Var::new)
    }

    /// The boolean variables, in order.
    pub fn booleans(&self) -> impl ExactSizeIterator<Item = BoolVar> + Clone + use<> {
        (0..self.boolean_names.len()).map(BoolVar::new)
    }

    /// The name of a continuous variable.
    ///
    /// # Panics
    /// If it is not one of this space's.
    pub fn real_name(&self, var: Var) -> &str {
        &self.real_names[var.index()]
    }

    /// The name of a boolean variable.
    ///
    /// # Panics
    /// If it is not one of this space's.
    pub fn boolean_name(&self, var: BoolVar) -> &str {
        &self.boolean_names[var.index()]
    }

    /// The range that a continuous variable was declared with.
    ///
    /// # Panics
    /// If it is not one of this space's.
    pub fn range(&self, var: Var) -> RangeInclusive<f64> {
        self.ranges[var.index()].clone()
    }

    /// The first continuous variable with this name.
    pub fn find_real(&self, name: &str) -> Option<Var> {
        self.real_names.iter().position(|known| known == name).map(Var::new)
    }

    /// The first boolean variable with this name.
    pub fn find_boolean(&self, name: &str) -> Option<BoolVar> {
        self.boolean_names.iter().position(|known| known == name).map(BoolVar::new)
    }

    pub(crate) fn ranges(&self) -> &[RangeInclusive<f64>] {
        &self.ranges
    }
}
