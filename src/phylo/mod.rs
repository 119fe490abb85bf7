//! Phylogenetic structures that are built from what `formats::newick` reads.

pub mod network;
