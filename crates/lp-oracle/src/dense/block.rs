//! A group of axes that inequalities have coupled, held in whichever form suits its size.
use std::sync::Arc;

use linexpr::Strictness;

use super::extent::Extent;
use super::limits::{FAST_DIMENSION, WIDE_DIMENSION};
use super::polytope::{Polytope, Product, Wide};
use super::program::Program;
use super::span::Span;
use super::{Digest, Frame, Lanes, Row, Signs};
use crate::highs::Basis;
use crate::{Error, Split};

#[derive(Clone, Debug)]
pub(super) enum Block {
    Two(Polytope<2, 1>),
    Three(Polytope<3, 1>),
    Four(Polytope<4, 1>),
    Six(Polytope<6, 1>),
    Eight(Polytope<FAST_DIMENSION, 1>),
    Wide(Wide),
    Program(Arc<Program>),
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
                Self::$variant(polytope)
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
    pub is_vast: bool,
}

impl Factors<'_> {
    fn listed<const K: usize, const W: usize>(&self) -> Result<Polytope<K, W>, Error> {
        let factor =
            |block: &Block| either!(block, polytope => Product::of(polytope), _ => Err(Error::TooComplex));
        let mut product = match self.blocks.first() {
            Some(first) => factor(first)?,
            None => Product::point(self.is_vast),
        };
        self.blocks.iter().skip(1).try_for_each(|block| product.multiply(&factor(block)?))?;
        self.spans.iter().try_for_each(|span| product.extrude(span))?;
        Ok(product.finish())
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
                let facets = self.blocks.iter().flat_map(|block| block.facets());
                return Ok(Block::Program(Program::new(bounds.collect(), facets).into()));
            }
            dimension if dimension > WIDE_DIMENSION => return Err(Error::TooComplex),
            _ => Err(Error::TooComplex),
        };
        small.or_else(|_| self.listed().map(Wide::into))
    }
}

impl Block {
    fn facets(&self) -> Vec<(Row, Strictness)> {
        either!(self, polytope => polytope.facets(), program => program.facets().cloned().collect())
    }

    /// The largest condition number of a vertex, or zero if all are small.
    #[inline]
    pub fn condition(&self) -> f64 {
        either!(self, polytope => polytope.condition(), _ => 0.0)
    }

    /// Whether none of its inequalities is strict.
    #[inline]
    pub fn is_closed(&self) -> bool {
        either!(self, polytope => polytope.is_closed(), program => program.is_closed())
    }

    /// Only for signs: its last digits may depend on what the thread did before.
    #[inline]
    pub fn extent(&self, slopes: &Lanes) -> Result<Extent, Error> {
        either!(self, polytope => Ok(polytope.extent(slopes)), program => program.extent(slopes, Basis::Warm))
    }

    #[inline]
    pub fn range(&self, slopes: &Lanes) -> Result<(f64, f64), Error> {
        either!(self, polytope => Ok(polytope.range(slopes)), program => program.extent(slopes, Basis::Cold).map(|e| (e.least, e.most)))
    }

    #[inline]
    pub fn most(&self, slopes: &Lanes) -> Result<f64, Error> {
        either!(self, polytope => Ok(polytope.range(slopes).1), program => program.most(slopes))
    }

    /// The signs of a row over its own axes, and whether it is zero at one of the block's points. A list of
    /// constraints cannot say.
    pub fn signs(&self, frame: &Frame, row: &Row, slack: f64) -> Option<(Signs, bool)> {
        either!(self, polytope => Some(polytope.signs(frame, row, slack)), _ => None)
    }

    /// Whether the face where `slopes · x` is least has a point that no strict inequality excludes.
    pub fn attains_least(&self, frame: &Frame, slopes: &Lanes, slack: f64) -> Result<bool, Error> {
        either!(self,
            polytope => Ok(polytope.attains_least(frame, slopes, slack)),
            program => program.attains_least(slopes)
        )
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
    ) -> Result<Split<(Self, bool)>, Error> {
        #[inline(never)]
        fn cut_listed<const K: usize, const W: usize>(
            polytope: &Polytope<K, W>,
            frame: &Frame,
            plane: &Row,
            strictness: Strictness,
        ) -> Result<Split<(Block, bool)>, Error>
        where
            Block: From<Polytope<K, W>>,
        {
            Ok(polytope.cut(frame, plane, strictness)?.map(|(part, is_face)| (part.into(), is_face)))
        }
        either!(self,
            polytope => cut_listed(polytope, frame, plane, strictness)
                .or_else(|_| cut_listed::<WIDE_DIMENSION, 8>(&Product::of(polytope)?.finish(), frame, plane, strictness)),
            program => Ok(Split::Both(
                (Self::Program(program.with(plane.clone(), strictness).into()), faces[0]),
                (Self::Program(program.with(plane.times(-1.0), !strictness).into()), faces[1]),
            ))
        )
    }
}
