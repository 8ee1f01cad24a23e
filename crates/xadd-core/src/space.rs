use std::borrow::Cow;
use std::ops::RangeInclusive;

use linexpr::{LinExpr, Position, Var};

/// A boolean variable. Diagrams test booleans in the order of their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoolVar(Position);

impl BoolVar {
    /// The variable at position `index` of an assignment.
    pub const fn new(index: usize) -> Self {
        Self(Position::new(index))
    }

    /// Its position in an assignment.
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

/// The variables that functions are of, each with a name, and a range if it is continuous.
#[derive(Clone, Debug, Default)]
pub struct Space {
    real_names: Vec<String>,
    ranges: Vec<RangeInclusive<f64>>,
    boolean_names: Vec<String>,
    is_of_states: bool,
}

impl PartialEq for Space {
    fn eq(&self, other: &Self) -> bool {
        (&self.real_names, &self.ranges, &self.boolean_names)
            == (&other.real_names, &other.ranges, &other.boolean_names)
    }
}

impl Space {
    /// A space with no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty space for a model's state variables, which are to be added in their order. The model's own
    /// variables then stand for them: see [`Position`].
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn of_states() -> Self {
        Self { is_of_states: true, ..Self::default() }
    }

    /// The variable of this space that `var` stands for. If there is none, the result is not in the space either.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn own(&self, var: Var) -> Var {
        Var::new(self.own_index(var.position(), self.ranges.len()))
    }

    /// The same, for a boolean. Unstable: not covered by the compatibility promise.
    pub fn own_boolean(&self, var: BoolVar) -> BoolVar {
        BoolVar::new(self.own_index(var.position(), self.boolean_names.len()))
    }

    pub(crate) fn own_expr<'a>(&self, expr: &'a LinExpr) -> Cow<'a, LinExpr> {
        if expr.terms().all(|(var, _)| self.own(var) == var) {
            return Cow::Borrowed(expr);
        }
        Cow::Owned(LinExpr::new(expr.terms().map(|(var, factor)| (self.own(var), factor)), expr.constant()))
    }

    fn own_index(&self, position: Position, count: usize) -> usize {
        match self.is_of_states {
            true => position.among_states().unwrap_or(position.index().max(count)),
            false => position.index(),
        }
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
        &self.real_names[self.own(var).index()]
    }

    /// The name of a boolean variable.
    ///
    /// # Panics
    /// If it is not one of this space's.
    pub fn boolean_name(&self, var: BoolVar) -> &str {
        &self.boolean_names[self.own_boolean(var).index()]
    }

    /// The range that a continuous variable was declared with.
    ///
    /// # Panics
    /// If it is not one of this space's.
    pub fn range(&self, var: Var) -> RangeInclusive<f64> {
        self.ranges[self.own(var).index()].clone()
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
