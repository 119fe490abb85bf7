//! Does a phylogenetic network display a tree?
