//! What an action must satisfy: everything that it reads has a value by the time it is read.
use std::ops::RangeInclusive;

use linexpr::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use xadd_expect::Curve;

use super::check_rule::{Meaning, Read, RuleChecker, is_plainly_unbounded};
use super::variables::{AnyVar, Variables, check_range};
use super::{Action, Equation, Fault, Model, ModelError, Part, Role, Rule};

/// The action as a model holds it: transitions ordered and aimed at next values, unread noise left out.
pub(super) fn check_action<'a>(
    action: &'a Action,
    variables: &'a Variables,
    rules: &mut RuleChecker<'a>,
) -> Result<Action, ModelError> {
    let (given, curves, noise_read) = Default::default();
    let mut scope = Scope { variables, rules, given, curves, noise_read };
    let parameters = scope.declare_choices(action)?;
    let equations = scope.declare_equations(action)?;
    let name_of = |position: usize| variables.name(equations[position].target());

    let mut parents = Vec::with_capacity(equations.len());
    for (position, equation) in action.equations.iter().enumerate() {
        let meaning = match equation {
            Equation::Real(..) | Equation::Draw(..) | Equation::Curve(..) => Meaning::NextValue,
            Equation::Chance(..) => Meaning::Probability,
        };
        let found = scope.read(equation.rule(), meaning);
        parents.push(found.map_err(|error| error.in_part(Part::Transition(name_of(position))))?);
    }
    for (position, term) in action.rewards.iter().enumerate() {
        scope.read(term, Meaning::Reward).map_err(|error| error.in_part(Part::Reward(position)))?;
    }
    for (position, (_, allowed)) in action.requirements.iter().enumerate() {
        scope
            .read(allowed, Meaning::Condition)
            .map_err(|error| error.in_part(Part::Requirement(position)))?;
    }
    for (position, (_, holds)) in action.checks.iter().enumerate() {
        scope.read(holds, Meaning::Condition).map_err(|error| error.in_part(Part::Check(position)))?;
    }
    let noises = scope.noises_read(action)?;

    let coordinates = variables.coordinates() + action.parameters.len() + noises.len();
    if coordinates > Model::MAX_COORDINATES {
        return Err(ModelError::new(Fault::TooManyCoordinates(coordinates)));
    }
    let order = parents_first(&parents).map_err(|cycle| {
        let first = Part::Transition(name_of(cycle[0]));
        ModelError::new(Fault::Cycle(cycle.into_iter().map(name_of).collect())).in_part(first)
    })?;
    let equations = order.into_iter().map(|position| equations[position].clone()).collect();
    Ok(Action { parameters, equations, noises, ..action.clone() })
}

struct Scope<'a, 'r> {
    variables: &'a Variables,
    rules: &'r mut RuleChecker<'a>,
    /// The variables that the action gives a range or rule, each with its position in the list of its kind.
    given: FxHashMap<AnyVar, usize>,
    /// The variables that are set to curves.
    curves: FxHashSet<AnyVar>,
    /// Positions in the action's noise rules, with repeats.
    noise_read: Vec<usize>,
}

impl<'a> Scope<'a, '_> {
    fn give(&mut self, var: AnyVar, position: usize, part: fn(String) -> Part) -> Result<(), ModelError> {
        match self.given.insert(var, position) {
            Some(_) => Err(ModelError::new(Fault::Doubled).in_part(part(self.variables.name(var)))),
            None => Ok(()),
        }
    }

    fn expect_role(&self, var: AnyVar, role: Role, expected: &'static str) -> Result<(), ModelError> {
        let declaration = self.variables.get(var).map_err(ModelError::new)?;
        if declaration.role == role {
            Ok(())
        } else {
            Err(ModelError::new(Fault::wrong_role(&declaration.name, expected)))
        }
    }

    /// Returns the parameters, with the ranges that they can take.
    fn declare_choices(&mut self, action: &Action) -> Result<Vec<(Var, RangeInclusive<f64>)>, ModelError> {
        let variables = self.variables;
        let in_range =
            |var: Var, fault| ModelError::new(fault).in_part(Part::Range(variables.name(AnyVar::Real(var))));
        let mut parameters = action.parameters.clone();
        for (position, (var, range)) in parameters.iter_mut().enumerate() {
            self.expect_role(AnyVar::Real(*var), Role::Parameter, "an action parameter")?;
            self.give(AnyVar::Real(*var), position, Part::Range)?;
            *range = variables.parameter_range(*var, range).map_err(|fault| in_range(*var, fault))?;
        }
        for (var, range) in &action.noise_ranges {
            check_range(range).map_err(|fault| in_range(*var, fault))?;
        }
        for (position, &switch) in action.switches.iter().enumerate() {
            self.expect_role(AnyVar::Boolean(switch), Role::Parameter, "a switch")?;
            self.give(AnyVar::Boolean(switch), position, Part::Range)?;
        }
        for (position, &(noise, _)) in action.noises.iter().enumerate() {
            self.expect_role(AnyVar::Real(noise), Role::Noise, "a noise variable")?;
            self.give(AnyVar::Real(noise), position, Part::Noise)?;
        }
        Ok(parameters)
    }

    /// The equations, with each state variable on the left replaced by its next value.
    fn declare_equations(&mut self, action: &Action) -> Result<Vec<Equation>, ModelError> {
        let variables = self.variables;
        let mut equations = action.equations.clone();
        for (position, equation) in equations.iter_mut().enumerate() {
            let target = variables.get(equation.target()).map_err(ModelError::new)?;
            match (target.role, &mut *equation) {
                (Role::State(state), Equation::Real(var, _)) => *var = variables.real_states[state].next,
                (Role::State(state), Equation::Chance(var, _)) => *var = variables.boolean_states[state].next,
                (Role::Intermediate, Equation::Draw(_, distribution)) if distribution.name() == "mapped" => {
                    return Err(ModelError::new(Fault::MappedDraw(target.name.clone())));
                }
                (Role::Intermediate, Equation::Curve(var, Curve::Power(power), _)) if !power.is_finite() => {
                    let part = Part::Transition(variables.name(AnyVar::Real(*var)));
                    return Err(ModelError::new(Fault::NotFinite).in_part(part));
                }
                (Role::Intermediate, Equation::Curve(var, ..)) => _ = self.curves.insert(AnyVar::Real(*var)),
                (Role::Intermediate, _) | (Role::Next(_), Equation::Real(..) | Equation::Chance(..)) => {}
                (_, Equation::Draw(..) | Equation::Curve(..)) => {
                    let expected = "an intermediate variable, so it cannot be a draw or a curve";
                    return Err(ModelError::new(Fault::wrong_role(&target.name, expected)));
                }
                (Role::Parameter | Role::Noise | Role::Step, _) => {
                    let expected = "a state or intermediate variable, so it has no transition";
                    return Err(ModelError::new(Fault::wrong_role(&target.name, expected)));
                }
            }
            self.give(equation.target(), position, Part::Transition)?;
        }
        let reals = variables.real_states.iter().map(|real| AnyVar::Real(real.next));
        let booleans = variables.boolean_states.iter().map(|boolean| AnyVar::Boolean(boolean.next));
        match reals.chain(booleans).find(|next| !self.given.contains_key(next)) {
            Some(next) => Err(ModelError::new(Fault::MissingTransition(variables.name(next)))),
            None => Ok(equations),
        }
    }

    /// Checks a rule, and returns the positions of the equations that it needs.
    fn read(&mut self, rule: &'a Rule, meaning: Meaning) -> Result<Vec<usize>, ModelError> {
        let mut parents = Vec::new();
        for read in self.rules.check(rule, meaning)?.iter() {
            if self.curves.contains(&read.var) && (read.is_tested || meaning != Meaning::Reward) {
                return Err(ModelError::new(Fault::MisplacedCurve(read.name.to_owned())).at_rule(read.node));
            }
            match read.role {
                Role::State(_) | Role::Step => {}
                Role::Parameter => _ = self.position(read, Fault::ForeignParameter)?,
                Role::Noise => self.noise_read.push(self.position(read, Fault::MissingNoiseRule)?),
                Role::Next(_) | Role::Intermediate => {
                    parents.push(self.position(read, Fault::MissingTransition)?)
                }
            }
        }
        Ok(parents)
    }

    fn position(&self, read: &Read<'_>, missing: fn(String) -> Fault) -> Result<usize, ModelError> {
        let position = self.given.get(&read.var).copied();
        position.ok_or_else(|| ModelError::new(missing(read.name.to_owned())).at_rule(read.node))
    }

    /// Checks the rules of the noise that has been read, and of the noise that those rules read in turn.
    fn noises_read(&mut self, action: &'a Action) -> Result<Vec<(Var, Rule)>, ModelError> {
        let variables = self.variables;
        let part = |noise: Var| Part::Noise(variables.name(AnyVar::Real(noise)));
        let (mut used, mut limited_by_others) = (FxHashSet::default(), FxHashSet::default());
        while let Some(position) = self.noise_read.pop() {
            let (noise, legal) = &action.noises[position];
            if !used.insert(*noise) {
                continue;
            }
            let in_rule = |error: ModelError| error.in_part(part(*noise));
            for read in self.rules.check(legal, Meaning::Condition).map_err(in_rule)?.iter() {
                if matches!(read.role, Role::Next(_) | Role::Intermediate) {
                    let fault = Fault::NoiseReadsAhead(read.name.to_owned());
                    return Err(in_rule(ModelError::new(fault).at_rule(read.node)));
                } else if read.role == Role::Noise && read.var != AnyVar::Real(*noise) {
                    limited_by_others.insert(read.var);
                }
            }
            self.read(legal, Meaning::Condition).map_err(in_rule)?;
        }
        let noises: Vec<_> =
            action.noises.iter().filter(|(noise, _)| used.contains(noise)).cloned().collect();
        for (noise, legal) in &noises {
            if !limited_by_others.contains(&AnyVar::Real(*noise)) && is_plainly_unbounded(legal, *noise) {
                return Err(ModelError::new(Fault::UnboundedNoise).in_part(part(*noise)));
            }
        }
        Ok(noises)
    }
}

/// An order with parents first that otherwise keeps the given one; or else a cycle.
fn parents_first(parents: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Placed,
    }
    let (mut marks, mut order) = (vec![Mark::New; parents.len()], Vec::with_capacity(parents.len()));
    for root in 0..parents.len() {
        if marks[root] == Mark::Placed {
            continue;
        }
        let mut path = vec![(root, parents[root].iter())];
        while let Some((node, unvisited)) = path.last_mut() {
            marks[*node] = Mark::OnPath;
            match unvisited.next().map(|&parent| (parent, marks[parent])) {
                Some((parent, Mark::New)) => path.push((parent, parents[parent].iter())),
                Some((parent, Mark::OnPath)) => {
                    return Err(path.iter().map(|step| step.0).skip_while(|&node| node != parent).collect());
                }
                Some((_, Mark::Placed)) => {}
                None => {
                    marks[*node] = Mark::Placed;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
