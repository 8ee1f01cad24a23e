//! A group of axes that inequalities have coupled, held in whichever form suits its size.
use std::sync::Arc;

use linexpr::Strictness;

use super::facet::Facets;
use super::polytope::{FAST_DIMENSION, Polytope};
use super::program::Program;
use super::{Digest, Frame, Lanes, Row};
use crate::{Error, Split};

pub(super) const WIDE_DIMENSION: usize = 12;

/// The vertex list of last resort: for more than 64 facets, or many axes in a build without HiGHS.
pub(super) type Wide = Polytope<WIDE_DIMENSION, 8>;

/// An interval along one axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub axis: usize,
    pub low: f64,
    pub high: f64,
    pub ends: [Strictness; 2],
}

impl Span {
    /// `x - low` and `high - x`.
    pub fn planes(&self) -> [Row; 2] {
        let x = Row::axis(self.axis);
        [x.minus(&Row::constant(self.low)), Row::constant(self.high).minus(&x)]
    }

    pub fn digest(&self, start: Digest) -> Digest {
        start
            .numbers(self.low, self.high)
            .words(self.axis as u64, self.ends[0] as u64 * 2 + self.ends[1] as u64)
    }
}

/// The extremes of a linear function, each with the sum of the sizes of its terms there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub least: f64,
    pub most: f64,
    pub least_terms: f64,
    pub most_terms: f64,
}

#[derive(Clone, Debug)]
pub(super) enum Block {
    Two(Polytope<2, 1>),
    Three(Polytope<3, 1>),
    Four(Polytope<4, 1>),
    Six(Polytope<6, 1>),
    Eight(Polytope<FAST_DIMENSION, 1>),
    Wide(Box<Wide>),
    Program(Program),
}

/// Runs the first arm for a vertex list of any size, and the second for a list of constraints.
macro_rules! either {
    ($block:expr, $polytope:ident => $listed:expr, $program:pat => $constrained:expr) => {
        match $block {
            Block::Two($polytope) => $listed,
            Block::Three($polytope) => $listed,
            Block::Four($polytope) => $listed,
            Block::Six($polytope) => $listed,
            Block::Eight($polytope) => $listed,
            Block::Wide($polytope) => $listed,
            Block::Program($program) => $constrained,
        }
    };
}

macro_rules! from_polytope {
    ($($variant:ident: $polytope:ty),*) => {$(
        impl From<$polytope> for Block {
            #[inline]
            fn from(polytope: $polytope) -> Self {
                Self::$variant(polytope.into())
            }
        }
    )*};
}

from_polytope!(
    Two: Polytope<2, 1>, Three: Polytope<3, 1>, Four: Polytope<4, 1>, Six: Polytope<6, 1>,
    Eight: Polytope<FAST_DIMENSION, 1>, Wide: Wide
);

/// What a block is made from: the product of other blocks and of intervals.
pub(super) struct Factors<'a> {
    pub blocks: &'a [&'a Block],
    pub spans: &'a [Span],
    pub dimension: usize,
    pub keep_facets: bool,
}

impl Factors<'_> {
    fn listed<const K: usize, const W: usize>(&self) -> Result<Polytope<K, W>, Error> {
        let resized = |block: &Block| match block {
            Block::Wide(_) if W == 1 => Err(Error::TooComplex),
            _ => either!(block, polytope => Ok(polytope.resized()), _ => Err(Error::TooComplex)),
        };
        let mut product = match self.blocks.first() {
            Some(first) => resized(first)?,
            None => Polytope::point(self.keep_facets.then(Facets::default)),
        };
        self.blocks.iter().skip(1).try_for_each(|block| product.multiply(&resized(block)?))?;
        self.spans.iter().try_for_each(|span| product.extrude(span))?;
        Ok(product)
    }

    /// `bounds` gives an interval around the product along each of its axes.
    pub fn product(&self, bounds: impl Iterator<Item = Span>) -> Result<Block, Error> {
        let small = match self.dimension {
            0..=2 => self.listed().map(Block::Two),
            3 => self.listed().map(Block::Three),
            4 => self.listed().map(Block::Four),
            5..=6 => self.listed().map(Block::Six),
            7..=FAST_DIMENSION => self.listed().map(Block::Eight),
            _ if crate::highs::AVAILABLE => {
                let facets = self.blocks.iter().filter_map(|block| block.facets()).flat_map(Facets::iter);
                return Ok(Block::Program(Program::new(bounds.collect(), facets)));
            }
            dimension if dimension > WIDE_DIMENSION => return Err(Error::TooComplex),
            _ => Err(Error::TooComplex),
        };
        small.or_else(|_| self.listed().map(Wide::into))
    }
}

impl Block {
    fn facets(&self) -> Option<&Facets> {
        either!(self, polytope => polytope.facets(), program => Some(program.facets()))
    }

    #[inline]
    pub fn extent(&self, slopes: &Lanes) -> Result<Extent, Error> {
        either!(self, polytope => Ok(polytope.extent(slopes)), program => program.extent(slopes))
    }

    #[inline]
    pub fn range(&self, slopes: &Lanes) -> Result<(f64, f64), Error> {
        either!(self, polytope => Ok(polytope.range(slopes)), program => program.extent(slopes).map(|e| (e.least, e.most)))
    }

    #[inline]
    pub fn most(&self, slopes: &Lanes) -> Result<f64, Error> {
        either!(self, polytope => Ok(polytope.range(slopes).1), program => Ok(program.most(slopes)?.0))
    }

    /// The extremes of a row over its own axes, each zero if within `slack`, however far out the vertices
    /// are. A list of constraints cannot say.
    pub fn snapped_extent(&self, frame: &Frame, row: &Row, slack: f64) -> Option<(f64, f64)> {
        either!(self, polytope => Some(polytope.snapped_extent(frame, row, slack)), _ => None)
    }

    pub fn attains_least(&self, slopes: &Lanes, slack: f64) -> Result<bool, Error> {
        either!(self, polytope => Ok(polytope.attains_least(slopes, slack)), program => program.attains_least(slopes))
    }

    pub fn write_maximizer(&self, slopes: &Lanes, point: &mut Lanes) -> Result<(), Error> {
        either!(self, polytope => polytope.write_maximizer(slopes, point), program => program.write_maximizer(slopes, point)?);
        Ok(())
    }

    #[inline]
    pub fn write_inner_point(&self, point: &mut Lanes) -> Result<(), Error> {
        either!(self, polytope => polytope.write_inner_point(point), program => program.write_inner_point(point)?);
        Ok(())
    }

    #[inline]
    pub fn write_bounds(&self, low: &mut Lanes, high: &mut Lanes) {
        either!(self, polytope => polytope.write_bounds(low, high), program => {
            for span in program.spans() {
                low.set(span.axis, span.low);
                high.set(span.axis, span.high);
            }
        });
    }

    pub fn vertices_from(&self, frame: &Frame, point: &Lanes) -> Result<Vec<Lanes>, Error> {
        either!(self, polytope => Ok(polytope.vertices_from(point)), program => program.vertices_from(frame, point))
    }

    pub fn digest(&self, start: Digest) -> Digest {
        either!(self, polytope => polytope.digest(start), program => program.digest(start))
    }

    /// Cuts by a plane that is known to leave something on each side. `faces` says, for each side,
    /// whether that is only a face, and the result says the same.
    #[inline]
    pub fn cut(
        &self,
        frame: &Frame,
        plane: &Row,
        strictness: Strictness,
        faces: [bool; 2],
    ) -> Result<Split<(Arc<Self>, bool)>, Error> {
        #[inline(never)]
        fn cut_listed<const K: usize, const W: usize>(
            polytope: &Polytope<K, W>,
            frame: &Frame,
            plane: &Row,
            strictness: Strictness,
        ) -> Result<Split<(Arc<Block>, bool)>, Error>
        where
            Block: From<Polytope<K, W>>,
        {
            Ok(polytope
                .cut(frame, plane, strictness)?
                .map(|(part, is_face)| (Arc::new(part.into()), is_face)))
        }
        either!(self,
            polytope => cut_listed(polytope, frame, plane, strictness)
                .or_else(|_| cut_listed::<WIDE_DIMENSION, 8>(&polytope.resized(), frame, plane, strictness)),
            program => Ok(Split::Both(
                (Arc::new(Self::Program(program.with(plane.clone(), strictness))), faces[0]),
                (Arc::new(Self::Program(program.with(plane.times(-1.0), !strictness))), faces[1]),
            ))
        )
    }
}
