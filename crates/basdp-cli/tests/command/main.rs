//! Runs the built command as a user would.

mod bad_input;
mod evaluating;
mod harness;
mod help;
mod manual;
mod outputs;
mod showing;
mod simulating;
mod solving;
mod stopping;
mod streams;
