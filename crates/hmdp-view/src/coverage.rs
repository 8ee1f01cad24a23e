//! What a stage covers, and between which functions its true value lies.

use hmdp::{QueryError, Solution, Stage, Xadd};

pub(crate) trait Coverage {
    fn covered(&self) -> Result<Xadd, QueryError>;
    fn lower_function(&self) -> Result<Xadd, QueryError>;
    fn upper_function(&self) -> Result<Xadd, QueryError>;
}

fn shifted(stage: &Stage, amount: f64) -> Result<Xadd, QueryError> {
    let value = stage.value_function()?;
    Ok(value.add(&value.store().leaf(amount)?)?)
}

impl Coverage for Stage {
    fn covered(&self) -> Result<Xadd, QueryError> {
        Ok(self.value_function()?.store().leaf(1.0)?)
    }

    fn lower_function(&self) -> Result<Xadd, QueryError> {
        shifted(self, -self.error_bound())
    }

    fn upper_function(&self) -> Result<Xadd, QueryError> {
        shifted(self, self.error_bound())
    }
}

/// The solver covers every state so far.
pub(crate) fn is_from_start(_: &Solution) -> bool {
    false
}

/// Its bound is the same at every state so far.
pub(crate) fn has_own_bracket(_: &Solution) -> bool {
    false
}
