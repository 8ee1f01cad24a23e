//! From ground terms to a model's rules.
mod algebra;
mod diagram;
mod draw;
mod emit;
mod hazard;
mod leaf;
mod step;
mod translate;

use hmdp::ModelBuilder;

use super::actions::Actions;
use super::ground::Ground;
use super::ranges::Ranges;
use super::remark::{Remark, Result};
use crate::Source;
use emit::Emitter;
use translate::Translator;

pub struct Compiled {
    /// It has the variables, the initial state and the actions.
    pub builder: ModelBuilder,
    /// The variables whose ranges the rules depend on, and which a longer horizon could outgrow.
    pub outgrown: Vec<usize>,
    /// Says where the model is undefined, at states that it cannot reach.
    pub caveat: Option<Remark>,
}

pub fn compile(ground: &Ground, ranges: &Ranges, actions: &Actions, sources: &[Source]) -> Result<Compiled> {
    let (mut translator, mut emitter) =
        (Translator::new(ground, ranges), Emitter::new(ground, ranges, sources));
    let mut steps = Vec::new();
    if let Some(listed) = &actions.listed {
        for joint in listed {
            let step = translator.listed_step(&actions.discrete, joint)?;
            emitter.add(emitter.listed_action(joint), &step, &translator.algebra)?;
            steps.push(step);
        }
    } else {
        let (step, switches) = translator.switched_step(&actions.discrete)?;
        let action = emitter.switched_action(&switches);
        emitter.add(action, &step, &translator.algebra)?;
        steps.push(step);
    }
    let caveat = translator.rule_out_hazards(&steps)?;
    let relied_on =
        |&index: &usize| translator.algebra.fluents[index].relied_on || !ground.variables[index].is_state();
    let outgrown =
        (0..ground.variables.len()).filter(relied_on).filter(|&index| !ranges.lasting[index]).collect();
    Ok(Compiled { builder: emitter.builder, outgrown, caveat })
}
