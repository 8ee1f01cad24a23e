/// Axes that are held inline. With six, a row fills one cache line.
pub(super) const HEAD: usize = 6;

/// A number for each axis, zero where none is stored.
///
/// Loops over the first six have a fixed length, so the compiler unrolls and vectorises them.
#[derive(Clone, Debug, Default)]
pub struct Lanes {
    pub(super) head: [f64; HEAD],
    tail: Tail,
}

/// Boxed, because a thin pointer keeps a row within a cache line.
type Tail = Option<Box<Vec<f64>>>;

impl Lanes {
    /// Zero along every axis.
    pub const ZERO: Self = Self { head: [0.0; HEAD], tail: None };

    #[inline]
    pub(super) fn tail(&self) -> &[f64] {
        self.tail.as_deref().map_or(&[], Vec::as_slice)
    }

    /// The number along an axis.
    #[inline]
    pub fn get(&self, axis: usize) -> f64 {
        match self.head.get(axis) {
            Some(&number) => number,
            None => self.tail().get(axis - HEAD).copied().unwrap_or(0.0),
        }
    }

    /// Changes the number along an axis.
    #[inline]
    pub fn set(&mut self, axis: usize, number: f64) {
        match self.head.get_mut(axis) {
            Some(lane) => *lane = number,
            None => self.set_in_tail(axis - HEAD, number),
        }
    }

    #[cold]
    fn set_in_tail(&mut self, at: usize, number: f64) {
        if at < self.tail().len() || number != 0.0 {
            let tail = self.tail.get_or_insert_default();
            tail.resize(tail.len().max(at + 1), 0.0);
            tail[at] = number;
        }
    }

    /// The axes whose number is not zero.
    #[inline]
    pub fn support(&self) -> u64 {
        let mask = |numbers: &[f64]| {
            numbers
                .iter()
                .enumerate()
                .fold(0, |mask, (axis, &number)| mask | u64::from(number != 0.0) << axis)
        };
        if self.tail.is_none() { mask(&self.head) } else { mask(&self.head) | mask(self.tail()) << HEAD }
    }

    /// Lane by lane. `combine` must give zero for two zeros.
    #[inline(always)]
    pub(crate) fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let head = std::array::from_fn(|axis| combine(self.head[axis], other.head[axis]));
        let has_tail = self.tail.is_some() || other.tail.is_some();
        Self { head, tail: if has_tail { self.zip_tails(other, combine) } else { None } }
    }

    #[cold]
    #[inline(never)]
    fn zip_tails(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Tail {
        let end = HEAD + self.tail().len().max(other.tail().len());
        let tail: Vec<f64> = (HEAD..end).map(|axis| combine(self.get(axis), other.get(axis))).collect();
        tail.iter().any(|&number| number != 0.0).then(|| Box::new(tail))
    }

    /// The same finite numbers, with zero along `axis`.
    #[inline(always)]
    pub(super) fn without(&self, axis: usize) -> Self {
        // A product with a mask stays in the vector registers, where a store to one lane would not.
        const MASK: [f64; 2 * HEAD - 1] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0];
        if axis < HEAD && self.tail.is_none() {
            let mask = &MASK[HEAD - 1 - axis..];
            return Self { head: std::array::from_fn(|at| self.head[at] * mask[at]), tail: None };
        }
        let mut lanes = self.clone();
        lanes.set(axis, 0.0);
        lanes
    }

    /// The sum of `term` over the lanes. It must give zero where this one's lane is zero.
    #[inline(always)]
    pub(crate) fn sum<const N: usize>(&self, others: [&Self; N], term: impl Fn(f64, [f64; N]) -> f64) -> f64 {
        let terms: [f64; HEAD] =
            std::array::from_fn(|axis| term(self.head[axis], others.map(|o| o.head[axis])));
        // In pairs, as the vector registers hold them.
        let sum = (terms[0] + terms[2] + terms[4]) + (terms[1] + terms[3] + terms[5]);
        if self.tail.is_some() { sum + self.sum_tail(others, term) } else { sum }
    }

    #[cold]
    #[inline(never)]
    fn sum_tail<const N: usize>(&self, others: [&Self; N], term: impl Fn(f64, [f64; N]) -> f64) -> f64 {
        let lanes = self.tail().iter().enumerate();
        lanes.map(|(at, &number)| term(number, others.map(|other| other.get(HEAD + at)))).sum()
    }
}

impl FromIterator<f64> for Lanes {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        let mut lanes = Self::ZERO;
        numbers.into_iter().enumerate().for_each(|(axis, number)| lanes.set(axis, number));
        lanes
    }
}
