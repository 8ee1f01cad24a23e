/// Where an approximation may lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Side {
    /// Above or below the function.
    #[default]
    Both,
    /// Never above it.
    Lower,
    /// Never below it.
    Upper,
}

impl Side {
    /// The error from both sides that becomes `error` when the plane is moved to this side.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn two_sided(self, error: f64) -> f64 {
        if self == Self::Both { error } else { 0.5 * error }
    }

    /// How far to raise a plane that a function exceeds by `least` to `most`, and its error then.
    ///
    /// Unstable: not covered by the compatibility promise.
    pub fn placement(self, (least, most): (f64, f64)) -> (f64, f64) {
        match self {
            Self::Both => (0.5 * least + 0.5 * most, 0.5 * most - 0.5 * least),
            Self::Lower => (least, most - least),
            Self::Upper => (most, most - least),
        }
    }
}
