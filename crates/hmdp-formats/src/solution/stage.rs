//! One stage: its record, its box and its value.
use hmdp::Solution;
use hmdp::saved::{Future, SavedStage};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Deserialize, Serialize, Serializer};
use xadd_core::Entry;

use super::node::Node;
use super::number::{Interval, Number};

#[derive(Serialize, Deserialize)]
pub(super) struct StageRecord {
    horizon: usize,
    nodes: usize,
    leaves: usize,
    seconds: Number,
    error: Number,
    #[serde(default)]
    backup_error: f64,
    error_bound: Number,
    max_abs_value: Number,
    ranges: Vec<Interval>,
    value: Vec<Node>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    upper: Option<Vec<Node>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    covered: Option<Vec<Node>>,
    #[serde(default, skip_serializing_if = "has_no_future")]
    futures: Vec<Vec<FutureRecord>>,
}

#[derive(Serialize, Deserialize)]
struct FutureRecord {
    ranges: Vec<Interval>,
    value: Vec<Node>,
}

fn has_no_future(futures: &[Vec<FutureRecord>]) -> bool {
    futures.iter().all(Vec::is_empty)
}

fn nodes(table: Vec<Entry>) -> Vec<Node> {
    table.into_iter().map(Node::from).collect()
}

impl StageRecord {
    fn of(SavedStage { report, ranges, value, upper, covered, futures, .. }: SavedStage) -> Self {
        let future = |Future { ranges, value }| FutureRecord {
            ranges: ranges.iter().map(Interval::from).collect(),
            value: nodes(value),
        };
        Self {
            horizon: report.horizon,
            nodes: report.nodes,
            leaves: report.leaves,
            seconds: Number(report.seconds),
            error: Number(report.error),
            backup_error: report.backup_error,
            error_bound: Number(report.error_bound),
            max_abs_value: Number(report.max_abs_value),
            ranges: ranges.iter().map(Interval::from).collect(),
            value: nodes(value),
            upper: upper.map(nodes),
            covered: covered.map(nodes),
            futures: futures.into_iter().map(|list| list.into_iter().map(future).collect()).collect(),
        }
    }

    pub fn into_saved(self) -> Result<SavedStage, String> {
        let mut stage = SavedStage::default();
        stage.report.horizon = self.horizon;
        stage.report.nodes = self.nodes;
        stage.report.leaves = self.leaves;
        stage.report.seconds = self.seconds.0;
        stage.report.error = self.error.0;
        stage.report.backup_error = self.backup_error;
        stage.report.error_bound = self.error_bound.0;
        stage.report.max_abs_value = self.max_abs_value.0;
        stage.ranges = self.ranges.into_iter().map(Into::into).collect();
        let table = |nodes: Vec<Node>| {
            let table: Vec<_> = nodes.into_iter().map(Entry::from).collect();
            check_shape(&table).map(|()| table).map_err(|cause| format!("in stage {}, {cause}", self.horizon))
        };
        let future = |FutureRecord { ranges, value }| {
            Ok(Future { ranges: ranges.into_iter().map(Into::into).collect(), value: table(value)? })
        };
        stage.value = table(self.value)?;
        stage.upper = self.upper.map(table).transpose()?;
        stage.covered = self.covered.map(table).transpose()?;
        stage.futures = self
            .futures
            .into_iter()
            .map(|list| list.into_iter().map(future).collect())
            .collect::<Result<_, String>>()?;
        Ok(stage)
    }
}

/// Checks that the nodes form one diagram. A table that has lost its end would otherwise pass for a part of it.
fn check_shape(table: &[Entry]) -> Result<(), String> {
    let mut has_parent = vec![false; table.len()];
    for (position, entry) in table.iter().enumerate() {
        if let Entry::Boolean { yes, no, .. } | Entry::Test { yes, no, .. } = *entry {
            if yes.max(no) >= position {
                return Err(format!("node {position} comes before its branch"));
            }
            // Putting booleans in order can take exponential time, so a file must have them so already.
            let rank = |entry: &Entry| if let Entry::Boolean { var, .. } = entry { Some(*var) } else { None };
            if [yes, no]
                .iter()
                .filter_map(|&at| rank(&table[at]))
                .any(|below| rank(entry).is_none_or(|own| own >= below))
            {
                return Err(format!("node {position} has a boolean test below it that should come first"));
            }
            (has_parent[yes], has_parent[no]) = (true, true);
        }
    }
    match has_parent.iter().position(|has_parent| !has_parent) {
        Some(root) if root + 1 == table.len() => Ok(()),
        Some(stray) => Err(format!("node {stray} is not part of the diagram")),
        None => Err("the value has no node".to_owned()),
    }
}

/// Writes as a list of [`StageRecord`]s, of which only one is in memory at a time.
pub(super) struct StagesOf<'a>(pub &'a Solution);

impl Serialize for StagesOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for stage in SavedStage::of(self.0) {
            list.serialize_element(&StageRecord::of(stage.map_err(S::Error::custom)?))?;
        }
        list.end()
    }
}
