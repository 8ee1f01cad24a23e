use crate::Var;

/// An affine expression, `c + a₁x₁ + … + aₙxₙ`. The default is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinExpr {
    /// Sorted by variable, with no zero coefficient, so that equal expressions compare equal.
    terms: Vec<(Var, f64)>,
    constant: f64,
}

impl LinExpr {
    /// The expression with these terms and this constant. Terms in one variable are added up.
    pub fn new(terms: impl IntoIterator<Item = (Var, f64)>, constant: f64) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += later.1;
            }
            same
        });
        terms.retain(|term| term.1 != 0.0);
        // Adding zero turns -0 into 0.
        Self { terms, constant: constant + 0.0 }
    }

    /// The part that no variable multiplies.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The value of the expression, if it has no variable.
    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The coefficient of `var`, which is zero where it does not occur.
    pub fn coefficient(&self, var: Var) -> f64 {
        self.terms.binary_search_by_key(&var, |term| term.0).map_or(0.0, |at| self.terms[at].1)
    }

    /// The variables that occur, in order, with their coefficients.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Var, f64)> + Clone + '_ {
        self.terms.iter().copied()
    }

    /// Whether every number in it is finite.
    pub fn is_finite(&self) -> bool {
        self.constant.is_finite() && self.terms.iter().all(|term| term.1.is_finite())
    }

    /// The value at `point`, or NaN if the point has no coordinate for one of the variables.
    pub fn evaluate(&self, point: &[f64]) -> f64 {
        let coordinate = |var: Var| point.get(var.index()).copied().unwrap_or(f64::NAN);
        self.terms().fold(self.constant, |sum, (var, coefficient)| sum + coefficient * coordinate(var))
    }

    /// Replaces every variable at once by the expression that `image` gives for it.
    #[must_use]
    pub fn substitute<E: Into<Self>>(&self, mut image: impl FnMut(Var) -> E) -> Self {
        self.terms().map(|(var, coefficient)| image(var).into() * coefficient).sum::<Self>() + self.constant
    }
}

impl From<f64> for LinExpr {
    fn from(constant: f64) -> Self {
        Self::new([], constant)
    }
}

impl From<Var> for LinExpr {
    fn from(var: Var) -> Self {
        Self { terms: vec![(var, 1.0)], constant: 0.0 }
    }
}

impl From<&LinExpr> for LinExpr {
    fn from(expr: &LinExpr) -> Self {
        expr.clone()
    }
}

impl<E: Into<LinExpr>> std::iter::Sum<E> for LinExpr {
    fn sum<I: Iterator<Item = E>>(parts: I) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0.0);
        for part in parts.map(Into::into) {
            terms.extend(part.terms);
            constant += part.constant;
        }
        Self::new(terms, constant)
    }
}
