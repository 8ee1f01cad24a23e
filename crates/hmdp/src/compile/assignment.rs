//! Values for some of a store's booleans.
use std::sync::Arc;

use xadd_core::BoolVar;

/// Values for some of a store's booleans. Clones are cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment(Arc<Vec<Option<bool>>>);

impl Assignment {
    pub fn get(&self, var: BoolVar) -> Option<bool> {
        self.0.get(var.index()).copied().flatten()
    }

    /// Whether the boolean with this index is known to be true.
    pub fn is_true(&self, index: usize) -> bool {
        self.get(BoolVar::new(index)) == Some(true)
    }

    pub fn set(&mut self, var: BoolVar, value: bool) {
        let values = Arc::make_mut(&mut self.0);
        if values.len() <= var.index() {
            values.resize(var.index() + 1, None);
        }
        values[var.index()] = Some(value);
    }

    /// The same, with more values.
    pub fn with(mut self, values: impl IntoIterator<Item = (BoolVar, bool)>) -> Self {
        values.into_iter().for_each(|(var, value)| self.set(var, value));
        self
    }
}
