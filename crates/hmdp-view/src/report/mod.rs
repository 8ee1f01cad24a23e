//! One page that holds the diagrams themselves, and slices them in the browser. So it offers every choice of
//! booleans and axes, and grows only with the number of nodes.

mod data;
mod html;
mod model;
mod page;

use std::collections::{HashMap, VecDeque};

use hmdp::{ClosedForm, Horizon, Solution, Stage};
use xadd_plot::Picture;

use self::data::{MAX_NODES, StageData};
use crate::error::Result;
use crate::view::{Subject, View};
use crate::{closing, plans};

/// A page offers all stages if they are few, as the weeks of a year are; otherwise it has a selection.
const FEW_STAGES: usize = 64;
const SELECTED_STAGES: usize = 50;
/// Stages other than the last are taken while the page stays under this size.
const PAGE_BYTES: usize = 4 << 20;
/// About what a node of V takes in the page, with its share of the policy.
const BYTES_A_NODE: usize = 40;
/// The policy is drawn against time if all stages have no more nodes than this between them.
const NODES_OVER_TIME: usize = 200_000;
const EPISODES: usize = 200;

/// A page about a solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The page, which loads nothing else.
    pub html: String,
    /// What it leaves out, and why. The page says so too.
    pub caveats: Vec<String>,
}

/// The model, the stages, the value and the policy to explore, the policy against time, simulated episodes,
/// and how the bracket closed.
pub fn report(solution: &Solution) -> Result<Report> {
    let view = View::new(solution, solution.final_stage()?);
    let mut policies = HashMap::new();
    let mut policy_of = |stage: &Stage| -> Result<ClosedForm> {
        if let Some(known) = policies.get(&stage.horizon()).cloned() {
            return Ok(known);
        }
        let policy = plans::closed_form(stage)?;
        policies.insert(stage.horizon(), policy.clone());
        Ok(policy)
    };
    let (stages, mut caveats) = choose_stages(&view, &mut policy_of)?;

    let mut pictures: Vec<(&str, Picture)> = Vec::new();
    let over_time =
        has_policy_over_time(&view).then(|| view.draw_over_time(&Subject::Policy, &mut policy_of));
    let episodes = (view.stage.horizon() > 0).then(|| view.episodes_picture(EPISODES));
    for (heading, picture) in [("Policy over time", over_time), ("Episodes", episodes)] {
        match picture.transpose() {
            Ok(picture) => pictures.extend(picture.map(|picture| (heading, picture))),
            Err(error) if error.is_input_fault() => {
                caveats.push(format!("the page has no \"{heading}\": {error}"))
            }
            Err(error) => return Err(error),
        }
    }
    pictures.extend(closing::picture(solution).map(|picture| ("Bracket", picture)));
    let opening = View::first_with_extent(solution)?.stage.horizon();
    Ok(Report { html: page::page(&view, (&stages, opening), &pictures, &caveats), caveats })
}

/// Whether one picture can show the policy at every step: there is at most one real variable besides clocks.
fn has_policy_over_time(view: &View) -> bool {
    let (solution, reals) = (&view.solution, view.model().reals());
    let nodes: usize = solution.reports().iter().map(|report| report.nodes).sum();
    let continuous =
        || (0..reals.len()).filter(|&at| reals[at].levels().is_none() && !view.is_clock(at)).count();
    let has_steps =
        solution.options().horizon != Horizon::Infinite && view.steps().is_ok_and(|steps| steps.len() > 1);
    has_steps && nodes <= NODES_OVER_TIME && !reals.is_empty() && continuous() <= 1
}

/// The stages that the page holds, in order, and what it has to say about those that it lacks.
fn choose_stages(
    view: &View,
    policy_of: &mut dyn FnMut(&Stage) -> Result<ClosedForm>,
) -> Result<(Vec<StageData>, Vec<String>)> {
    let (reports, last) = (view.solution.reports(), view.stage.horizon());
    let nodes =
        |horizon: usize| reports[..horizon.min(reports.len())].last().map_or(1, |report| report.nodes);
    let mut data = |horizon| {
        let stage = view.solution.stage(horizon)?;
        let policy = (horizon > 0).then(|| policy_of(&stage)).transpose()?;
        StageData::new(&view.of_stage(stage), policy.as_ref())
    };
    let (mut stages, mut caveats, mut room) = (Vec::new(), Vec::new(), PAGE_BYTES);
    if nodes(last) > MAX_NODES {
        caveats
            .push(format!("stage {last} has {} nodes, too many for a page; a plot can show it", nodes(last)));
    } else {
        stages.push(data(last)?);
    }
    let earlier = reports.len().min(last.saturating_sub(1));
    let mut shown = 0;
    for horizon in spread(earlier).take(if earlier < FEW_STAGES { earlier } else { SELECTED_STAGES - 1 }) {
        if BYTES_A_NODE * nodes(horizon) <= room {
            let stage = data(horizon)?;
            room = room.saturating_sub(stage.bytes());
            stages.push(stage);
            shown += 1;
        }
    }
    if shown < earlier {
        caveats.push(format!(
            "the page leaves out {} stages to stay small; a plot can show any",
            earlier - shown
        ));
    }
    stages.sort_by_key(|stage| stage.horizon);
    Ok((stages, caveats))
}

/// `1..=count`, in an order in which every prefix is evenly spread.
fn spread(count: usize) -> impl Iterator<Item = usize> {
    let mut gaps = VecDeque::from([(1, count + 1)]);
    let middles = std::iter::from_fn(move || {
        let (low, high): (usize, usize) =
            std::iter::from_fn(|| gaps.pop_front()).find(|gap| gap.1 > gap.0 + 1)?;
        let middle = low.midpoint(high);
        gaps.extend([(low, middle), (middle, high)]);
        Some(middle)
    });
    (1..=count.min(1)).chain(middles)
}
