//! What readers and validators need of the package, compiled from its sources, and the fuzzer's frame.
//!
//! No solver is compiled. Only [`cli`] differs from the package: it fuzzes a validator instead of running it.
#![allow(clippy::duplicate_mod, reason = "`cli` says why")]

pub mod case;
pub mod cli;
mod driver;
#[path = "../../src/formats/mod.rs"]
pub mod formats;
#[path = "../../src/cli/mod.rs"]
pub mod package_cli;
#[path = "../../src/support/mod.rs"]
#[allow(dead_code, reason = "only the solvers call some of it")]
pub mod support;
mod switchings;

pub use driver::fuzz;
