//! Good decompositions in the time given.

mod effort;
mod elimination;
mod heap;
mod marks;
mod min_fill;
mod quick;
mod quotient;
#[cfg(test)]
mod testing;

pub use quick::{quick_decomposition, quick_order};
