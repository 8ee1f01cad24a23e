//! Decides what becomes of each place where a rule has no value: an error, an illegal step or a check.
use super::action::{Expansion, Undefined};
use super::annotations::{Annotations, Findings};
use super::diagram::{Diagram, Entry};
use super::translate::Translator;
use super::witness::Among;
use crate::model::{Action, ModelError, Part};

impl Translator<'_> {
    /// For each place where a rule has no value, whether it is known not to be met. One that is known to be met is
    /// an error, and the rest are left for the solver to check.
    pub fn judge_gaps(
        &mut self,
        actions: &[Action],
        expansions: &[Expansion],
        annotations: &Annotations<'_>,
        findings: &mut Findings,
    ) -> Result<Vec<Vec<bool>>, ModelError> {
        let among = if annotations.covers_all_states { Among::DeclaredRanges } else { Among::Start };
        let mut unreached = Diagram::ZERO;
        let mut judge = |Undefined { gap, part, .. }: &Undefined| {
            let witness =
                self.witness(gap.at_risk, Among::Start).or_else(|| self.witness(gap.at_risk, among));
            if gap.at_risk == Diagram::ZERO {
                return Ok(true);
            } else if annotations.covers_all_states
                && self.is_out_of_reach(gap.at_risk, expansions, &mut unreached)
            {
                findings.out_of_reach.get_or_insert_with(|| self.causes(gap.at_risk)[0].1.error(""));
                return Ok(true);
            }
            witness.map_or(Ok(false), |error| Err(error.in_part(part.clone())))
        };
        let judged = actions.iter().zip(expansions).enumerate().map(|(index, (action, expansion))| {
            let each: Result<_, ModelError> = expansion.gaps.iter().map(&mut judge).collect();
            each.map_err(|error| error.in_action(index, &action.name))
        });
        judged.collect()
    }

    /// The description of a check or a requirement against a fault.
    pub fn describe(&self, fault: Diagram, part: &Part, annotations: &Annotations<'_>) -> String {
        let Entry::Fault(cause) = self.algebra.store.entry(fault) else { unreachable!("it is a fault") };
        let place = annotations.place.map_or_else(|| part.to_string(), |place| place(&cause.rule));
        format!("in {place}, {}", cause.message)
    }
}
