//! `basdp report`: one page that holds the diagrams themselves, and slices them in the browser. So it offers
//! every choice of booleans and axes, and grows only with the number of nodes.

mod data;
mod model;
mod page;

use std::collections::VecDeque;
use std::path::PathBuf;

use hmdp::Solution;

use self::data::StageData;
use crate::args::load_solution;
use crate::failure::Result;
use crate::messages;
use crate::output::OutputFile;

/// The most stages that a page offers.
const MAX_STAGES: usize = 50;
/// Stages other than the last are taken while the page stays under this size.
const PAGE_BYTES: usize = 4 << 20;
/// The most nodes of a diagram that a page holds: about 10 MB, which a browser draws in a second or two.
const MAX_NODES: usize = 300_000;
/// About what a node of V takes in the page, with its share of the policy.
const BYTES_A_NODE: usize = 40;

#[derive(clap::Args)]
#[command(after_help = "Example:
  basdp report rover2d.json --out rover2d.html")]
pub struct Args {
    /// A file written by `basdp solve --out`
    #[arg(value_name = "SOLUTION")]
    solution: PathBuf,
    /// The page to write
    #[arg(long, short, value_name = "FILE.html")]
    out: PathBuf,
}

pub fn run(args: Args) -> Result {
    let file = OutputFile::check(&args.out, &[&args.solution])?;
    let solution = load_solution(&args.solution)?;
    let (stages, caveats) = choose_stages(&solution)?;
    caveats.iter().for_each(messages::warn);
    let page = page::page(&solution, &stages, &caveats);
    file.write(|out| Ok(out.write_all(page.as_bytes())?))
}

/// The stages that the page holds, in order, and what it has to say about those that it lacks.
fn choose_stages(solution: &Solution) -> Result<(Vec<StageData>, Vec<String>)> {
    let (reports, last) = (solution.reports(), solution.final_stage()?.horizon());
    let nodes =
        |horizon: usize| reports[..horizon.min(reports.len())].last().map_or(1, |report| report.nodes);
    let (mut stages, mut caveats, mut room) = (Vec::new(), Vec::new(), PAGE_BYTES);
    if nodes(last) > MAX_NODES {
        let count = nodes(last);
        caveats
            .push(format!("stage {last} has {count} nodes, too many for a page; `basdp plot` can draw it"));
    } else {
        stages.push(StageData::new(solution, last)?);
    }
    let earlier = reports.len().min(last.saturating_sub(1));
    let mut shown = 0;
    for horizon in spread(earlier).take(MAX_STAGES - 1) {
        if BYTES_A_NODE * nodes(horizon) <= room {
            let stage = StageData::new(solution, horizon)?;
            room = room.saturating_sub(stage.bytes());
            stages.push(stage);
            shown += 1;
        }
    }
    if shown < earlier {
        let missing = earlier - shown;
        caveats.push(format!(
            "the page leaves out {missing} stages to stay small; `basdp plot --stage` draws any"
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
