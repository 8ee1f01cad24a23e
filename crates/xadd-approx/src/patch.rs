//! The original function, cell by cell. Every fit is made, and every error measured, against these.
use std::sync::Arc;

use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Frame, Region, Row, Sample, Target};
use xadd_core::Store;
use xadd_core::raw::Raw;

use crate::error::Result;

/// A leaf's value on one cell. Clones are cheap.
#[derive(Clone, Debug)]
pub(crate) struct Patch(Arc<(Row, Region)>);

impl Patch {
    pub fn new(value: Row, region: Region) -> Self {
        Self(Arc::new((value, region)))
    }

    pub fn value(&self) -> &Row {
        &self.0.0
    }

    pub fn region(&self) -> &Region {
        &self.0.1
    }

    pub fn split(&self, frame: &Frame, plane: &Row, strictness: Strictness) -> Result<Split<Self>> {
        let part = |region| Self::new(self.value().clone(), region);
        Ok(match self.region().split(frame, plane, strictness)? {
            Split::Holds => Split::Holds,
            Split::Fails => Split::Fails,
            Split::Both(yes, no) => Split::Both(part(yes), part(no)),
        })
    }

    /// The least and largest of its value less `plane`. Both are zero where the engine would take the
    /// two for the same function, and infinite where only one of them is.
    #[inline]
    pub fn error(&self, frame: &Frame, plane: &Row) -> Result<(f64, f64)> {
        let value = self.value();
        if value.is_infinite() || plane.is_infinite() {
            let size = if value.constant == plane.constant { 0.0 } else { f64::INFINITY };
            return Ok((-size, size));
        }
        let (least, most) = self.excess(plane)?;
        let is_rounding = most.max(-least) <= frame.slack(value) + frame.slack(plane);
        Ok(if is_rounding { (0.0, 0.0) } else { (least, most) })
    }
}

impl Target for Patch {
    #[inline]
    fn excess(&self, plane: &Row) -> std::result::Result<(f64, f64), lp_oracle::Error> {
        self.region().range(&self.value().minus(plane))
    }

    #[inline]
    fn extreme(
        &self,
        frame: &Frame,
        plane: &Row,
        sign: f64,
    ) -> std::result::Result<Sample, lp_oracle::Error> {
        let point = self.region().maximizer(frame, &self.value().minus(plane).times(sign))?;
        Ok(Sample { value: self.value().at(&point), point })
    }
}

/// The least and largest error of a plane over one or more patches.
pub(crate) fn measure(store: &Store, patches: &[Patch], plane: &Row) -> Result<(f64, f64)> {
    patches.iter().try_fold((f64::INFINITY, f64::NEG_INFINITY), |all, patch| {
        store.check_interrupt()?;
        let (least, most) = patch.error(store.frame(), plane)?;
        Ok((all.0.min(least), all.1.max(most)))
    })
}

/// The first node under a root that a cell does not decide.
#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, and never stored")]
pub(crate) enum Undecided {
    Leaf(Patch),
    Test { node: Raw, strictness: Strictness, sides: [(Raw, Region); 2] },
}

pub(crate) fn descend(store: &Store, mut node: Raw, region: Region) -> Result<Undecided> {
    store.check_interrupt()?;
    while let Some((strictness, [yes, no])) = node.fork() {
        node = match region.split(store.frame(), node.row(), strictness)? {
            Split::Holds => yes,
            Split::Fails => no,
            Split::Both(inside, outside) => {
                return Ok(Undecided::Test { node, strictness, sides: [(yes, inside), (no, outside)] });
            }
        };
    }
    Ok(Undecided::Leaf(Patch::new(node.row().clone(), region)))
}
