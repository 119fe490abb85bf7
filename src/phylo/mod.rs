//! Taxa, trees and networks, shared by the phylogenetic problems.

pub mod network;
