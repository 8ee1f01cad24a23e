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

/// With no discount and no horizon, waiting for a gain is as good as taking it, so a greedy policy may never.
/// Where no value is positive there is nothing to put off.
pub(super) fn may_put_off(value: &Xadd, stages: usize) -> Result<Option<String>, SolveError> {
    Ok(value.range()?.filter(|range| *range.end() > 0.0).map(|_| {
        format!(
            "with a discount of 1, repeating the last stage's action may put a reward off for ever: to earn the value, act by stage {stages}, then by each earlier one, as simulate does"
        )
    }))
}
