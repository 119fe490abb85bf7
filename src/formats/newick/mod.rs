//! Newick, extended Newick and NEXUS.
