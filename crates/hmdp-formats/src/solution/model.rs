//! The model, so that a solution is of use without the file that it came from.
use hmdp::{Model, State};
use serde::{Deserialize, Serialize};

use super::action::ActionRecord;
use super::node::Node;
use super::rules::{RuleTable, read_rules, rule_at};
use super::variables::{self, BooleanRecord, RealRecord};

#[derive(Serialize, Deserialize)]
pub(super) struct ModelRecord {
    name: String,
    discount: f64,
    horizon: usize,
    reals: Vec<RealRecord>,
    booleans: Vec<BooleanRecord>,
    initial_state: Option<StateRecord>,
    notes: Vec<String>,
    actions: Vec<ActionRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    final_reward: Option<usize>,
    rules: Vec<Node>,
}

#[derive(Serialize, Deserialize)]
struct StateRecord {
    reals: Vec<f64>,
    booleans: Vec<bool>,
}

impl ModelRecord {
    pub fn of(model: &Model) -> Self {
        let mut rules = RuleTable::default();
        let state = |state: &State| StateRecord {
            reals: state.reals().to_vec(),
            booleans: state.booleans().to_vec(),
        };
        Self {
            name: model.name().to_owned(),
            discount: model.discount(),
            horizon: model.horizon(),
            reals: variables::reals(model),
            booleans: variables::booleans(model),
            initial_state: model.initial_state().map(state),
            notes: model.notes().to_vec(),
            actions: model.actions().iter().map(|action| ActionRecord::of(action, &mut rules)).collect(),
            final_reward: model.final_reward().map(|reward| rules.add(reward)),
            rules: rules.into_nodes(),
        }
    }

    /// Goes through the builder, so a file's model is checked as any other is.
    pub fn into_model(self) -> Result<Model, String> {
        let mut builder = Model::builder();
        builder.name(self.name).discount(self.discount).horizon(self.horizon);
        variables::declare_reals(self.reals, &mut builder)?;
        variables::declare_booleans(self.booleans, &mut builder)?;
        if let Some(StateRecord { reals, booleans }) = self.initial_state {
            builder.initial_state(State::new(reals, booleans));
        }
        for note in self.notes {
            builder.note(note);
        }
        let rules = read_rules(self.rules)?;
        for action in self.actions {
            builder.action(action.into_action(&rules)?);
        }
        if let Some(reward) = self.final_reward {
            builder.final_reward(rule_at(&rules, reward)?);
        }
        builder.build().map_err(|error| error.to_string())
    }
}
