//! Treewidth.

#[doc(hidden)]
pub mod generate;
pub mod heuristic;
