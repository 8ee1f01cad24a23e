//! Signs of a slip in the model that show only when it is solved.
use xadd_core::Xadd;

use crate::SolveError;
use crate::compile::Problem;

/// A warning for each action that leaves the adversary no legal noise in some state. `qualities` are the
/// actions' values for one step.
pub(super) fn no_legal_noise<'a>(
    problem: &Problem,
    qualities: impl Iterator<Item = &'a Xadd>,
) -> Result<Vec<String>, SolveError> {
    let (Problem { model, layout, .. }, mut warnings) = (problem, Vec::new());
    let declared = problem.store_on(&layout.declared)?;
    for (action, quality) in
        model.actions().iter().zip(qualities).filter(|(action, _)| !action.noises().is_empty())
    {
        if !quality.has_leaf(f64::INFINITY) {
            continue;
        }
        let mut peaks = quality.peaks(declared.region(), |_| 0.0)?;
        if peaks.iter().all(|peak| peak.value < f64::INFINITY) {
            peaks = quality.peaks(quality.store().region(), |_| 0.0)?;
        }
        let Some(peak) = peaks.iter().find(|peak| peak.value == f64::INFINITY) else { continue };
        let reals = model.reals().iter().zip(declared.frame().global_point(&peak.inner.0));
        let booleans = model
            .booleans()
            .iter()
            .map(|b| format!("{}={}", b.name(), peak.booleans[layout.place(b.var()).index()]));
        let state: Vec<_> = reals.map(|(real, x)| format!("{}={x}", real.name())).chain(booleans).collect();
        warnings.push(format!(
            "action {} has no legal value of its noise at {}, so its value there is inf",
            action.name(),
            state.join(" ")
        ));
    }
    Ok(warnings)
}
