//! Functions that read the variables only through one affine form, such as stock + order.

use std::ops::RangeInclusive;

use lp_oracle::Split;
use lp_oracle::dense::Row;
use xadd_approx::Focus;
use xadd_core::raw::{Raw, with_stack};
use xadd_core::{Store, Xadd};

use crate::error::Result;
use crate::links::{Line, Link, Threshold};
use crate::motion::Motion;
use crate::rewrite::finite_leaf;

/// A form on a box. Its value is called x.
pub(crate) struct Ridge<'a> {
    form: Row,
    /// An affine function that is added to every finite link.
    rest: Row,
    store: &'a Store,
}

impl<'a> Ridge<'a> {
    pub fn new(form: Row, store: &'a Store) -> Self {
        Self { form, rest: Row::constant(0.0), store }
    }

    /// The links of `f`, if all its tests read one form and the draw moves that. The form is scaled so that the
    /// draw is added to x.
    pub fn of(f: &Raw, motion: &'a Motion) -> Option<(Self, Vec<Link>)> {
        f.fork()?;
        let rate = motion.rate(f.row());
        if rate == 0.0 {
            return None;
        }
        let ridge = Self::new(Row { constant: 0.0, ..f.row().divided_by(rate) }, &motion.on);
        let mut reader =
            Reader { ridge: &ridge, motion, resolution: ridge.resolution(), rest: None, links: Vec::new() };
        let ends = [f64::NEG_INFINITY, f64::INFINITY].map(Threshold::at_least);
        reader.read(f, ends)?;
        let Reader { rest, links, .. } = reader;
        Some((Self { rest: rest.unwrap_or_default(), ..ridge }, links))
    }

    /// The same, for a function that has been multiplied by `weight`.
    pub fn weighted(self, weight: f64) -> Self {
        Self { rest: self.rest.times(weight), ..self }
    }

    /// The least and the largest x on the box.
    pub fn range(&self) -> (f64, f64) {
        self.store.region().box_range(&self.form)
    }

    /// The least distance that is told apart near x = 0.
    pub fn resolution(&self) -> f64 {
        self.store.frame().slack(&self.form)
    }

    /// Whether the geometry sees room between two values of x.
    pub fn tells_apart(&self, from: f64, to: f64) -> bool {
        to - from > 4.0 * self.store.frame().slack(&self.plane(from))
    }

    /// The plane where x has a value.
    fn plane(&self, x: f64) -> Row {
        self.form.minus(&Row::constant(x))
    }

    /// No more than the factor of `focus` at any point of the box where x is in an interval.
    pub fn least_factor(&self, focus: &Focus, from: f64, to: f64) -> f64 {
        if focus.points().len() == 0 {
            return 1.0;
        }
        let range = |axis: usize| -> RangeInclusive<f64> {
            let (slope, origin) = (self.form.slopes.get(axis), self.store.frame().origin(axis));
            if slope == 0.0 {
                return f64::NEG_INFINITY..=f64::INFINITY;
            }
            let (least, most) = self.store.region().box_range(&self.form.without(axis));
            let (first, last) = ((from - most) / slope + origin, (to - least) / slope + origin);
            first.min(last)..=first.max(last)
        };
        focus.least_factor(&(0..self.store.ranges().len()).map(range).collect::<Vec<_>>())
    }

    /// The function of x that some links make, on the box.
    pub fn diagram(&self, links: &[Link]) -> Result<Xadd> {
        Ok(self.balanced(links)?.on(self.store))
    }

    fn balanced(&self, links: &[Link]) -> Result<Raw> {
        if let [Link { line, .. }] = links {
            if line.slope == 0.0 && line.intercept.is_infinite() {
                return Ok(Raw::leaf(Row::constant(line.intercept)));
            }
            return finite_leaf(
                Row { constant: line.intercept, ..self.rest.clone() }.plus(line.slope, &self.form),
            );
        }
        let (before, after) = links.split_at(links.len() / 2);
        let (plane, strictness) = (self.plane(after[0].start.at), after[0].start.strictness);
        match self.store.region().side(self.store.frame(), &plane, strictness)? {
            Split::Holds => self.balanced(after),
            Split::Fails => self.balanced(before),
            Split::Both(..) => {
                Ok(Raw::test(&plane, strictness, [self.balanced(after)?, self.balanced(before)?]))
            }
        }
    }
}

/// Collects the links of a diagram, from left to right.
struct Reader<'a> {
    ridge: &'a Ridge<'a>,
    motion: &'a Motion,
    resolution: f64,
    rest: Option<Row>,
    links: Vec<Link>,
}

impl Reader<'_> {
    /// Reads the part of `f` that lies between two thresholds.
    fn read(&mut self, f: &Raw, [start, end]: [Threshold; 2]) -> Option<()> {
        let (row, slope) = (f.row(), self.motion.rate(f.row()));
        let line = Line { slope, intercept: row.constant };
        let rest = Row { constant: 0.0, ..row.plus(-slope, &self.ridge.form) };
        let Some((strictness, children)) = f.fork() else {
            self.links.push(Link { start, line });
            let fits = row.is_infinite()
                || self.rest.get_or_insert_with(|| rest.clone()).minus(&rest).support() == 0;
            return fits.then_some(());
        };
        if rest.support() != 0 {
            return None;
        }
        let (cut, [left, right]) = Threshold::of_test(line, strictness, children);
        with_stack(|| {
            if cut.order(start, self.resolution).is_le() {
                self.read(&right, [start, end])
            } else if cut.order(end, self.resolution).is_ge() {
                self.read(&left, [start, end])
            } else {
                self.read(&left, [start, cut])?;
                self.read(&right, [cut, end])
            }
        })
    }
}
