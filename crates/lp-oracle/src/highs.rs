//! The one place that calls HiGHS.
use crate::Error;

pub(crate) const AVAILABLE: bool = cfg!(feature = "highs");

/// Maximise `objective · x` within `bounds`, which may be infinite, where each row `(a, c)` has `a·x + c >= 0`.
///
/// HiGHS's tolerances are absolute, so callers scale their rows and columns.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "highs"), expect(dead_code))]
pub(crate) struct Lp<'a> {
    pub objective: &'a [f64],
    pub bounds: &'a [(f64, f64)],
    pub rows: &'a [(Vec<f64>, f64)],
}

/// An optimal vertex, with the weights of the rows that prove it optimal.
#[derive(Debug, PartialEq)]
pub(crate) struct Solution {
    pub columns: Vec<f64>,
    pub duals: Vec<f64>,
}

/// A series of programs that differ little. Each thread keeps the last model of each.
#[derive(Clone, Copy)]
pub(crate) enum Series {
    /// The extremes of functions on a cell, and then on its parts.
    Cell,
    /// Whether a face belongs to its cell.
    Face,
    /// A fit, to more and more points.
    Fit,
}

/// Where the simplex method starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    /// From nothing, so that the answer does not depend on what the thread did before.
    Cold,
    /// Where the series' last program ended, if this one only adds rows to it and changes its objective.
    Warm,
}

impl Lp<'_> {
    /// `None` if no point is feasible.
    #[cfg(feature = "highs")]
    pub fn maximize(self, series: Series, basis: Basis) -> Result<Option<Solution>, Error> {
        model::maximize(self, series, basis).map_err(Error::Highs)
    }

    #[cfg(not(feature = "highs"))]
    pub fn maximize(self, _: Series, _: Basis) -> Result<Option<Solution>, Error> {
        Err(Error::HighsUnavailable)
    }
}

#[cfg(feature = "highs")]
mod model {
    use std::cell::Cell;

    use highs::{Col, HighsModelStatus, HighsStatus, RowProblem, Sense};

    use super::{Basis, Lp, Series, Solution};
    use crate::dense::tolerance;

    thread_local! {
        static LAST: [Cell<Option<Model>>; 3] = const { [const { Cell::new(None) }; 3] };
    }

    /// A model of HiGHS's, with what was put into it.
    struct Model {
        highs: highs::Model,
        columns: Vec<Col>,
        bounds: Vec<(f64, f64)>,
        rows: Vec<(Vec<f64>, f64)>,
    }

    impl Model {
        /// It has no row yet: HiGHS drops small coefficients as it gets them, so the options must come first.
        fn new(bounds: &[(f64, f64)], feasibility: f64, threads: i32) -> Result<Self, HighsStatus> {
            let mut problem = RowProblem::default();
            let columns = bounds.iter().map(|&(low, high)| problem.add_column(0.0, low..=high)).collect();
            let mut highs = problem.try_optimise(Sense::Maximise)?;
            // Presolve costs more than these small programs do, and blurs infeasible with unbounded.
            highs.set_option("presolve", "off");
            highs.set_option("solver", "simplex");
            highs.set_option("threads", threads);
            highs.set_option("small_matrix_value", tolerance::LP_LEAST_COEFFICIENT);
            highs.set_option("primal_feasibility_tolerance", feasibility);
            highs.set_option("dual_feasibility_tolerance", feasibility);
            Ok(Self { highs, columns, bounds: bounds.to_vec(), rows: Vec::new() })
        }

        /// Solves a program whose first rows it has, and keeps itself for the series' next one.
        fn solve(
            mut self,
            lp: Lp<'_>,
            series: Series,
        ) -> Result<Result<Solution, HighsModelStatus>, HighsStatus> {
            for row in &lp.rows[self.rows.len()..] {
                let entries = self.columns.iter().copied().zip(row.0.iter().copied());
                self.highs.try_add_row(-row.1.., entries.filter(|entry| entry.1 != 0.0))?;
                self.rows.push(row.clone());
            }
            for (&column, &gain) in self.columns.iter().zip(lp.objective) {
                self.highs.change_column_cost(column, gain);
            }
            let solved = self.highs.try_solve()?;
            if solved.status() != HighsModelStatus::Optimal {
                return Ok(Err(solved.status()));
            }
            let found = solved.get_solution();
            LAST.with(|last| last[series as usize].set(Some(Self { highs: solved.into(), ..self })));
            // In a maximum, the dual of a row that holds it back is not positive.
            let duals = found.dual_rows().iter().map(|dual| (-dual).max(0.0)).collect();
            Ok(Ok(Solution { columns: found.columns().to_vec(), duals }))
        }
    }

    pub fn maximize(lp: Lp<'_>, series: Series, basis: Basis) -> Result<Option<Solution>, String> {
        // With no column HiGHS answers "empty model", whether or not the rows hold.
        if lp.objective.is_empty() {
            let solution = Solution { columns: Vec::new(), duals: vec![0.0; lp.rows.len()] };
            return Ok(lp.rows.iter().all(|row| row.1 >= 0.0).then_some(solution));
        }
        let last = LAST.with(|last| last[series as usize].take());
        let fits = |model: &Model| {
            basis == Basis::Warm && model.bounds == lp.bounds && lp.rows.starts_with(&model.rows)
        };
        if let Some(Ok(Ok(solution))) = last.filter(fits).map(|model| model.solve(lp, series)) {
            return Ok(Some(solution));
        }
        // HiGHS refuses one thread where other code on this thread has given it more. With 0 it takes those.
        let cold = |feasibility| {
            let with = |threads| Model::new(lp.bounds, feasibility, threads)?.solve(lp, series);
            with(1).or_else(|_| with(0))
        };
        if let Ok(Ok(solution)) = cold(tolerance::LP_TIGHT) {
            return Ok(Some(solution));
        }
        let loose = cold(tolerance::LP_DEFAULT);
        // The next program starts with the tight tolerance again.
        LAST.with(|last| last[series as usize].set(None));
        match loose.map_err(|status| format!("{status:?}"))? {
            Ok(solution) => Ok(Some(solution)),
            Err(HighsModelStatus::Infeasible) => Ok(None),
            Err(status) => Err(format!("{status:?}")),
        }
    }
}

#[cfg(all(test, feature = "highs"))]
mod tests {
    use super::*;

    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

    fn maximize(
        objective: &[f64],
        bounds: &[(f64, f64)],
        rows: &[(Vec<f64>, f64)],
    ) -> Result<Option<Vec<f64>>, Error> {
        Ok(Lp { objective, bounds, rows }
            .maximize(Series::Cell, Basis::Warm)?
            .map(|solution| solution.columns))
    }

    #[test]
    fn a_warm_model_takes_new_rows_and_forgets_old_ones() {
        let (bounds, rows) = ([(0.0, 9.0); 2], [(vec![-1.0, -1.0], 4.0), (vec![0.0, -1.0], 3.0)]);
        assert_eq!(maximize(&[1.0, 2.0], &bounds, &rows[..1]), Ok(Some(vec![0.0, 4.0])));
        assert_eq!(maximize(&[1.0, 2.0], &bounds, &rows), Ok(Some(vec![1.0, 3.0])));
        assert_eq!(maximize(&[1.0, 2.0], &bounds, &rows[1..]), Ok(Some(vec![9.0, 3.0])));
        let found =
            Lp { objective: &[1.0, 3.0], bounds: &bounds, rows: &rows }.maximize(Series::Cell, Basis::Cold);
        assert_eq!(found, Ok(Some(Solution { columns: vec![1.0, 3.0], duals: vec![1.0, 2.0] })));
    }

    #[test]
    fn an_optimum_is_a_vertex() {
        let rows = [(vec![-1.0, -1.0], 4.0)];
        assert_eq!(maximize(&[1.0, 2.0], &[(0.0, 9.0), (0.0, 3.0)], &rows), Ok(Some(vec![1.0, 3.0])));
    }

    #[test]
    fn infeasible_and_unbounded_are_told_apart() {
        assert_eq!(maximize(&[1.0], &[FREE], &[(vec![1.0], -2.0), (vec![-1.0], 1.0)]), Ok(None));
        assert!(matches!(maximize(&[1.0], &[FREE], &[(vec![1.0], -2.0)]), Err(Error::Highs(_))));
    }

    #[test]
    fn programs_with_no_row_or_no_column_have_answers() {
        assert_eq!(maximize(&[-1.0], &[(2.0, 5.0)], &[]), Ok(Some(vec![2.0])));
        assert_eq!(maximize(&[], &[], &[(vec![], 1.0)]), Ok(Some(vec![])));
        assert_eq!(maximize(&[], &[], &[(vec![], -1.0)]), Ok(None));
        assert_eq!(maximize(&[1.0], &[(0.0, 1.0)], &[(vec![0.0], -1.0)]), Ok(None));
    }
}
