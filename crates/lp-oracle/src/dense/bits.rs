/// The positions of the set bits of `mask`, lowest first.
#[inline]
pub fn axes(mut mask: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let axis = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(axis)
    })
}

/// A set of a polytope's planes, in `W` words.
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

    #[inline]
    pub fn without(mut self, bit: usize) -> Self {
        self.0[bit / 64 % W] &= !(1 << (bit % 64));
        self
    }

    #[inline]
    pub fn has(self, bit: usize) -> bool {
        self.with(bit) == self
    }

    /// Whether no more than one of these bits is missing from `other`.
    #[inline]
    pub fn lacks_one_of(self, other: Self) -> bool {
        let missing: [u64; W] = std::array::from_fn(|word| self.0[word] & !other.0[word]);
        // Baseline x86-64 has no instruction that counts bits.
        missing.iter().all(|word| word & word.wrapping_sub(1) == 0)
            && (W == 1 || missing.iter().filter(|word| **word != 0).count() <= 1)
    }

    /// The lowest bit that is not set.
    #[inline]
    pub fn first_free(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != u64::MAX)?;
        Some(word * 64 + self.0[word].trailing_ones() as usize)
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (at, word) in self.0.into_iter().enumerate() {
            axes(word).for_each(|bit| visit(at * 64 + bit % 64));
        }
    }

    pub fn resized<const V: usize>(self) -> Bits<V> {
        Bits(std::array::from_fn(|word| self.0.get(word).copied().unwrap_or(0)))
    }
}
