//! Undirected graphs and their tree decompositions.

mod decomposition;
mod sparse;

pub use decomposition::Decomposition;
pub use sparse::Graph;
