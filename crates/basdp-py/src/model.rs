//! A model, with the options that change what is solved.

use std::path::PathBuf;
use std::sync::Arc;

use hmdp::{Horizon, Levels};
use hmdp_formats::advice::{Advise, Spelling};
use hmdp_formats::{ReadOptions, Source, parse_model, quantities, states};
use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::{host, rows};

/// The keywords that both `read` and `solve` take. Values are text, as the command's are.
#[pyclass(frozen, from_py_object, module = "basdp._native")]
#[derive(Clone, Default)]
pub struct Changes {
    horizon: Option<Horizon>,
    start: Vec<(String, String)>,
    bounds: Vec<(String, String, String)>,
    from_start: bool,
}

#[pymethods]
impl Changes {
    #[new]
    fn new(
        steps: Option<usize>,
        is_endless: bool,
        start: Vec<(String, String)>,
        bounds: Vec<(String, String, String)>,
        from_start: bool,
    ) -> Self {
        let horizon = steps.map(Horizon::Steps).or(is_endless.then_some(Horizon::Infinite));
        Self { horizon, start, bounds, from_start }
    }
}

impl Changes {
    fn apply_to(&self, options: &mut ReadOptions) {
        options.horizon = self.horizon.or(options.horizon);
        options.from_start = self.from_start;
        options.start.retain(|(name, _)| !self.start.iter().any(|(changed, _)| changed == name));
        options.start.extend_from_slice(&self.start);
        for (name, low, high) in self.bounds.iter().cloned() {
            match quantities::finite(&low).zip(quantities::finite(&high)) {
                Some((low, high)) => options.bounds.push((name, low..=high)),
                None => options.label_bounds.push((name, [low, high])),
            }
        }
    }
}

/// The text that a model was read from. The reader works out ranges from the options, so it reads again for others.
struct Origin {
    sources: Vec<Source>,
    options: ReadOptions,
    warnings: Vec<String>,
}

/// A model, and how it is to be solved.
#[pyclass(frozen, module = "basdp._native")]
#[derive(Clone)]
pub struct Model {
    pub model: hmdp::Model,
    pub horizon: Horizon,
    pub from_start: bool,
    origin: Option<Arc<Origin>>,
}

#[pymethods]
impl Model {
    /// The model in the files, and the warnings about them.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        paths: Vec<PathBuf>,
        changes: Changes,
        instance: Option<String>,
        noise_points: Option<usize>,
        count_real_actions: bool,
    ) -> Result<(Self, Vec<String>)> {
        host::interruptible(py, move |_| {
            let sources = paths.iter().map(Source::read).collect::<std::result::Result<Vec<_>, _>>()?;
            let mut options = ReadOptions::default();
            (options.instance, options.noise_points) = (instance, noise_points);
            options.count_real_actions = count_real_actions;
            changes.apply_to(&mut options);
            // `solve` may yet be told to cover only what the start can reach, so faults elsewhere wait until then.
            let mut lenient = options.clone();
            lenient.from_start = true;
            let (model, warnings) =
                Self::parse(&sources, lenient).or_else(|_| Self::parse(&sources, options))?;
            Ok((Self { from_start: changes.from_start, ..model }, warnings))
        })
    }

    /// The model with these changes, and the warnings that are new.
    fn changed(&self, py: Python<'_>, mut changes: Changes) -> Result<(Self, Vec<String>)> {
        changes.from_start |= self.from_start;
        let earlier = self.clone();
        host::interruptible(py, move |_| match &earlier.origin {
            Some(origin) => earlier.read_again(origin, &changes),
            None => Ok((earlier.edited(&changes)?, Vec::new())),
        })
    }

    fn describe(&self) -> Vec<(&'static str, String)> {
        hmdp_view::describe_model(&self.model, self.horizon)
    }

    /// The name, the type and any labels of each column of a matrix of states.
    fn states(&self) -> Vec<(&str, &'static str, &[String])> {
        let reals = self.model.reals().iter().map(|real| match real.levels() {
            Some(Levels::Labels(labels)) => (real.name(), "object", &labels[..]),
            Some(_) => (real.name(), "int", &[][..]),
            None => (real.name(), "float", &[][..]),
        });
        reals.chain(self.model.booleans().iter().map(|boolean| (boolean.name(), "bool", &[][..]))).collect()
    }

    /// The initial state, as a row.
    fn start(&self) -> Option<Vec<f64>> {
        self.model.initial_state().map(|state| rows::of_state(state).collect())
    }

    fn action_names(&self) -> Vec<&str> {
        self.model.actions().iter().map(hmdp::Action::name).collect()
    }

    /// The name and the type of each column of a matrix of choices, after the first.
    fn choices(&self) -> Vec<(&str, &'static str)> {
        let model = &self.model;
        let parameters = model.parameters().iter();
        let parameters =
            parameters.map(|&var| (model.real_name(var), if model.is_whole(var) { "int" } else { "float" }));
        parameters.chain(rows::switches(model).map(|var| (model.boolean_name(var), "bool"))).collect()
    }
}

impl Model {
    pub fn built(model: hmdp::Model, horizon: Horizon) -> Self {
        Self { model, horizon, from_start: false, origin: None }
    }

    fn parse(sources: &[Source], options: ReadOptions) -> Result<(Self, Vec<String>)> {
        let loaded = parse_model(sources, &options)?;
        let warnings: Vec<_> =
            loaded.warnings.iter().map(|warning| warning.advised(Spelling::Keywords)).collect();
        let horizon = options.horizon.unwrap_or(Horizon::Steps(loaded.model.horizon()));
        let from_start = options.from_start;
        let origin = Origin { sources: sources.to_vec(), options, warnings: warnings.clone() };
        Ok((Self { model: loaded.model, horizon, from_start, origin: Some(Arc::new(origin)) }, warnings))
    }

    fn read_again(&self, origin: &Origin, changes: &Changes) -> Result<(Self, Vec<String>)> {
        let mut options = origin.options.clone();
        changes.apply_to(&mut options);
        if options == origin.options {
            return Ok((Self { from_start: changes.from_start, ..self.clone() }, Vec::new()));
        }
        let (model, mut warnings) = Self::parse(&origin.sources, options)?;
        warnings.retain(|warning| !origin.warnings.contains(warning));
        Ok((model, warnings))
    }

    fn edited(&self, changes: &Changes) -> Result<Self> {
        let mut model = self.model.clone();
        for (name, low, high) in &changes.bounds {
            let range = end_of_range(&model, name, low)?..=end_of_range(&model, name, high)?;
            model = model.with_bound(name, range).map_err(Error::input)?;
        }
        if !changes.start.is_empty() {
            let start = states::from_pairs(&model, changes.start.iter().cloned())?;
            model = model.with_start(start).map_err(Error::input)?;
        }
        let horizon = changes.horizon.unwrap_or(self.horizon);
        Ok(Self { model, horizon, from_start: changes.from_start, origin: None })
    }
}

fn end_of_range(model: &hmdp::Model, name: &str, text: &str) -> Result<f64> {
    let levels = model.reals().iter().find(|real| real.name() == name).and_then(|real| real.levels());
    let (end, expected) = match levels {
        Some(Levels::Labels(labels)) => {
            (labels.iter().position(|label| label == text).map(|at| at as f64), "one of its labels")
        }
        _ => (quantities::finite(text), "a finite number"),
    };
    end.ok_or_else(|| {
        Error::input(format_args!("the bound of `{name}` has `{text}`, which is not {expected}"))
    })
}
