/// Why an operation on diagrams has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The geometry has no answer: a bad range, an unknown variable, or a failed linear program.
    #[error(transparent)]
    Geometry(#[from] lp_oracle::Error),
    /// Both factors of a product vary on one cell.
    #[error("the product is not piecewise linear")]
    NotLinear,
    /// A number grew past what floating point holds.
    #[error("a number overflowed")]
    Overflow,
    /// A diagram belongs to another store.
    #[error("the diagrams belong to different stores")]
    ForeignDiagram,
    /// A boolean variable is not one of the space's.
    #[error("boolean variable {0} is not one of the space's")]
    UnknownBoolean(usize),
    /// A point or a box has more or fewer values than the space has variables.
    #[error("{given} values were given for {expected} variables")]
    WrongLength {
        /// The number of variables.
        expected: usize,
        /// The number of values.
        given: usize,
    },
    /// A point, a box or a substitution leaves the box that a function is defined on.
    #[error("{0} leaves the range that the function is defined on")]
    OutsideBox(String),
    /// Nodes were given that do not form a diagram.
    #[error("not a diagram: {0}")]
    Malformed(&'static str),
    /// The store's interrupt flag was set.
    #[error("interrupted")]
    Interrupted,
}
