//! Taxa, trees and networks, shared by the phylogenetic problems.

pub mod network;

pub use crate::formats::newick::{Phylogeny, Rootedness, Taxa, Taxon};
