//! Dynamic programming on a grid, as one would write it by hand. Its answer comes with no guarantee.

/// Up to three numbers. The rest are zero.
pub type Point = [f64; 3];

#[derive(Clone, Copy)]
pub enum Axis {
    /// A range that has a grid point at every `spacing`.
    Real(f64, f64),
    Whole(i32, i32),
}

/// A problem in two halves: a choice leads to a post-decision state, and a draw leads on from there.
pub trait Problem {
    /// The same problem, for `basdp`.
    fn rddl(&self) -> String;

    fn horizon(&self) -> usize;

    fn start(&self) -> Point;

    /// The axes of the states, and of the post-decision states. Points beyond them are moved to their ends.
    fn axes(&self) -> [Vec<Axis>; 2];

    /// The best of `reward + future(post-decision state)` over the choices on the grid.
    fn choose(&self, step: usize, state: Point, spacing: f64, future: &Table) -> f64;

    /// The values of the draw, with their probabilities.
    fn outcomes(&self, step: usize, spacing: f64) -> Vec<(Point, f64)>;

    /// The reward and the next state.
    fn advance(&self, after: Point, draw: Point) -> (f64, Point);
}

/// The first point, the distance between points and their number, along one axis.
type Ticks = (f64, f64, usize);

/// A value at each grid point, and linear between them.
pub struct Table {
    ticks: Vec<Ticks>,
    values: Vec<f64>,
}

impl Table {
    fn new(axes: &[Axis], spacing: f64, value: impl Fn(Point) -> f64) -> Self {
        let ticks = |axis: &Axis| match *axis {
            Axis::Real(low, high) => (low, spacing, ((high - low) / spacing).ceil() as usize + 1),
            Axis::Whole(low, high) => (low.into(), 1.0, (high - low) as usize + 1),
        };
        let ticks: Vec<Ticks> = axes.iter().map(ticks).collect();
        let point = |mut index: usize| {
            let mut point = [0.0; 3];
            for (x, &(first, distance, count)) in point.iter_mut().zip(&ticks).rev() {
                (*x, index) = (first + distance * (index % count) as f64, index / count);
            }
            point
        };
        let values =
            (0..ticks.iter().map(|ticks| ticks.2).product()).map(|index| value(point(index))).collect();
        Self { ticks, values }
    }

    pub fn at(&self, point: Point) -> f64 {
        self.along(0, 0, &point)
    }

    fn along(&self, axis: usize, row: usize, point: &Point) -> f64 {
        let Some(&(first, distance, count)) = self.ticks.get(axis) else { return self.values[row] };
        let place = ((point[axis] - first) / distance).clamp(0.0, (count - 1) as f64);
        let (index, share) = (row * count + place as usize, place - f64::from(place as u32));
        let below = self.along(axis + 1, index, point);
        if share == 0.0 { below } else { below + share * (self.along(axis + 1, index + 1, point) - below) }
    }
}

/// The largest of a function at `low`, `low + spacing` and so on, and at `high`.
pub fn best(low: f64, high: f64, spacing: f64, value: impl Fn(f64) -> f64) -> f64 {
    let count = ((high - low) / spacing).ceil() as u32;
    (0..=count).map(|at| value(high.min(low + f64::from(at) * spacing))).fold(f64::NEG_INFINITY, f64::max)
}

/// The value of the start.
pub fn solve(problem: &dyn Problem, spacing: f64) -> f64 {
    let [states, afters] = problem.axes();
    let mut value = Table::new(&states, spacing, |_| 0.0);
    for step in (0..problem.horizon()).rev() {
        let outcomes = problem.outcomes(step, spacing);
        let future = Table::new(&afters, spacing, |after| {
            let earned = |&(draw, probability): &(Point, f64)| {
                let (reward, next) = problem.advance(after, draw);
                probability * (reward + value.at(next))
            };
            outcomes.iter().map(earned).sum()
        });
        value = Table::new(&states, spacing, |state| problem.choose(step, state, spacing, &future));
    }
    value.at(problem.start())
}
