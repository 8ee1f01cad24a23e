//! Convex cells with strict and non-strict faces: emptiness, maximisation and minimax fits.
