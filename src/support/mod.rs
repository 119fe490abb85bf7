//! Small tools under everything else. They import nothing from the rest of the library.

mod adjacency;
pub(crate) mod cache;
mod control;
pub mod hash;
mod helpers;
pub mod names;
pub(crate) mod parallel;
pub(crate) mod permutation;
mod progress;
mod random;
mod union_find;

pub use adjacency::Adjacency;
pub use control::{Control, Stopped};
pub use progress::{Bounds, Progress};
pub use random::Rng;
pub use union_find::UnionFind;
