//! Graphs whose vertices are trees.
