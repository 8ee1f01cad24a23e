//! The one place that calls HiGHS.
use crate::Error;

pub(crate) const AVAILABLE: bool = cfg!(feature = "highs");

/// A vertex that maximises `objective` within `bounds`, which may be infinite, where each row
/// `(a, c)` has `a·x + c >= 0`. `None` if no point does.
///
/// HiGHS's tolerances are absolute, and it drops coefficients under 1e-9: callers scale their rows
/// and columns.
#[cfg(feature = "highs")]
pub(crate) fn maximize(
    objective: &[f64],
    bounds: &[(f64, f64)],
    rows: &[(Vec<f64>, f64)],
) -> Result<Option<Vec<f64>>, Error> {
    use highs::{HighsModelStatus, RowProblem, Sense};

    use crate::dense::tolerance;

    // With no column HiGHS answers "empty model", whether or not the rows hold.
    if objective.is_empty() {
        return Ok(rows.iter().all(|row| row.1 >= 0.0).then(Vec::new));
    }
    let solve = |feasibility: f64| {
        let mut problem = RowProblem::default();
        let columns: Vec<_> = objective
            .iter()
            .zip(bounds)
            .map(|(&gain, &(low, high))| problem.add_column(gain, low..=high))
            .collect();
        for (coefficients, constant) in rows {
            let entries = columns.iter().copied().zip(coefficients.iter().copied());
            problem.add_row(-constant.., entries.filter(|entry| entry.1 != 0.0));
        }
        let mut model = problem.try_optimise(Sense::Maximise).map_err(|status| format!("{status:?}"))?;
        // Presolve costs more than these small programs do, and blurs infeasible with unbounded.
        model.set_option("presolve", "off");
        model.set_option("solver", "simplex");
        model.set_option("primal_feasibility_tolerance", feasibility);
        model.set_option("dual_feasibility_tolerance", feasibility);
        let solved = model.try_solve().map_err(|status| format!("{status:?}"))?;
        match solved.status() {
            HighsModelStatus::Optimal => Ok(Some(solved.get_solution().columns().to_vec())),
            HighsModelStatus::Infeasible => Ok(None),
            status => Err(format!("{status:?}")),
        }
    };
    match solve(tolerance::LP_TIGHT) {
        Ok(Some(point)) => Ok(Some(point)),
        _ => solve(tolerance::LP_DEFAULT).map_err(Error::Highs),
    }
}

#[cfg(not(feature = "highs"))]
pub(crate) fn maximize(
    _: &[f64],
    _: &[(f64, f64)],
    _: &[(Vec<f64>, f64)],
) -> Result<Option<Vec<f64>>, Error> {
    Err(Error::HighsUnavailable)
}

#[cfg(all(test, feature = "highs"))]
mod tests {
    use super::*;

    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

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
