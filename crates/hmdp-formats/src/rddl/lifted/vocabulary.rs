//! The types, objects and fluents that a domain and its instance declare.
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::diagnostic::quote;
use crate::rddl::limits;
use crate::rddl::remark::{Result, Span};
use crate::rddl::syntax::{Assignment, Declaration, Literal, Name, Role, Sections, TypeBody};
use hmdp::formula::Kind;

/// The type of a value. An object is held as its position in its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Number(Kind),
    Object(usize),
}

pub const BOOLEAN: Type = Type::Number(Kind::Boolean);
pub const REAL: Type = Type::Number(Kind::Real);

/// A type of objects, or an enumeration.
pub struct Class<'a> {
    pub name: Name<'a>,
    /// As RDDL writes them: the labels of an enumeration have their `@`.
    pub members: Vec<String>,
    positions: FxHashMap<String, usize>,
}

pub struct Fluent<'a> {
    pub name: Name<'a>,
    pub role: Role,
    pub parameters: Vec<usize>,
    pub range: Type,
    default: Option<f64>,
    /// What the instance gives, by the positions of the arguments.
    given: FxHashMap<Vec<usize>, f64>,
}

#[derive(Default)]
pub struct Vocabulary<'a> {
    pub classes: Vec<Class<'a>>,
    pub fluents: Vec<Fluent<'a>>,
    class_positions: FxHashMap<&'a str, usize>,
    fluent_positions: FxHashMap<&'a str, usize>,
    /// For each name of an object, the classes that have it.
    homes: FxHashMap<String, Vec<usize>>,
}

fn declare<'a>(positions: &mut FxHashMap<&'a str, usize>, name: Name<'a>) -> Result<()> {
    let position = positions.len();
    match positions.insert(name.bare(), position) {
        Some(_) => Err(name.span.remark(format!("{} is declared twice", quote(name.text)))),
        None => Ok(()),
    }
}

impl<'a> Vocabulary<'a> {
    /// `blocks` are the domain, then the blocks that fill it in.
    pub fn new(blocks: &[&Sections<'a>]) -> Result<Self> {
        let mut vocabulary = Self::default();
        vocabulary.declare_classes(blocks)?;
        for declaration in &blocks[0].fluents {
            vocabulary.declare_fluent(declaration)?;
        }
        for block in blocks {
            block.non_fluents.iter().try_for_each(|given| vocabulary.assign(given, Role::Constant))?;
            block.initial_state.iter().try_for_each(|given| vocabulary.assign(given, Role::State))?;
        }
        Ok(vocabulary)
    }

    fn declare_classes(&mut self, blocks: &[&Sections<'a>]) -> Result<()> {
        let types = &blocks[0].types;
        for (class, (name, body)) in types.iter().enumerate() {
            declare(&mut self.class_positions, *name)?;
            self.classes.push(Class { name: *name, members: Vec::new(), positions: FxHashMap::default() });
            match body {
                TypeBody::Labels(labels) => labels
                    .iter()
                    .try_for_each(|&label| self.add_member(class, "@", label.bare(), label.span))?,
                TypeBody::Range(first, last) => self.add_range(class, *first, *last)?,
                TypeBody::Kind(kind) if kind.is("object") => {}
                TypeBody::Kind(parent) => {
                    return Err(parent
                        .span
                        .remark("a type must be `object` or a list of labels; subtypes are not supported"));
                }
            }
        }
        for (name, objects) in blocks.iter().flat_map(|block| &block.objects) {
            let class = self.class(*name)?;
            if !matches!(types[class].1, TypeBody::Kind(_)) {
                return Err(name
                    .span
                    .remark(format!("{} is an enumeration, so it takes no objects", quote(name.text))));
            }
            objects.iter().try_for_each(|&object| self.add_member(class, "", object.bare(), object.span))?;
        }
        match self.classes.iter().find(|class| class.members.is_empty()) {
            Some(Class { name, .. }) => {
                Err(name.span.remark(format!("the type {} has no objects", quote(name.text))))
            }
            None => Ok(()),
        }
    }

    fn add_member(&mut self, class: usize, mark: &str, name: &str, span: Span) -> Result<()> {
        let Class { positions, members, .. } = &mut self.classes[class];
        if positions.insert(name.to_owned(), members.len()).is_some() {
            return Err(span.remark(format!("{} is declared twice", quote(&format!("{mark}{name}")))));
        }
        members.push(format!("{mark}{name}"));
        self.homes.entry(name.to_owned()).or_default().push(class);
        Ok(())
    }

    fn add_range(&mut self, class: usize, first: Name<'a>, last: Name<'a>) -> Result<()> {
        let number = |name: Name<'_>| {
            let number = name.bare().parse::<u32>();
            number.map_err(|_| {
                name.span
                    .remark("a range of labels must have whole numbers for its ends, as `{@1 .. @3}` has")
            })
        };
        let (low, high, limit) = (number(first)?, number(last)?, limits::RANGE_OF_LABELS);
        if high < low || high - low >= limit {
            return Err(last
                .span
                .remark(format!("a range of labels must rise, and have at most {limit} of them")));
        }
        (low..=high).try_for_each(|label| self.add_member(class, "@", &label.to_string(), first.span))
    }

    fn declare_fluent(&mut self, declaration: &Declaration<'a>) -> Result<()> {
        let &Declaration { name, role, range, .. } = declaration;
        if role == Role::Observation {
            let cause = "is an observation, and only fully observed models can be solved";
            return Err(name.span.remark(format!("the observ-fluent {} {cause}", quote(name.text))));
        }
        declare(&mut self.fluent_positions, name)?;
        let numbers = [("bool", Kind::Boolean), ("int", Kind::Integer), ("real", Kind::Real)];
        let range = match numbers.into_iter().find(|number| range.is(number.0)) {
            Some((_, kind)) if !self.class_positions.contains_key(range.text) => Type::Number(kind),
            _ => Type::Object(self.class(range)?),
        };
        let parameters =
            declaration.parameters.iter().map(|&name| self.class(name)).collect::<Result<_>>()?;
        let default = declaration.default.map(|(value, span)| self.value(value, range, span)).transpose()?;
        self.fluents.push(Fluent { name, role, parameters, range, default, given: FxHashMap::default() });
        Ok(())
    }

    fn assign(&mut self, assignment: &Assignment<'a>, role: Role) -> Result<()> {
        let Assignment { name, arguments, value, span } = assignment;
        let Some(position) = self.fluent(*name).filter(|&fluent| self.fluents[fluent].role == role) else {
            let role = if role == Role::State { "state-fluent" } else { "non-fluent" };
            return Err(name
                .span
                .remark(format!("the domain declares no {role} named {}", quote(name.text))));
        };
        let fluent = &self.fluents[position];
        fluent.check_arity(arguments.len(), *span)?;
        let value = self.value(*value, fluent.range, *span)?;
        let objects =
            arguments.iter().zip(&fluent.parameters).map(|(&name, &class)| self.member(class, name));
        let objects = objects.collect::<Result<_>>()?;
        match self.fluents[position].given.entry(objects) {
            Entry::Occupied(earlier) if *earlier.get() != value => {
                Err(span.remark("this fluent was already given another value"))
            }
            entry => Ok(_ = entry.or_insert(value)),
        }
    }

    fn value(&self, literal: Literal<'a>, range: Type, span: Span) -> Result<f64> {
        match (literal, range) {
            (Literal::Object(name), Type::Object(class)) => Ok(self.member(class, name)? as f64),
            (Literal::Object(name), _) if let Some(constant) = name.as_constant() => {
                self.value(constant, range, span)
            }
            (Literal::Boolean(truth), Type::Number(_)) => Ok(f64::from(truth)),
            (Literal::Integer(number) | Literal::Real(number), Type::Number(kind))
                if Kind::of(number) <= kind =>
            {
                Ok(number)
            }
            _ => Err(span.remark(format!("the value must be of type {}", self.type_name(range)))),
        }
    }

    pub fn class(&self, name: Name<'a>) -> Result<usize> {
        let class = self.class_positions.get(name.text).copied();
        class.ok_or_else(|| name.span.remark(format!("the type {} is not declared", quote(name.text))))
    }

    pub fn fluent(&self, name: Name<'a>) -> Option<usize> {
        self.fluent_positions.get(name.text).copied()
    }

    pub fn member(&self, class: usize, name: Name<'a>) -> Result<usize> {
        self.classes[class].positions.get(name.bare()).copied().ok_or_else(|| {
            let class = self.type_name(Type::Object(class));
            name.span.remark(format!("{} is not an object of type {class}", quote(name.text)))
        })
    }

    /// The classes that have an object of this name.
    pub fn homes(&self, name: Name<'a>) -> &[usize] {
        self.homes.get(name.bare()).map_or(&[], Vec::as_slice)
    }

    pub fn size(&self, class: usize) -> usize {
        self.classes[class].members.len()
    }

    /// The number of ways to choose an object from each class.
    pub fn combinations(&self, classes: &[usize]) -> f64 {
        classes.iter().map(|&class| self.size(class) as f64).product()
    }

    /// Steps `objects` to the next combination, the last object fastest. False after the final one.
    pub fn advance(&self, classes: &[usize], objects: &mut [usize]) -> bool {
        objects.iter_mut().zip(classes).rev().any(|(object, &class)| {
            *object = (*object + 1) % self.size(class);
            *object != 0
        })
    }

    pub fn type_name(&self, of: Type) -> String {
        quote(match of {
            Type::Number(Kind::Boolean) => "bool",
            Type::Number(Kind::Integer) => "int",
            Type::Number(Kind::Real) => "real",
            Type::Object(class) => self.classes[class].name.text,
        })
    }

    /// `name(a,b)`
    pub fn ground_name(&self, fluent: usize, objects: &[usize]) -> String {
        let Fluent { name, parameters, .. } = &self.fluents[fluent];
        let names =
            parameters.iter().zip(objects).map(|(&class, &at)| self.classes[class].members[at].as_str());
        if objects.is_empty() {
            name.text.to_owned()
        } else {
            format!("{}({})", name.text, names.collect::<Vec<_>>().join(","))
        }
    }

    /// The value of a non-fluent, the initial value of a state fluent, or the default of an action fluent.
    pub fn given_value(&self, fluent: usize, objects: &[usize]) -> Result<f64> {
        let Fluent { name, default, given, .. } = &self.fluents[fluent];
        given.get(objects).copied().or(*default).ok_or_else(|| {
            let ground = quote(&self.ground_name(fluent, objects));
            name.span.remark(format!("{ground} has no default, and the instance gives it no value"))
        })
    }
}

impl Fluent<'_> {
    pub fn check_arity(&self, given: usize, span: Span) -> Result<()> {
        check_arity(self.name, self.parameters.len(), given, span)
    }
}

pub fn check_arity(name: Name<'_>, needed: usize, given: usize, span: Span) -> Result<()> {
    if given == needed {
        return Ok(());
    }
    let plural = if needed == 1 { "" } else { "s" };
    Err(span.remark(format!("{} takes {needed} argument{plural}, not {given}", quote(name.text))))
}
