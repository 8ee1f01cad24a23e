//! Compression of piecewise linear functions within a certified error.
#![allow(missing_docs, dead_code)]
use xadd_core::Xadd;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Auto,
    Pairs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    #[default]
    Both,
    Lower,
    Upper,
}

#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Diagram(#[from] xadd_core::Error),
}

pub struct Compressed {
    pub diagram: Xadd,
    pub error: f64,
}

pub struct Compressor(f64, Strategy, Side);

impl Compressor {
    pub fn new(epsilon: f64) -> Self {
        Self(epsilon, Strategy::Auto, Side::Both)
    }

    pub fn strategy(self, strategy: Strategy) -> Self {
        Self(self.0, strategy, self.2)
    }

    pub fn side(self, side: Side) -> Self {
        Self(self.0, self.1, side)
    }

    pub fn compress(&self, function: &Xadd) -> Result<Compressed, Error> {
        Ok(Compressed { diagram: function.simplified()?, error: 0.0 })
    }
}
