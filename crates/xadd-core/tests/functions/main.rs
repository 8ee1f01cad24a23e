//! Diagrams against plain arithmetic on the formulas that they were built from.
mod continuous;
mod formula;
mod one_variable;
mod operations;
mod store;
mod substitution;
mod whole;
