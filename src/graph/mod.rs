//! Undirected graphs and their tree decompositions.

pub(crate) mod bitset;
pub(crate) mod buckets;
mod decomposition;
pub(crate) mod heap;
pub(crate) mod marks;
mod sparse;

pub use decomposition::Decomposition;
pub use sparse::Graph;
