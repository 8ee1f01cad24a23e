use super::{Row, tolerance};

/// A 128-bit hash, wide enough to stand for the thing that was hashed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(u64, u64);

#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// The bits of a number, without the sign of zero.
#[inline]
fn exact(number: f64) -> u64 {
    (number + 0.0).to_bits()
}

#[inline]
fn rounded(number: f64) -> u64 {
    exact(number).wrapping_add(1 << (tolerance::DIGEST_BITS - 1)) >> tolerance::DIGEST_BITS
}

impl Digest {
    /// A start that differs for each `kind` of thing.
    #[inline]
    pub const fn new(kind: u64) -> Self {
        Self(kind, !kind)
    }

    #[inline]
    #[must_use]
    pub fn words(self, a: u64, b: u64) -> Self {
        // The masks are hexadecimal digits of π. Adding the other half keeps a zero product from erasing it.
        Self(
            fold(self.0 ^ a ^ 0x243f_6a88_85a3_08d3, b ^ 0x1319_8a2e_0370_7344).wrapping_add(self.1),
            fold(self.1 ^ b ^ 0xa409_3822_299f_31d0, a ^ 0x082e_fa98_ec4e_6c89).wrapping_add(self.0),
        )
    }

    #[inline]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.words(other.0, other.1)
    }

    #[inline]
    #[must_use]
    pub fn numbers(self, a: f64, b: f64) -> Self {
        self.words(exact(a), exact(b))
    }

    #[inline]
    #[must_use]
    pub fn row(self, row: &Row) -> Self {
        self.row_by(row, exact)
    }

    /// Rows that differ only by rounding nearly always give the same digest.
    #[inline]
    #[must_use]
    pub fn rounded_row(self, row: &Row) -> Self {
        self.row_by(row, rounded)
    }

    #[inline]
    fn row_by(self, row: &Row, bits: impl Fn(f64) -> u64) -> Self {
        let [a, b, c, d, e, f] = row.slopes.head.map(&bits);
        let digest = self.words(a, b).words(c, d).words(e, f).words(bits(row.constant), 0);
        let tail = row.slopes.tail().iter().enumerate().filter(|(_, slope)| **slope != 0.0);
        tail.fold(digest, |digest, (at, &slope)| digest.words(at as u64, bits(slope)))
    }

    /// A number under `count`, for choosing a shard.
    #[inline]
    pub fn bucket(self, count: usize) -> usize {
        (self.1 >> 32) as usize % count
    }
}
