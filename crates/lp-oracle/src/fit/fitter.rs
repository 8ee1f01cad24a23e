//! Constraint generation: a fit over whole cells, from the few vertices that decide it.
use super::Hull;
use super::program::{Program, Sample};
use crate::Error;
use crate::dense::{Frame, Row, tolerance};

/// A finite affine function on a convex set.
pub trait Target {
    /// The least and largest value of the function less `plane`.
    fn excess(&self, plane: &Row) -> Result<(f64, f64), Error>;

    /// A vertex where `sign` times the function less `plane` is largest.
    fn extreme(&self, frame: &Frame, plane: &Row, sign: f64) -> Result<Sample, Error>;
}

/// When a fit is done. Either is given up once no plane can be within the limit that it holds.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// At the first plane that is within the limit.
    Within(f64),
    /// At the plane with the least error.
    Best(f64),
}

/// What a fit starts from.
#[derive(Clone, Copy, Debug)]
pub struct Start<'a> {
    /// Its slopes are within the hull's.
    pub plane: &'a Row,
    /// A box around the targets, and the slopes that are allowed.
    pub hull: &'a Hull,
    /// Samples of the targets that decided earlier fits.
    pub witnesses: [&'a [Sample]; 2],
}

/// Room for one fit after another.
#[derive(Clone, Debug)]
pub struct Fitter<'a> {
    frame: &'a Frame,
    program: Program,
}

/// A step that visits each of `count` places once, far from those just visited. Neighbours in a list
/// tend to be neighbours in space, and distant ones show soonest that no plane fits.
fn stride(count: usize) -> usize {
    let is_coprime = |step: &usize| {
        let (mut a, mut b) = (count, *step);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    (count * 5 / 8..count).find(is_coprime).unwrap_or(1)
}

impl<'a> Fitter<'a> {
    /// A fitter for targets in this frame.
    pub fn new(frame: &'a Frame) -> Self {
        Self { frame, program: Program::new(frame.backend()) }
    }

    /// The samples that decided the last fit.
    pub fn witnesses(&self) -> Vec<Sample> {
        self.program.witnesses()
    }

    /// A plane for one or more targets in two lists, looking at the last one first. With [`Goal::Within`]
    /// it has been measured against them all. With [`Goal::Best`] the caller measures it.
    ///
    /// `go_on` is asked before each look at a target, which may take linear programs.
    pub fn fit<T: Target, E: From<Error>>(
        &mut self,
        [first, rest]: [&[T]; 2],
        start: Start<'_>,
        goal: Goal,
        go_on: impl Fn() -> Result<(), E>,
    ) -> Result<Option<Row>, E> {
        let count = first.len() + rest.len();
        let (program, step) = (&mut self.program, stride(count));
        program.reset(start.plane, start.hull);
        start.witnesses.into_iter().flatten().for_each(|sample| program.add(sample.clone()));
        let (limit, mut allowed) = match goal {
            Goal::Within(limit) => (limit, limit),
            Goal::Best(limit) => (limit, 0.0),
        };
        // Each round adds a new vertex, so it ends. This bounds the time where rounding breaks that.
        let mut rounds_left = 256 * (2 + start.hull.free_axes().count_ones());
        let (mut plane, mut at, mut passed) = (start.plane.clone(), count - 1, 0);
        while passed < count {
            go_on()?;
            let target = first.get(at).unwrap_or_else(|| &rest[at - first.len()]);
            let (least, most) = target.excess(&plane)?;
            if !(most - least).is_finite() {
                return Err(Error::NotFinite.into());
            }
            if most <= allowed && -least <= allowed {
                (at, passed) = (if at + step < count { at + step } else { at + step - count }, passed + 1);
                continue;
            }
            for (sign, error) in [(1.0, most), (-1.0, -least)] {
                if error > allowed || most - least > allowed {
                    program.add(target.extreme(self.frame, &plane, sign)?);
                }
            }
            let Some(optimum) = program.solve(limit)? else { return Ok(None) };
            let next = program.plane();
            let is_stuck = next.constant == plane.constant && next.minus(&plane).support() == 0;
            (plane, passed, rounds_left) = (next, 0, rounds_left - 1);
            match goal {
                Goal::Within(_) if is_stuck || rounds_left == 0 => return Ok(None),
                Goal::Within(_) => {}
                Goal::Best(_) if rounds_left == 0 => break,
                Goal::Best(_) if is_stuck => allowed = most.max(-least) * (1.0 + tolerance::FIT_GAP),
                Goal::Best(_) => allowed = program.allowance(optimum),
            }
        }
        Ok(Some(plane))
    }
}
