/// What answers geometric questions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Vertex lists, and HiGHS for a cell that couples many variables.
    #[default]
    Auto,
    /// HiGHS for everything. It needs the feature `highs`.
    Highs,
}
