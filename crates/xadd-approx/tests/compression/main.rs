//! Compression and the ordered form, through the public interface.

mod bound;
mod functions;
mod ordered;
mod paper;
mod shape;
mod sizes;
