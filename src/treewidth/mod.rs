//! Treewidth.

pub(crate) mod effort;
pub(crate) mod elimination;
#[doc(hidden)]
pub mod generate;
pub mod heuristic;
#[cfg(test)]
pub(crate) mod testing;
