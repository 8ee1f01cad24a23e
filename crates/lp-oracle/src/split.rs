/// How an inequality divides a cell.
#[derive(Clone, Debug)]
pub enum Split<C> {
    /// It holds at every point.
    Holds,
    /// It holds at no point.
    Fails,
    /// The part where it holds, and the part where it does not.
    Both(C, C),
}

impl<C> Split<C> {
    #[inline(always)]
    pub(crate) fn map<D>(self, part: impl Fn(C) -> D) -> Split<D> {
        match self {
            Self::Holds => Split::Holds,
            Self::Fails => Split::Fails,
            Self::Both(yes, no) => Split::Both(part(yes), part(no)),
        }
    }
}
