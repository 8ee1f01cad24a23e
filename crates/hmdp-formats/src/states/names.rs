//! Which state variable a name stands for.
use hmdp::Model;
use rustc_hash::FxHashMap;

use crate::diagnostic::quote;
use crate::encoding;

/// A position in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Real(usize),
    Boolean(usize),
}

impl Slot {
    pub fn all(model: &Model) -> impl Iterator<Item = Self> + use<> {
        (0..model.reals().len()).map(Self::Real).chain((0..model.booleans().len()).map(Self::Boolean))
    }

    pub fn name(self, model: &Model) -> &str {
        match self {
            Self::Real(at) => model.reals()[at].name(),
            Self::Boolean(at) => model.booleans()[at].name(),
        }
    }
}

/// Case and spaces count only where they tell two variables apart.
pub(super) struct Names<'a> {
    exact: FxHashMap<&'a str, Slot>,
    /// `None` where several variables fold alike.
    folded: FxHashMap<String, Option<Slot>>,
}

impl<'a> Names<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut folded = FxHashMap::default();
        for slot in Slot::all(model) {
            folded.entry(fold(slot.name(model))).and_modify(|only| *only = None).or_insert(Some(slot));
        }
        Self { exact: Slot::all(model).map(|slot| (slot.name(model), slot)).collect(), folded }
    }

    pub fn find(&self, name: &str) -> Option<Slot> {
        self.exact.get(name.trim()).copied().or_else(|| *self.folded.get(&fold(name))?)
    }
}

/// Also drops RDDL's `@`, which users often leave out, and the quotes that guard a cell.
pub(super) fn fold(name: &str) -> String {
    let plain = encoding::plain(name);
    let kept = plain.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '@' | '"' | '\''));
    kept.flat_map(char::to_lowercase).collect()
}

pub(super) fn list(model: &Model, slots: impl Iterator<Item = Slot>) -> String {
    list_names(slots.map(|slot| slot.name(model)))
}

/// The first few names, for a message.
pub(super) fn list_names<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown = names.by_ref().take(12).map(quote).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 if shown.is_empty() => "none".to_owned(),
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
