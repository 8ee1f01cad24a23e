//! Diagrams against plain arithmetic on the formulas that they were built from.
mod continuous;
mod formula;
mod operations;
mod store;
mod whole;
