use lp_oracle::Side;

/// How far a result may be from the truth, and on which side of it.
#[derive(Clone, Debug, Default)]
pub struct Accuracy {
    pub(crate) epsilon: f64,
    pub(crate) side: Side,
}

impl Accuracy {
    /// The result may differ from the truth by `epsilon` at any point.
    pub fn new(epsilon: f64) -> Self {
        Self { epsilon, ..Self::default() }
    }

    /// Where the result may lie.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }
}
