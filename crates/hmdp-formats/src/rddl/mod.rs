//! RDDL: a domain and its instance, in the dialect of the planning competitions or that of pyRDDLGym.
//!
//! ```
//! use hmdp::Solver;
//! use hmdp_formats::{ReadOptions, Source, rddl};
//!
//! let text = "
//!     domain tank {
//!         pvariables {
//!             water : { state-fluent, real, default = 5 };
//!             release : { action-fluent, real, default = 0 };
//!         };
//!         cpfs { water' = min[10, water - release + 4 * Bernoulli(0.5)]; };
//!         reward = release;
//!         state-invariants { water >= 0; };
//!         action-preconditions { release >= 0; release <= water; };
//!     }
//!     instance two-days { domain = tank; horizon = 2; discount = 1.0; }";
//! let model = rddl::parse(&[Source::new("tank.rddl", text)], &ReadOptions::default())?.model;
//!
//! let solution = Solver::new(&model).solve()?;
//! let value = solution.stage(2)?.value(model.initial_state().unwrap())?;
//! assert!((value - 7.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The stages, in order: `syntax`, `lifted`, `ground`, `ranges`, `actions`, and `assemble` with `declare` and `rules`.
mod actions;
mod assemble;
mod declare;
mod family;
mod ground;
mod gym;
mod lifted;
mod limits;
mod ranges;
mod remark;
mod rules;
mod syntax;

use std::ops::RangeInclusive;

use hmdp::{Horizon, Model};

use crate::diagnostic::quote;
use crate::remedy::Remedy;
use crate::states::label_range;
use crate::{Diagnostic, Error, Loaded, ReadOptions, Source};
use actions::{Actions, CountLimit};
use assemble::{Assembled, Assembly};
use ground::Ground;
use hmdp::formula::Kind;
use lifted::{Lifted, Problem};
use ranges::Ranges;
use remark::{Remark, some_of};
use syntax::{Block, Document};

/// A model holds a number of steps. This is that of an instance that has none, and is solved without end.
const ENDLESS_STEPS: usize = 100;

/// Reads a domain and its instance. Their blocks may be spread over the sources in any way.
pub fn parse(sources: &[Source], options: &ReadOptions) -> Result<Loaded, Error> {
    if let Some(source) = sources.iter().find(|source| source.text().len() as u64 > 4 * Source::MAX_BYTES) {
        return Err(Diagnostic::in_file(source.name(), "the text is larger than the limit on files").into());
    } else if sources.is_empty() {
        return Err(Diagnostic::general("no model file was given").into());
    } else if options.noise_points.is_some_and(|count| !(1..=limits::NOISE_POINTS).contains(&count)) {
        let message = format!("the number of noise points must be from 1 to {}", limits::NOISE_POINTS);
        return Err(Diagnostic::general(message).into());
    }
    let mut reader = Reader { sources, options, warnings: Vec::new() };
    let model = reader.model()?;
    let warnings = reader.warnings.into_iter().map(|warning| warning.located(sources)).collect();
    Ok(Loaded { model, warnings })
}

struct Reader<'r> {
    sources: &'r [Source],
    options: &'r ReadOptions,
    warnings: Vec<Remark>,
}

impl Reader<'_> {
    fn model(&mut self) -> Result<Model, Error> {
        let sources = self.sources;
        let located = |remark: Remark| Error::from(remark.located(sources));
        let mut document = Document::default();
        for (file, source) in (0..).zip(sources) {
            document = syntax::parse_file(document, file, source.text()).map_err(located)?;
        }
        let problem = Problem::find(&document, self.options.instance.as_deref(), &mut self.warnings)
            .map_err(located)?;
        self.warnings.extend(gym::differences(&document, &problem));
        let lifted = Lifted::new(&document, &problem).map_err(located)?;
        let mut ground =
            Ground::new(&lifted, self.options.noise_points, &mut self.warnings).map_err(located)?;
        self.move_start(&mut ground)?;
        let bounds = self.bounds(&ground)?;
        self.compile(ground, &bounds, &problem).map_err(located)
    }

    /// Puts the values that the user gave in place of the instance's initial ones.
    fn move_start(&self, ground: &mut Ground) -> Result<(), Error> {
        // What keeps the states from being a model is reported with the whole.
        let Some(model) = (!self.options.start.is_empty()).then(|| declare::states_alone(ground)).flatten()
        else {
            return Ok(());
        };
        let start = self.options.start_in(&model)?;
        let (mut reals, mut booleans) =
            (start.reals().iter().copied(), start.booleans().iter().map(|&b| f64::from(b)));
        for variable in ground.variables.iter_mut().filter(|variable| variable.is_state()) {
            let given = if variable.kind == Kind::Boolean { booleans.next() } else { reals.next() };
            variable.given = given.unwrap_or(variable.given);
        }
        Ok(())
    }

    /// The range that the user gave each variable, if any.
    fn bounds(&self, ground: &Ground) -> Result<Vec<Option<RangeInclusive<f64>>>, Error> {
        let mut bounds = vec![None; ground.variables.len()];
        let by_labels = self.options.label_bounds.iter().map(|(name, ends)| (name, Some(ends)));
        for (name, ends) in self.options.bounds.iter().map(|(name, _)| (name, None)).chain(by_labels) {
            let compact: String = name.split_whitespace().collect();
            // A fluent's name alone stands for all of its groundings.
            let is_meant = |full: &str| {
                full.strip_prefix(&compact).is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
            };
            let meant = ground
                .variables
                .iter()
                .enumerate()
                .filter(|(_, variable)| variable.kind != Kind::Boolean && is_meant(&variable.name));
            let (meant, range): (Vec<_>, _) = (meant.collect(), self.options.bound(name)?);
            if meant.is_empty() {
                let message = format!(
                    "{} is not a numeric state or action fluent, so it has no range to set",
                    quote(name)
                );
                return Err(Diagnostic::general(message).into());
            }
            for (index, variable) in meant {
                if variable.kind == Kind::Integer
                    && range.as_ref().is_some_and(|range| range.start().ceil() > *range.end())
                {
                    return Err(Diagnostic::general(format!(
                        "the range of {} holds no whole number",
                        quote(name)
                    ))
                    .into());
                }
                let by_labels = ends.map(|ends| label_range(name, variable.labels.as_deref(), ends));
                bounds[index] = by_labels.transpose()?.or(range.clone());
            }
        }
        Ok(bounds)
    }

    fn compile(
        &mut self,
        mut ground: Ground,
        bounds: &[Option<RangeInclusive<f64>>],
        problem: &Problem<'_, '_>,
    ) -> remark::Result<Model> {
        let (instance, from_start) = (problem.instance, self.options.from_start);
        let (horizon, discount) = (self.horizon(instance)?, discount(instance)?);
        let count_all = self.options.count_real_actions;
        let counts = |variable: &ground::Variable| count_all || variable.kind == Kind::Boolean;
        let limit = match instance.sections.action_limit {
            Some(limit) => CountLimit::impose(&mut ground, limit, counts, &mut self.warnings)?,
            None => None,
        };
        let ranges = Ranges::new(&mut ground, bounds, horizon, from_start)?;
        let actions = Actions::new(&mut ground, &ranges, limit.as_ref())?;
        let mut builder = Model::builder();
        builder.name(instance.name.text).horizon(horizon).discount(discount);
        let (sources, domain) = (self.sources, problem.domain.name.span);
        let assembly =
            Assembly { ground: &ground, ranges: &ranges, actions: &actions, sources, domain, from_start };
        let Assembled { model, outgrown, caveat } = assembly.assemble(builder)?;

        let mut caveats: Vec<_> = ranges.caveat.into_iter().chain(caveat).collect();
        let mut outgrown: Vec<_> = outgrown.into_iter().map(|index| &ground.variables[index]).collect();
        // The model has a check for each integer, so a longer solve fails rather than goes wrong.
        outgrown.retain(|variable| self.is_endless() || !variable.is_whole_state());
        if let Some(first) = outgrown.first() {
            let names = some_of(&outgrown.iter().map(|variable| &variable.name).collect::<Vec<_>>());
            let cause = format!("the rules cover only the values of {names} that {horizon} steps can reach");
            if self.is_endless() {
                return Err(first.span.remark(format!("{cause}, so the horizon cannot be infinite")));
            }
            caveats.push(first.span.remark(format!("{cause}, so they may be wrong for a longer horizon")));
        }
        caveats.extend(ground.discretised.zip(self.options.noise_points).map(|(span, count)| {
            span.remark(format!(
                "continuous noise is replaced by {count} weighted points, so values and error bounds are for that discretised model"
            ))
        }));
        let model = model.with_notes(caveats.iter().map(|caveat| &caveat.message));
        self.warnings.extend(caveats);
        self.warnings.extend(ranges.doubts);
        Ok(model)
    }

    fn is_endless(&self) -> bool {
        self.options.horizon == Some(Horizon::Infinite)
    }

    fn horizon(&self, instance: &Block<'_>) -> remark::Result<usize> {
        match (self.options.steps(), instance.sections.horizon) {
            (_, Some((steps, span))) if steps.is_nan() => Err(span.remark(
                "`terminate-when` is not supported; use a number, and a termination section in the domain",
            )),
            (Some(steps), _) => Ok(steps),
            (None, Some((f64::INFINITY, _))) if self.is_endless() => Ok(ENDLESS_STEPS),
            (None, Some((f64::INFINITY, span))) => {
                Err(span.remark("the horizon is infinite").with_remedy(Remedy::Horizon))
            }
            (None, Some((steps, _)))
                if steps.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&steps) =>
            {
                Ok(steps as usize)
            }
            (None, Some((_, span))) => {
                Err(span.remark(format!("the horizon must be a whole number from 0 to {}", u32::MAX)))
            }
            (None, None) => Err(instance.name.span.remark("the instance gives no horizon")),
        }
    }
}

fn discount(instance: &Block<'_>) -> remark::Result<f64> {
    match instance.sections.discount {
        Some((discount, _)) if (0.0..=1.0).contains(&discount) => Ok(discount),
        Some((discount, span)) => Err(span.remark(format!("the discount {discount} is outside [0, 1]"))),
        None => Err(instance.name.span.remark("the instance gives no discount")),
    }
}
