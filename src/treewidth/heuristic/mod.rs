//! Good decompositions in the time given.

mod min_fill;
mod quick;
mod quotient;

pub use quick::{quick_decomposition, quick_order};
