//! Small tools under everything else. They import nothing from the rest of the library.

pub(crate) mod cache;
mod control;
pub mod hash;
pub(crate) mod parallel;
mod random;

pub use control::{Control, Stopped};
pub use random::Rng;
