//! Bytes to plain data and back. Every reader sits on [`Input`], which does all decoding.

mod accents;
pub mod agreement;
pub mod embedding;
mod error;
pub mod forest;
pub mod gr;
pub mod graph;
mod input;
pub mod newick;
pub mod query;
pub mod quote;
pub mod td;
pub mod tree_graph;

pub use error::{Error, InputError};
pub use input::{Input, Kind, Line};
