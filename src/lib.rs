//! Solvers with checkable certificates for hard questions about trees and graphs.
//!
//! There is one module per problem, each with an example. Every long computation takes a
//! [`Control`], through which another thread can stop it.
//!
//! What these pages document is kept in later releases. Hidden items serve the programs of this
//! package only, and may change.

pub mod containment;
pub mod graph;
pub mod mast;
pub mod query;
pub mod spr;
pub mod treewidth;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod phylo;
#[doc(hidden)]
pub mod support;

pub use formats::InputError;
pub use support::{Control, Stopped};
