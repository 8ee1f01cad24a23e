use xxhash_rust::xxh3::xxh3_128;

use super::{Row, tolerance};

/// A 128-bit hash, wide enough to stand for the thing that was hashed.
///
/// Each method hashes the digest so far, and what it is given, with XXH3-128.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(u64, u64);

/// The bits of a number, without the sign of zero.
#[inline]
fn exact(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

#[inline]
fn rounded(number: f64) -> u64 {
    exact(number).wrapping_add(1 << (tolerance::DIGEST_BITS - 1)) >> tolerance::DIGEST_BITS
}

#[inline(always)]
fn hash(words: &[[u8; 8]]) -> Digest {
    let hash = xxh3_128(words.as_flattened());
    Digest(hash as u64, (hash >> 64) as u64)
}

impl Digest {
    /// A start that differs for each `kind` of thing.
    #[inline]
    pub const fn new(kind: u64) -> Self {
        Self(kind, !kind)
    }

    /// Adds two words.
    #[inline]
    #[must_use]
    pub fn words(self, a: u64, b: u64) -> Self {
        hash(&[self.0, self.1, a, b].map(u64::to_le_bytes))
    }

    /// Adds another digest. The order matters.
    #[inline]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.words(other.0, other.1)
    }

    /// Adds two other digests, in half the time that it takes to add each in turn.
    #[inline]
    #[must_use]
    pub fn and_both(self, a: Self, b: Self) -> Self {
        hash(&[self.0, self.1, a.0, a.1, b.0, b.1].map(u64::to_le_bytes))
    }

    /// Adds two numbers. Both zeros are the same.
    #[inline]
    #[must_use]
    pub fn numbers(self, a: f64, b: f64) -> Self {
        self.words(exact(a), exact(b))
    }

    /// Adds two numbers and two words.
    #[inline]
    pub(super) fn with(self, [x, y]: [f64; 2], [a, b]: [u64; 2]) -> Self {
        hash(&[self.0, self.1, exact(x), exact(y), a, b].map(u64::to_le_bytes))
    }

    /// Adds any number of words.
    pub(super) fn all(self, words: &[u64]) -> Self {
        let bytes: smallvec::SmallVec<[_; 128]> = words.iter().map(|word| word.to_le_bytes()).collect();
        self.and(hash(&bytes))
    }

    /// Adds a row.
    #[inline]
    #[must_use]
    pub fn row(self, row: &Row) -> Self {
        self.row_by(row, exact)
    }

    /// Adds a row, so that rows that differ only by rounding nearly always give the same digest.
    #[inline]
    #[must_use]
    pub fn rounded_row(self, row: &Row) -> Self {
        self.row_by(row, rounded)
    }

    #[inline]
    fn row_by(self, row: &Row, bits: impl Fn(f64) -> u64) -> Self {
        let ([a, b, c, d, e, f], constant) = (row.slopes.head.map(&bits), bits(row.constant));
        // Most rows read few axes, and XXH3 takes 32 bytes at a time.
        let digest = if f == 0 {
            hash(&[self.0, self.1, constant, a, b, c, d, e].map(u64::to_le_bytes))
        } else {
            hash(&[self.0, self.1, constant, a, b, c, d, e, f].map(u64::to_le_bytes))
        };
        let tail = row.slopes.tail().iter().enumerate().filter(|(_, slope)| **slope != 0.0);
        tail.fold(digest, |digest, (at, &slope)| digest.words(at as u64, bits(slope)))
    }

    /// A number under `count`, for choosing a shard.
    #[inline]
    pub fn bucket(self, count: usize) -> usize {
        (self.1 >> 32) as usize % count
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn rows_of_small_whole_numbers_have_different_digests() {
        let row = |number: u32| Row {
            slopes: (0..8).map(|axis| f64::from(number / 3u32.pow(axis) % 3) - 1.0).collect(),
            constant: f64::from(number / 3u32.pow(8)),
        };
        let count = 3u32.pow(10);
        let digests: HashSet<_> = (0..count).map(|number| Digest::new(0).row(&row(number))).collect();
        assert_eq!(digests.len(), count as usize);
        assert_eq!(Digest::new(0).row(&Row::constant(-0.0)), Digest::new(0).row(&Row::constant(0.0)));
    }
}
