//! What can go wrong with trees and sets of them.

use crate::formats::InputError;
use crate::support::Stopped;
use std::fmt;

/// Why a tree, a set of trees or a query was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The text is not what was asked for, or a tree in it is not binary.
    Input(InputError),
    /// Two trees differ in their taxa.
    OtherTaxa,
    /// One tree is rooted and another is not.
    OtherRootedness,
    /// TBR is defined for unrooted trees only.
    RootedTbr,
    /// The [`Control`](crate::Control) was stopped.
    Stopped,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(error) => error.fmt(f),
            Error::OtherTaxa => f.write_str("the trees differ in their taxa"),
            Error::OtherRootedness => f.write_str("one tree is rooted and another is not"),
            Error::RootedTbr => f.write_str("TBR moves are defined for unrooted trees only"),
            Error::Stopped => Stopped.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<InputError> for Error {
    fn from(error: InputError) -> Error {
        Error::Input(error)
    }
}

impl From<Stopped> for Error {
    fn from(_: Stopped) -> Error {
        Error::Stopped
    }
}
