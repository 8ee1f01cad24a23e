//! Compression of piecewise linear functions within a certified error.
