//! Walks rules, parents first, into one substitution.
use lp_oracle::Split;
use lp_oracle::dense::{Digest, Region, Row, decimal};
use rustc_hash::FxHashMap;
use xadd_core::raw::with_stack;
use xadd_core::substitution::{AffineMap, Case, MapNode, PiecewiseMap, Substitution};
use xadd_core::{BoolVar, Entry, Error, LinExpr, Store, Var};

use super::circuit::{Circuit, Gate, Logic, Question};
use super::item::{Item, Use};

/// Where a walk starts, and what it must find.
#[derive(Clone)]
pub(super) struct Ends {
    /// The box that the substitution must be right on.
    pub source: Store,
    /// The variable along each of its axes that is in use.
    pub inputs: Vec<(Var, usize)>,
    /// The value along each axis of the function that is substituted into, if the function may read it.
    pub outputs: Vec<Option<LinExpr>>,
    /// The origin of each of those axes.
    pub origins: Vec<f64>,
    /// The booleans that the walk sets and the function may read, in order.
    pub handed_on: Vec<BoolVar>,
    /// What the function is multiplied by.
    pub factor: f64,
}

/// What a path of the walk has gathered: the result is `reward + factor·f`.
#[derive(Clone)]
struct Gathered {
    reward: Row,
    factor: f64,
}

struct Walker<'a> {
    ends: &'a Ends,
    usages: Vec<Use>,
    circuit: Circuit,
    /// Each continuous variable that the walk has passed, as a function of the axes. It is held less its
    /// origin, which is large if it is not zero.
    reals: FxHashMap<Var, (Row, f64)>,
    booleans: Vec<bool>,
    assignments: FxHashMap<Vec<(BoolVar, bool)>, usize>,
    /// The assignments that the case in hand has made, with the number that it knows each by.
    made: FxHashMap<usize, usize>,
    cases: Vec<Case>,
    known_cases: FxHashMap<(Digest, Vec<usize>), usize>,
    selector: Vec<Entry>,
    known_rules: FxHashMap<Vec<Gate>, usize>,
}

pub(super) fn walk(circuit: &Circuit, items: &[Item], ends: &Ends) -> Result<Substitution, Error> {
    let outputs = ends.outputs.iter().zip(&ends.origins).filter_map(|(output, origin)| {
        let (var, _) = output.as_ref()?.terms().next()?;
        (*output == Some(var.into())).then_some((var, (Row::constant(0.0), *origin)))
    });
    let inputs =
        ends.inputs.iter().map(|&(var, axis)| (var, (Row::axis(axis), ends.source.frame().origin(axis))));
    let mut walker = Walker {
        ends,
        usages: items.iter().map(|item| item.usage).collect(),
        circuit: circuit.clone(),
        reals: outputs.chain(inputs).collect(),
        booleans: vec![false; ends.source.space().booleans().len()],
        assignments: FxHashMap::default(),
        made: FxHashMap::default(),
        cases: Vec::new(),
        known_cases: FxHashMap::default(),
        selector: Vec::new(),
        known_rules: FxHashMap::default(),
    };
    walker.select(items.iter().map(|item| item.gate).collect())?;
    Ok(Substitution {
        selector: ends.source.from_table(&walker.selector)?,
        cases: walker.cases.into(),
        assignments: by_number(walker.assignments).into(),
    })
}

fn by_number<T>(numbered: FxHashMap<T, usize>) -> Vec<T> {
    let mut items: Vec<_> = numbered.into_iter().collect();
    items.sort_by_key(|(_, number)| *number);
    items.into_iter().map(|(item, _)| item).collect()
}

fn number_of<T: Eq + std::hash::Hash>(numbered: &mut FxHashMap<T, usize>, item: T) -> usize {
    let next = numbered.len();
    *numbered.entry(item).or_insert(next)
}

impl Walker<'_> {
    /// Splits on the current booleans until the rules read none, and gives the selector's entry for the result.
    fn select(&mut self, rules: Vec<Gate>) -> Result<usize, Error> {
        self.ends.source.check_interrupt()?;
        if let Some(&known) = self.known_rules.get(&rules) {
            return Ok(known);
        }
        let entry = match rules.iter().filter_map(|gate| self.circuit.first_current(*gate)).min() {
            None => Entry::Leaf((self.case(&rules)? as f64).into()),
            Some(var) => {
                let mut side = |value| {
                    let restricted =
                        rules.iter().map(|gate| self.circuit.restrict(*gate, var, value)).collect();
                    with_stack(|| self.select(restricted))
                };
                Entry::Boolean { var, yes: side(true)?, no: side(false)? }
            }
        };
        self.selector.push(entry);
        self.known_rules.insert(rules, self.selector.len() - 1);
        Ok(self.selector.len() - 1)
    }

    fn case(&mut self, rules: &[Gate]) -> Result<usize, Error> {
        let nothing = Gathered { reward: Row::constant(0.0), factor: self.ends.factor };
        let map = self.rest(rules, &nothing, self.ends.source.region())?;
        let assignments = by_number(std::mem::take(&mut self.made));
        let number = number_of(&mut self.known_cases, (map.digest(), assignments.clone()));
        if number == self.cases.len() {
            self.cases.push(Case { map, assignments });
        }
        Ok(number)
    }

    /// `expr - origin`, as a function of the axes.
    fn row(&self, expr: &LinExpr, origin: f64) -> Result<Row, Error> {
        let shifts = expr.terms().map(|(var, slope)| slope * self.reals[&var].1);
        let start = Row::constant(decimal::shifted(expr.constant(), shifts.chain([-origin])));
        let row = expr.terms().fold(start, |sum, (var, slope)| sum.plus(slope, &self.reals[&var].0));
        if row.size().is_finite() || expr.constant().is_infinite() { Ok(row) } else { Err(Error::Overflow) }
    }

    /// The map for the rules that are left.
    fn rest(&mut self, rules: &[Gate], gathered: &Gathered, region: &Region) -> Result<PiecewiseMap, Error> {
        self.ends.source.check_interrupt()?;
        if let [gate, rest @ ..] = rules {
            return with_stack(|| self.rule(*gate, rest, gathered, region));
        }
        let Ends { handed_on, outputs, origins, .. } = self.ends;
        let values = handed_on.iter().map(|var| (*var, self.booleans[var.index()])).collect();
        let assignment = number_of(&mut self.made, number_of(&mut self.assignments, values));
        let image = |(axis, output): (usize, &Option<LinExpr>)| {
            output.as_ref().map_or(Ok(Row::axis(axis)), |output| self.row(output, origins[axis]))
        };
        let images = outputs.iter().enumerate().map(image).collect::<Result<_, _>>()?;
        Ok(PiecewiseMap::new(MapNode::Affine(AffineMap::new(
            images,
            gathered.reward.clone(),
            gathered.factor,
            assignment,
        ))))
    }

    fn rule(
        &mut self,
        mut gate: Gate,
        rest: &[Gate],
        gathered: &Gathered,
        region: &Region,
    ) -> Result<PiecewiseMap, Error> {
        loop {
            gate = match self.circuit.logic(gate) {
                Logic::Value(id) => {
                    return self.apply(&self.circuit.expr(id).clone(), rest, gathered, region);
                }
                Logic::If(Question::Boolean { var, .. }, sides) => {
                    sides[usize::from(!self.booleans[var.index()])]
                }
                Logic::If(Question::Test(id, strictness), [yes, no]) => {
                    let plane = self.row(self.circuit.expr(id), 0.0)?;
                    match region.split(self.ends.source.frame(), &plane, strictness)? {
                        Split::Holds => yes,
                        Split::Fails => no,
                        Split::Both(inside, outside) => {
                            let mut side = |gate, part| with_stack(|| self.rule(gate, rest, gathered, part));
                            let sides = [side(yes, &inside)?, side(no, &outside)?];
                            return Ok(PiecewiseMap::new(MapNode::Test { plane, strictness, sides }));
                        }
                    }
                }
            };
        }
    }

    /// Goes on with the value of the rule before `rest`.
    fn apply(
        &mut self,
        value: &LinExpr,
        rest: &[Gate],
        gathered: &Gathered,
        region: &Region,
    ) -> Result<PiecewiseMap, Error> {
        let stop = |value| Ok(PiecewiseMap::new(MapNode::Constant(value)));
        let Gathered { reward, factor } = gathered;
        match (self.usages[self.usages.len() - rest.len() - 1], value.constant()) {
            (Use::Noise, 0.0) => stop(f64::INFINITY),
            (Use::Noise, _) => self.rest(rest, gathered, region),
            (Use::Weight, 0.0) => stop(0.0),
            (Use::Weight, weight) => {
                self.rest(rest, &Gathered { reward: reward.clone(), factor: factor * weight }, region)
            }
            (Use::Reward, f64::NEG_INFINITY) => stop(f64::NEG_INFINITY),
            (Use::Reward, constant) => {
                let is_infinite = reward.is_infinite() || constant.is_infinite();
                let reward = if is_infinite {
                    Row::constant(f64::INFINITY)
                } else {
                    reward.plus(1.0, &self.row(value, 0.0)?)
                };
                if !is_infinite && !reward.size().is_finite() {
                    return Err(Error::Overflow);
                }
                self.rest(rest, &Gathered { reward, factor: *factor }, region)
            }
            (Use::Real(var), _) => {
                let origin = self.reals.get(&var).map_or(0.0, |known| known.1);
                self.reals.insert(var, (self.row(value, origin)?, origin));
                self.rest(rest, gathered, region)
            }
            (Use::Chance(var), weight) => {
                let mut given = |is_true| {
                    self.booleans[var.index()] = is_true;
                    self.rest(rest, gathered, region)
                };
                match weight {
                    1.0 => given(true),
                    0.0 => given(false),
                    _ => Ok(PiecewiseMap::new(MapNode::Mixture {
                        weight,
                        sides: [given(true)?, given(false)?],
                    })),
                }
            }
        }
    }
}
