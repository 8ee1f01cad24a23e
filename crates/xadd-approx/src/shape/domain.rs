//! The convex set on which a function is finite.
use std::collections::VecDeque;

use linexpr::Strictness;
use lp_oracle::Split;
use lp_oracle::dense::{Region, Row};
use xadd_core::Store;
use xadd_core::raw::Raw;

use super::gap::finite_cells;
use crate::error::Result;
use crate::patch::Patch;

/// The part of a region where some tests hold. Where one fails, the function is infinite.
pub(super) struct Domain {
    pub region: Region,
    /// Each test, and the infinite leaf beyond it.
    walls: Vec<(Row, Strictness, Raw)>,
}

/// The box, with no width along the axes outside `support`. That would only add vertices.
pub(super) fn box_along(store: &Store, support: u64) -> Result<Region> {
    let mut ranges = store.ranges().to_vec();
    for (_, range) in ranges.iter_mut().enumerate().filter(|(axis, _)| support >> axis & 1 == 0) {
        *range = *range.start()..=*range.start();
    }
    Ok(Region::from_box(store.frame(), &ranges)?)
}

impl Domain {
    /// The least such set that holds all the finite cells of `root`. If those do not make up a convex set, it
    /// holds infinite ones as well.
    pub fn of(store: &Store, root: &Raw, region: &Region) -> Result<Self> {
        let (mut walls, mut open) = (Vec::new(), VecDeque::from([root.clone()]));
        while let Some(node) = open.pop_front() {
            let Some((strictness, [yes, no])) = node.fork() else { continue };
            let is_infinite = |side: &Raw| side.paths() == 1 && side.row().is_infinite();
            if is_infinite(&no) {
                walls.push((node.row().clone(), strictness, no.clone()));
            } else if is_infinite(&yes) {
                walls.push((node.row().times(-1.0), !strictness, yes.clone()));
            }
            open.extend([yes, no]);
        }
        let mut domain = Self { region: region.clone(), walls: Vec::new() };
        if !walls.is_empty() {
            let finite = finite_cells(store, root, region)?.0;
            walls.into_iter().try_for_each(|wall| domain.try_wall(store, wall, &finite))?;
        }
        Ok(domain)
    }

    /// The planes that are positive inside it.
    pub fn sides(&self) -> impl Iterator<Item = Row> {
        self.walls.iter().map(|wall| wall.0.clone())
    }

    fn try_wall(&mut self, store: &Store, wall: (Row, Strictness, Raw), finite: &[Patch]) -> Result<()> {
        let Split::Both(inside, _) = self.region.split(store.frame(), &wall.0, wall.1)? else {
            return Ok(());
        };
        store.check_interrupt()?;
        for patch in finite {
            if !matches!(patch.region().side(store.frame(), &wall.0, wall.1)?, Split::Holds) {
                return Ok(());
            }
        }
        self.region = inside;
        self.walls.push(wall);
        Ok(())
    }

    /// The function that is `inside` on the domain, and infinite beyond it.
    pub fn around(&self, inside: Raw) -> Raw {
        let enclose = |inside, (plane, strictness, beyond): &(Row, _, Raw)| {
            Raw::test(plane, *strictness, [inside, beyond.clone()])
        };
        self.walls.iter().rev().fold(inside, enclose)
    }
}
