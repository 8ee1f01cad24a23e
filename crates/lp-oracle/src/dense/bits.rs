/// The positions of the set bits of `mask`, lowest first.
#[inline]
pub fn axes(mut mask: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let axis = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(axis)
    })
}

/// A set of a polytope's facets, in `W` words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    pub const NONE: Self = Self([0; W]);

    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    pub fn with(mut self, bit: usize) -> Self {
        self.0[bit / 64 % W] |= 1 << (bit % 64);
        self
    }

    pub fn has(self, bit: usize) -> bool {
        self.with(bit) == self
    }

    #[inline]
    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether at most `most` of these bits are missing from `other`.
    #[inline]
    pub fn lacks_at_most(self, other: Self, most: usize) -> bool {
        if W > 1 {
            return self.count() - self.and(other).count() <= most;
        }
        // Baseline x86-64 has no instruction that counts bits, and `most` is nearly always 1 or 2.
        let (missing, drop_one) = (self.0[0] & !other.0[0], |bits: u64| bits & bits.wrapping_sub(1));
        if most == 1 {
            drop_one(missing) == 0
        } else {
            (0..most).fold(missing, |rest, _| drop_one(rest)) == 0
        }
    }

    /// The lowest bit that is not set.
    #[inline]
    pub fn first_free(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != u64::MAX)?;
        Some(word * 64 + self.0[word].trailing_ones() as usize)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(at, word)| axes(word).map(move |bit| at * 64 + bit))
    }

    pub fn resized<const V: usize>(self) -> Bits<V> {
        Bits(std::array::from_fn(|word| self.0.get(word).copied().unwrap_or(0)))
    }
}
