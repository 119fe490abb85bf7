//! Rooted phylogenetic networks.
