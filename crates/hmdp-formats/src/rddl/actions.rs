//! Which joint actions there are, and whether they are few enough to list.
use super::ground::{Constraint, Ground, Term, Variable};
use super::limits::{self, deeper};
use super::ranges::{Estimate, Facts, Ranges};
use super::remark::{Remark, Result, Span, some_of};
use crate::remedy::Remedy;
use hmdp::Model;
use hmdp::formula::{Binary, Interval, Kind, Unary};

/// This many joint actions are always listed. More are if there is about one for each value of each fluent.
const FEW: usize = 32;
/// An integer action fluent with more values than this is a parameter, which the solver maximises over.
const FEW_VALUES: f64 = 8.0;
const MOST_LISTED: usize = 4_096;
/// How many terms may be looked at to find the joint actions, and again to compile them.
const EFFORT: usize = 10_000_000;

/// The action fluents that differ from their defaults, with their values.
pub type Joint = Vec<(usize, f64)>;

/// An action fluent whose values are tried one by one.
pub struct Discrete {
    pub index: usize,
    /// All but the default.
    pub others: Vec<f64>,
}

pub struct Actions {
    pub discrete: Vec<Discrete>,
    /// `None` if there are too many, so that the solver has to maximise over one fluent at a time.
    pub listed: Option<Vec<Joint>>,
}

/// `max-nondef-actions`, where it is less than the number of fluents that it counts.
pub struct CountLimit {
    most: usize,
    counted: Vec<bool>,
}

fn differs_from_default(ground: &mut Ground, index: usize, span: Span) -> Term {
    let (Variable { term, given, kind, .. }, terms) = (&ground.variables[index], &mut ground.terms);
    if *kind == Kind::Boolean {
        return if *given == 0.0 { *term } else { terms.unary(Unary::Not, *term, span) };
    }
    let default = terms.constant(*given, span);
    let same = terms.binary(Binary::Equal, *term, default, span);
    terms.unary(Unary::Not, same, span)
}

impl CountLimit {
    /// Adds the limit to the preconditions.
    pub fn impose(
        ground: &mut Ground,
        (most, span): (f64, Span),
        counts: impl Fn(&Variable) -> bool,
        warnings: &mut Vec<Remark>,
    ) -> Result<Option<Self>> {
        if most < 0.0 || Kind::of(most) == Kind::Real {
            return Err(
                span.remark("max-nondef-actions must be a whole number that is not negative, or `pos-inf`")
            );
        }
        let (counted, uncounted): (Vec<_>, Vec<_>) = ground.actions().partition(|action| counts(action.1));
        if !uncounted.is_empty() && (counted.len() + uncounted.len()) as f64 > most {
            let names = some_of(&uncounted.iter().map(|action| &action.1.name).collect::<Vec<_>>());
            warnings.push(span.remark(format!(
                "max-nondef-actions counts the boolean action fluents only, but pyRDDLGym's simulator by default \
                 counts {names} too"
            )).with_remedy(Remedy::CountRealActions));
        }
        let counted: Vec<_> = counted.into_iter().map(|action| action.0).collect();
        if counted.len() as f64 <= most {
            return Ok(None);
        }
        let changed = counted.iter().map(|&index| differs_from_default(ground, index, span)).collect();
        let (count, limit) =
            (ground.terms.fold(Binary::Add, changed, span), ground.terms.constant(most, span));
        let term = ground.terms.binary(Binary::AtMost, count, limit, span);
        ground.preconditions.push(Constraint { term, span });
        let mut limit = Self { most: most as usize, counted: vec![false; ground.variables.len()] };
        counted.into_iter().for_each(|index| limit.counted[index] = true);
        Ok(Some(limit))
    }
}

impl Actions {
    pub fn new(ground: &mut Ground, ranges: &Ranges, limit: Option<&CountLimit>) -> Result<Self> {
        let is_number = |variable: &Variable| variable.kind != Kind::Boolean && variable.labels.is_none();
        let is_wide = |index: usize| {
            is_number(&ground.variables[index]) && ranges.declared[index].width() >= FEW_VALUES
        };
        let is_coordinate = |&(index, variable): &(usize, &Variable)| {
            is_wide(index) || variable.kind == Kind::Real || variable.is_state() && is_number(variable)
        };
        let has_room =
            ground.variables.iter().enumerate().filter(is_coordinate).count() <= Model::MAX_COORDINATES;
        let is_parameter: Vec<_> =
            (0..ground.variables.len()).map(|index| has_room && is_wide(index)).collect();
        let mut discrete = Vec::new();
        for (index, is_parameter) in is_parameter.iter().enumerate() {
            let Variable { ref name, span, kind, given, cpf: None, .. } = ground.variables[index] else {
                continue;
            };
            let range = ranges.declared[index];
            if kind == Kind::Real || *is_parameter {
                continue;
            } else if !range.is_finite() {
                return Err(unbounded(&ground.variables[index]));
            } else if range.width() >= limits::ACTION_VALUES {
                let (count, limit) = (range.width() + 1.0, limits::ACTION_VALUES);
                let message =
                    format!("the action fluent `{name}` has {count} values, and the limit is {limit}");
                return Err(span.remark(message).with_remedy(Remedy::Bound(name.clone())));
            }
            let values = (0..=range.width() as usize).map(|step| range.low + step as f64);
            discrete.push(Discrete { index, others: values.filter(|&value| value != given).collect() });
            if range.clamp(given) != given {
                let term = differs_from_default(ground, index, span);
                ground.preconditions.push(Constraint { term, span });
            }
        }
        let listed = Search::new(ground, &discrete, limit).run();
        Ok(Self { discrete, listed })
    }
}

pub fn unbounded(action: &Variable) -> Remark {
    let name = &action.name;
    let message = format!("the action fluent `{name}` has no finite range; bound it in action-preconditions");
    action.span.remark(message).with_remedy(Remedy::Bound(name.clone()))
}

/// Lists the joint actions that some state might allow.
struct Search<'s> {
    ground: &'s Ground,
    discrete: &'s [Discrete],
    limit: Option<&'s CountLimit>,
    /// The terms of the preconditions that depend on the action.
    watched: Vec<Term>,
    estimate: Estimate<'s>,
    values: Vec<Interval>,
    effort: usize,
    most: usize,
    found: Vec<Joint>,
}

impl<'s> Search<'s> {
    fn new(ground: &'s Ground, discrete: &'s [Discrete], limit: Option<&'s CountLimit>) -> Self {
        let terms = &ground.terms;
        let needed = terms.needed_for(ground.preconditions.iter().map(|precondition| precondition.term));
        let acting = || terms.all().filter(|&term| terms.reads(term).action);
        let watched = acting().filter(|term| needed[term.index()]).collect();
        let values: Vec<_> = ground.variables.iter().map(Variable::possible).collect();
        let single_changes: usize = discrete.iter().map(|fluent| fluent.others.len()).sum();
        let affordable = EFFORT / (acting().count() + 10 * ground.variables.len() + 1);
        let most = (2 * single_changes + 1).clamp(FEW, MOST_LISTED).min(affordable).max(1);
        let estimate = Estimate::new(terms, &values, &Facts::default());
        Self { ground, discrete, limit, watched, estimate, values, effort: EFFORT, most, found: Vec::new() }
    }

    fn run(mut self) -> Option<Vec<Joint>> {
        self.extend(&mut Vec::new(), 0, self.limit.map_or(usize::MAX, |limit| limit.most))?;
        if self.found.is_empty() {
            // Its preconditions will tell the user why nothing is legal.
            self.found.push(Joint::new());
        }
        self.found.sort_by_key(Vec::len);
        Some(self.found)
    }

    /// Whether the preconditions can hold with these changes, if the fluents from `open` on may change as well.
    fn admits(&mut self, joint: &Joint, open: usize) -> Option<bool> {
        self.effort = self.effort.checked_sub(self.watched.len() + self.discrete.len())?;
        for (position, fluent) in self.discrete.iter().enumerate() {
            let variable = &self.ground.variables[fluent.index];
            self.values[fluent.index] =
                if position < open { Interval::point(variable.given) } else { variable.possible() };
        }
        joint.iter().for_each(|&(index, value)| self.values[index] = Interval::point(value));
        self.estimate.update(self.watched.iter().copied(), &self.values, &Facts::default());
        Some(
            self.ground
                .preconditions
                .iter()
                .all(|precondition| self.estimate.of(precondition.term) != Interval::FALSE),
        )
    }

    /// Gives up, with `None`, when there prove to be too many.
    fn extend(&mut self, joint: &mut Joint, from: usize, allowance: usize) -> Option<()> {
        if self.admits(joint, self.discrete.len())? {
            self.found.push(joint.clone());
        }
        if self.found.len() > self.most {
            return None;
        }
        for (position, fluent) in self.discrete.iter().enumerate().skip(from) {
            let cost = usize::from(self.limit.is_some_and(|limit| limit.counted[fluent.index]));
            let Some(left) = allowance.checked_sub(cost) else { continue };
            for &value in &fluent.others {
                joint.push((fluent.index, value));
                if self.admits(joint, position + 1)? {
                    deeper(|| self.extend(joint, position + 1, left))?;
                }
                joint.pop();
            }
        }
        Some(())
    }
}
