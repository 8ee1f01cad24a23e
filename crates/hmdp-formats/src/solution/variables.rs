//! A model's variables, listed by their numbers. A state variable's next value comes right after it.
use hmdp::{BoolVar, Levels, Model, ModelBuilder, Role, Var};
use serde::{Deserialize, Serialize};

use super::number::Interval;
use crate::diagnostic::quote;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum RoleRecord {
    State,
    Next,
    Intermediate,
    Parameter,
    Noise,
    Step,
}

impl From<Role> for RoleRecord {
    fn from(role: Role) -> Self {
        match role {
            Role::State(_) => Self::State,
            Role::Next(_) => Self::Next,
            Role::Intermediate => Self::Intermediate,
            Role::Parameter => Self::Parameter,
            Role::Noise => Self::Noise,
            Role::Step => Self::Step,
            _ => unreachable!("hmdp is of the same release"),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LevelsRecord {
    Integer,
    Labels(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct RealRecord {
    name: String,
    role: RoleRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    levels: Option<LevelsRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    default: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct BooleanRecord {
    name: String,
    role: RoleRecord,
}

pub(super) fn reals(model: &Model) -> Vec<RealRecord> {
    let record = |var| {
        let role = model.real_role(var);
        let state = if let Role::State(position) = role { model.reals().get(position) } else { None };
        let whole = (role == Role::Parameter && model.is_whole(var)).then_some(&Levels::Integer);
        let levels = state.and_then(|state| state.levels()).or(whole).map(|levels| match levels {
            Levels::Integer => LevelsRecord::Integer,
            Levels::Labels(labels) => LevelsRecord::Labels(labels.clone()),
            _ => unreachable!("hmdp is of the same release"),
        });
        let range = state.map(|state| Interval::from(&state.range()));
        let name = model.real_name(var).to_owned();
        RealRecord { name, role: role.into(), range, levels, default: model.default_of(var) }
    };
    (0..model.real_count()).map(Var::new).map(record).collect()
}

pub(super) fn booleans(model: &Model) -> Vec<BooleanRecord> {
    let record = |var| BooleanRecord {
        name: model.boolean_name(var).to_owned(),
        role: model.boolean_role(var).into(),
    };
    (0..model.boolean_count()).map(BoolVar::new).map(record).collect()
}

pub(super) fn declare_reals(records: Vec<RealRecord>, builder: &mut ModelBuilder) -> Result<(), String> {
    let (mut records, mut has_step) = (records.into_iter().peekable(), false);
    while let Some(RealRecord { name, role, range, levels, default }) = records.next() {
        let has_levels = matches!(role, RoleRecord::State | RoleRecord::Parameter);
        if levels.is_some() && !has_levels || default.is_some() && role != RoleRecord::Parameter {
            return Err(misfit(&name));
        }
        match (role, range) {
            (RoleRecord::State, Some(range))
                if records.next_if(|next| next.role == RoleRecord::Next).is_some() =>
            {
                let var = builder.real(name, range.into());
                match levels {
                    Some(LevelsRecord::Integer) => _ = builder.levels(var, Levels::Integer),
                    Some(LevelsRecord::Labels(labels)) => _ = builder.levels(var, Levels::Labels(labels)),
                    None => {}
                }
            }
            (RoleRecord::Intermediate, None) => _ = builder.intermediate(name),
            (RoleRecord::Parameter, None) => {
                let var = match levels {
                    None => builder.parameter(name),
                    Some(LevelsRecord::Integer) => builder.whole_parameter(name),
                    Some(LevelsRecord::Labels(_)) => return Err(misfit(&name)),
                };
                if let Some(default) = default {
                    builder.default_of(var, default);
                }
            }
            (RoleRecord::Step, None) if !std::mem::replace(&mut has_step, true) => _ = builder.step(),
            (RoleRecord::Noise, None) => _ = builder.noise(name),
            _ => return Err(misfit(&name)),
        }
    }
    Ok(())
}

pub(super) fn declare_booleans(
    records: Vec<BooleanRecord>,
    builder: &mut ModelBuilder,
) -> Result<(), String> {
    let mut records = records.into_iter().peekable();
    while let Some(BooleanRecord { name, role }) = records.next() {
        match role {
            RoleRecord::State if records.next_if(|next| next.role == RoleRecord::Next).is_some() => {
                builder.boolean(name)
            }
            RoleRecord::Intermediate => builder.intermediate_boolean(name),
            RoleRecord::Parameter => builder.switch(name),
            _ => return Err(misfit(&name)),
        };
    }
    Ok(())
}

fn misfit(name: &str) -> String {
    format!("the role of {} does not go with its type, its range or its place in the list", quote(name))
}
