//! Divides a diagram into units whose paths are few enough to list, and puts their replacements back.
use lp_oracle::dense::{Digest, Region};
use rustc_hash::FxHashMap;
use xadd_core::raw::Raw;
use xadd_core::{Store, Xadd};

use crate::error::Result;
use crate::patch::{Undecided, descend};
use crate::run::with_stack;

/// The most cells that are held at once, which bounds the memory in use.
pub(crate) const UNIT_PATHS: usize = 1 << 17;

/// All units together have at most this many paths for each node, beyond [`UNIT_PATHS`].
const PATHS_PER_NODE: usize = 32;

/// A subdiagram that tests no boolean, on a cell that holds every point that reaches it.
#[derive(Clone)]
pub(crate) struct Unit {
    pub root: Raw,
    /// `None` for the whole box.
    pub region: Option<Box<Region>>,
}

impl Unit {
    pub fn region<'a>(&'a self, store: &'a Store) -> &'a Region {
        self.region.as_deref().unwrap_or(store.region())
    }
}

#[derive(Clone, Copy)]
enum Part {
    Unit(usize),
    Kept(usize),
}

#[derive(Default)]
pub(crate) struct Division {
    pub units: Vec<Unit>,
    /// The tests above the units, children first.
    kept: Vec<(Raw, [Part; 2])>,
    /// What stands for each subdiagram under the boolean tests.
    subdiagrams: Vec<Part>,
}

impl Division {
    /// Divides a function that has `nodes` nodes.
    pub fn of(function: &Xadd, nodes: usize) -> Result<Self> {
        let (store, budget) = (function.store(), UNIT_PATHS + PATHS_PER_NODE * nodes);
        let subdiagrams: Vec<Raw> = function.subdiagrams().iter().map(Xadd::raw).collect();
        let mut division = Self::default();
        if subdiagrams.iter().map(Raw::paths).fold(0, usize::saturating_add) <= budget {
            for subdiagram in subdiagrams {
                let part = division.add_in_cell(store, subdiagram, None)?;
                division.subdiagrams.push(part);
            }
            return Ok(division);
        }
        // Shared subdiagrams are met too often. Each is taken once, on the whole box, which is sound as
        // a diagram is a function everywhere. Smaller units are shared more, down to single leaves.
        let mut most_paths = UNIT_PATHS;
        loop {
            store.check_interrupt()?;
            let mut seen = FxHashMap::default();
            division.subdiagrams = subdiagrams
                .iter()
                .map(|subdiagram| division.add_once(subdiagram, most_paths, &mut seen))
                .collect();
            if division.units.iter().map(|unit| unit.root.paths()).sum::<usize>() <= budget {
                return Ok(division);
            }
            (division, most_paths) = (Self::default(), most_paths / 8);
        }
    }

    fn add_unit(&mut self, root: Raw, region: Option<Region>) -> Part {
        self.units.push(Unit { root, region: region.map(Box::new) });
        Part::Unit(self.units.len() - 1)
    }

    fn keep(&mut self, node: Raw, sides: [Part; 2]) -> Part {
        self.kept.push((node, sides));
        Part::Kept(self.kept.len() - 1)
    }

    fn add_in_cell(&mut self, store: &Store, root: Raw, region: Option<Region>) -> Result<Part> {
        if root.paths() <= UNIT_PATHS {
            return Ok(self.add_unit(root, region));
        }
        Ok(match descend(store, root, region.unwrap_or_else(|| store.region().clone()))? {
            Undecided::Leaf(patch) => {
                self.add_unit(Raw::leaf(patch.value().clone()), Some(patch.region().clone()))
            }
            Undecided::Test { node, sides: [yes, no], .. } => {
                let mut add = |(root, region)| with_stack(|| self.add_in_cell(store, root, Some(region)));
                let sides = [add(yes)?, add(no)?];
                self.keep(node, sides)
            }
        })
    }

    fn add_once(&mut self, root: &Raw, most_paths: usize, seen: &mut FxHashMap<Digest, Part>) -> Part {
        if let Some(&part) = seen.get(&root.digest()) {
            return part;
        }
        let part = match root.fork().filter(|_| root.paths() > most_paths) {
            Some((_, sides)) => {
                let sides = sides.map(|side| with_stack(|| self.add_once(&side, most_paths, seen)));
                self.keep(root.clone(), sides)
            }
            None => self.add_unit(root.clone(), None),
        };
        seen.insert(root.digest(), part);
        part
    }

    /// The function that it was made from, with a replacement for each unit.
    pub fn assemble(&self, function: &Xadd, units: &[Raw]) -> Result<Xadd> {
        let find = |part: Part, kept: &[Raw]| match part {
            Part::Unit(at) => units[at].clone(),
            Part::Kept(at) => kept[at].clone(),
        };
        let mut kept = Vec::with_capacity(self.kept.len());
        for (node, sides) in &self.kept {
            kept.push(node.over(sides.map(|side| find(side, &kept))));
        }
        let subdiagrams: Vec<_> =
            self.subdiagrams.iter().map(|&part| find(part, &kept).on(function.store())).collect();
        Ok(function.with_subdiagrams(&subdiagrams)?)
    }
}
