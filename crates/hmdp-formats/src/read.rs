//! Reading a model in whichever format it is in.
use std::ops::RangeInclusive;
use std::path::Path;

use hmdp::{Horizon, Model, State};

use crate::diagnostic::quote;
use crate::{Diagnostic, Error, Source, cmdp, rddl, states};

/// Choices that change how a model is read. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Ranges of state variables or action parameters, which supply or override the file's. The last one
    /// given for a name counts.
    pub bounds: Vec<(String, RangeInclusive<f64>)>,
    /// RDDL: ranges of enumerated variables, each by its first and its last label.
    pub label_bounds: Vec<(String, [String; 2])>,
    /// The horizon that will be solved for. A number of steps replaces the file's; an infinite horizon must be
    /// given to the solver as well.
    pub horizon: Option<Horizon>,
    /// RDDL: replaces `Normal` and `Uniform` noise with this many weighted points.
    pub noise_points: Option<usize>,
    /// RDDL: whether `max-nondef-actions` counts real action fluents as well as boolean ones.
    pub count_real_actions: bool,
    /// RDDL: the name of the instance to read, where the files have several.
    pub instance: Option<String>,
    /// Names of state variables, each with a value as [`states::from_pairs`] reads it, which replaces its value in
    /// the initial state. A model with no initial state needs one for every variable.
    pub start: Vec<(String, String)>,
    /// Whether the model will be solved only for what its initial state can lead to. An RDDL state fluent then
    /// needs no range, and what has no value at some states is left for the solver to check.
    pub from_start: bool,
}

impl ReadOptions {
    /// The number of steps that replaces the file's, if any.
    pub(crate) fn steps(&self) -> Option<usize> {
        if let Some(Horizon::Steps(steps)) = self.horizon { Some(steps) } else { None }
    }

    /// The model's initial state, with the values of [`Self::start`].
    pub(crate) fn start_in(&self, model: &Model) -> Result<State, Error> {
        states::from_pairs(model, self.start.iter().map(|(name, value)| (name, value)))
    }

    /// The range given for `name`, if any.
    pub(crate) fn bound(&self, name: &str) -> Result<Option<RangeInclusive<f64>>, Diagnostic> {
        match self.bounds.iter().rfind(|bound| bound.0 == name).map(|bound| bound.1.clone()) {
            Some(range) if range.is_empty() || !(range.end() - range.start()).is_finite() => {
                let (name, low, high) = (quote(name), range.start(), range.end());
                let rule = "must be finite, with its minimum not above its maximum";
                Err(Diagnostic::general(format!("the bound {low:?}..{high:?} given for {name} {rule}")))
            }
            range => Ok(range),
        }
    }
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

/// As [`read_model`], for text in memory. The format is told by the first word and the name.
pub fn parse_model(sources: &[Source], options: &ReadOptions) -> Result<Loaded, Error> {
    match sources {
        [] => Err(Diagnostic::general("no model file was given").into()),
        [source] if is_cmdp(source) => cmdp::parse(source, options),
        [source] if source.text().trim_start().starts_with('{') => Err(source
            .diagnostic(0..1, "syntax error: this is JSON, such as a solution file, not a model")
            .into()),
        _ if let Some(source) = sources.iter().find(|source| is_cmdp(source)) => {
            Err(Diagnostic::in_file(source.name(), "a .cmdp model is one file, but several were given")
                .into())
        }
        _ => rddl::parse(sources, options),
    }
}

fn is_cmdp(source: &Source) -> bool {
    let extension = Path::new(source.name()).extension();
    extension.is_some_and(|extension| extension.eq_ignore_ascii_case("cmdp")) || cmdp::is_recognised(source)
}
