//! Reading a model in whichever format it is in.
use std::ops::RangeInclusive;
use std::path::Path;

use hmdp::Model;

use crate::{Diagnostic, Error, Source};

/// Choices that change how a model is read. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Ranges of state variables or action parameters, which supply or override the file's. The last one
    /// given for a name counts.
    pub bounds: Vec<(String, RangeInclusive<f64>)>,
    /// Overrides the file's horizon.
    pub horizon: Option<usize>,
    /// RDDL: replaces `Normal` and `Uniform` noise with this many weighted points.
    pub noise_points: Option<usize>,
    /// RDDL: whether `max-nondef-actions` counts real action fluents as well as boolean ones.
    pub count_real_actions: bool,
}

/// A model that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The model.
    pub model: Model,
    /// What was odd about the file, though its meaning was plain.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a `.cmdp` file, an RDDL domain and its instance, or one RDDL file with both.
pub fn read_model(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Loaded, Error> {
    let sources = paths.iter().map(Source::read).collect::<Result<Vec<_>, _>>()?;
    parse_model(&sources, options)
}

/// As [`read_model`], for text in memory. The format is told by the first word, or else by the name.
pub fn parse_model(sources: &[Source], _options: &ReadOptions) -> Result<Loaded, Error> {
    match sources {
        [] => Err(Diagnostic::general("no model file was given").into()),
        [source, ..] => Err(Diagnostic::in_file(source.name(), "the format is not known").into()),
    }
}
