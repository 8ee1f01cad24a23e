//! The statistics of many episodes.

/// A running mean and variance, by Welford's method.
#[derive(Default)]
pub(super) struct Tally {
    count: f64,
    mean: f64,
    squares: f64,
    /// The sum of the infinite returns, which decides the mean if there is one.
    infinite: f64,
}

impl Tally {
    pub fn add(&mut self, total: f64) {
        if total.is_infinite() {
            // An illegal move outweighs anything.
            self.infinite = if self.infinite == 0.0 { total } else { self.infinite.min(total) };
            return;
        }
        let change = total - self.mean;
        self.count += 1.0;
        self.mean += change / self.count;
        self.squares += change * (total - self.mean);
    }

    pub fn mean_and_error(&self) -> (f64, f64) {
        match self.infinite {
            0.0 if self.count > 1.0 => (self.mean, (self.squares / (self.count - 1.0) / self.count).sqrt()),
            0.0 => (self.mean, 0.0),
            infinite => (infinite, 0.0),
        }
    }
}
