//! Tests of the public API. Expected values come from formulas, or from `statrs`'s own distributions.

mod closed_form;
mod concave;
mod curves;
mod finite;
mod integration;
mod legality;
mod refusals;
mod support;
