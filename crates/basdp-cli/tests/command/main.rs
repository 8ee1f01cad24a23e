//! Runs the built command as a user would.

mod bad_input;
mod evaluating;
mod gap;
mod harness;
mod help;
mod manual;
mod outputs;
mod showing;
mod simulating;
mod solving;
mod starting;
mod stopping;
mod streams;
