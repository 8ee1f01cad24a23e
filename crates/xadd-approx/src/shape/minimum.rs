//! The least of some planes, held as the convex cell in which each is the least.
use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Frame, Region, Row};

use crate::error::Result;

pub(super) struct Facet<T> {
    pub plane: Row,
    pub cell: Region,
    /// What is known of it. That is forgotten when its cell shrinks.
    pub note: Option<T>,
}

pub(super) struct Minimum<'a, T> {
    frame: &'a Frame,
    domain: &'a Region,
    /// Their cells cover the domain, and each has some volume.
    pub facets: Vec<Facet<T>>,
}

/// The parts of a cell where `lead` is positive and negative beyond `slack`. A mere face is no part.
pub(super) fn parts(frame: &Frame, cell: &Region, lead: &Row, slack: f64) -> Result<Split<Region>> {
    let signs = cell.signs(frame, lead, slack)?;
    Ok(match (signs.positive, signs.negative) {
        (true, true) => cell.split(frame, lead, Strictness::NonStrict)?,
        (true, false) => Split::Holds,
        (false, _) => Split::Fails,
    })
}

impl<'a, T> Minimum<'a, T> {
    pub fn new(frame: &'a Frame, domain: &'a Region) -> Self {
        Self { frame, domain, facets: Vec::new() }
    }

    /// Adds a plane, and says whether it is the least anywhere. Cells that shrink keep a note for which
    /// `lasts` holds.
    pub fn add(&mut self, plane: Row, lasts: impl Fn(&T) -> bool) -> Result<bool> {
        let (frame, slack) = (self.frame, self.frame.slack(&plane));
        let (mut cell, mut is_least, mut at) = (self.domain.clone(), self.facets.is_empty(), 0);
        while let Some(facet) = self.facets.get_mut(at) {
            let lead = facet.plane.minus(&plane);
            at += 1;
            if facet.cell.box_range(&lead).1 <= 0.0 {
                continue;
            }
            match parts(frame, &facet.cell, &lead, slack + frame.slack(&facet.plane))? {
                Split::Fails => continue,
                Split::Both(_, left) => (facet.cell, facet.note) = (left, facet.note.take().filter(&lasts)),
                Split::Holds => {
                    at -= 1;
                    self.facets.swap_remove(at);
                }
            }
            // Only the planes that it takes something from can bound its cell.
            is_least = true;
            if let Split::Both(inside, _) = parts(frame, &cell, &lead, 0.0)? {
                cell = inside;
            }
        }
        self.facets.extend(is_least.then_some(Facet { plane, cell, note: None }));
        Ok(is_least)
    }
}
