//! What to do: the best action at a state, and the same in closed form.

mod choice;
mod closed_form;
mod greedy;
mod inside;
mod of_stage;
mod outcomes;
mod refusal;
mod ties;

pub use choice::Choice;
pub use closed_form::{ClosedForm, Plan};
pub(crate) use greedy::{Decision, Greedy};
pub use of_stage::Policy;
pub use refusal::Refusal;
