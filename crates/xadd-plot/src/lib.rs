//! Pictures of piecewise linear functions, as SVG and PNG.
