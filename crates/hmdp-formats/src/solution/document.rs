//! The top level of the file.
use hmdp::saved::Saved;
use hmdp::{PassReport, Solution};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::VERSION;
use super::model::ModelRecord;
use super::number::Number;
use super::options::{OptionsRecord, Stop};
use super::stage::{StageRecord, StagesOf};

/// The format and version come first, so that a file of another kind is refused before more is read.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "an object that starts with \"format\"")]
pub(super) struct Document<Stages> {
    format: Format,
    #[serde(deserialize_with = "known_version")]
    version: u64,
    model: ModelRecord,
    options: OptionsRecord,
    stop: Stop,
    seconds: Number,
    warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    passes: Vec<PassRecord>,
    stages: Stages,
}

#[derive(Serialize, Deserialize)]
struct PassRecord {
    lower: Number,
    upper: Number,
    seconds: Number,
    nodes: usize,
}

impl From<&PassReport> for PassRecord {
    fn from(pass: &PassReport) -> Self {
        Self {
            lower: Number(pass.lower),
            upper: Number(pass.upper),
            seconds: Number(pass.seconds),
            nodes: pass.nodes,
        }
    }
}

impl From<PassRecord> for PassReport {
    fn from(record: PassRecord) -> Self {
        let mut pass = Self::default();
        (pass.lower, pass.upper, pass.seconds, pass.nodes) =
            (record.lower.0, record.upper.0, record.seconds.0, record.nodes);
        pass
    }
}

#[derive(Serialize, Deserialize)]
enum Format {
    #[serde(rename = "basdp-solution")]
    Solution,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    match u64::deserialize(deserializer)? {
        0 => Err(D::Error::custom("there is no version 0")),
        version @ 1..=VERSION => Ok(version),
        version => Err(D::Error::custom(format!(
            "its version, {version}, is newer than the {VERSION} that this release reads; upgrade, or solve again"
        ))),
    }
}

impl<'a> Document<StagesOf<'a>> {
    pub fn of(solution: &'a Solution) -> Result<Self, String> {
        Ok(Self {
            format: Format::Solution,
            version: VERSION,
            model: ModelRecord::of(solution.model()),
            options: solution.options().try_into()?,
            stop: solution.stop().try_into()?,
            seconds: Number(solution.seconds()),
            warnings: solution.warnings().to_vec(),
            passes: solution.passes().iter().map(PassRecord::from).collect(),
            stages: StagesOf(solution),
        })
    }
}

impl Document<Vec<StageRecord>> {
    pub fn into_solution(self) -> Result<Solution, String> {
        let mut saved = Saved::new(self.model.into_model()?);
        saved.options = self.options.into();
        saved.stop = self.stop.into();
        saved.seconds = self.seconds.0;
        saved.warnings = self.warnings;
        saved.passes = self.passes.into_iter().map(PassReport::from).collect();
        saved.stages = self.stages.into_iter().map(StageRecord::into_saved).collect::<Result<_, _>>()?;
        saved.into_solution().map_err(|error| error.to_string())
    }
}
