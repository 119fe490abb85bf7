//! The package's `cli`, less all that touches the process: nothing here prints, exits or watches signals.
//!
//! The option parser is compiled a second time, since only its parent module may call it.

#[path = "../../../src/cli/args.rs"]
#[allow(dead_code, reason = "only --help reads some fields")]
mod args;
#[path = "../../../src/cli/query.rs"]
pub mod query;
#[path = "../../../src/cli/spr.rs"]
pub mod spr;
pub mod validator;

use crate::formats::{Input, InputError};

pub use crate::case::check_message as note;
pub use crate::package_cli::*;
pub use args::{Args, Opt, Program, Role, THREADS, parse_seconds, parse_size};
/// What `install_allocator!` installs: libFuzzer limits memory by itself.
pub use std::alloc::System as Guarded;

pub fn open(path: impl AsRef<std::path::Path>) -> Result<Input, InputError> {
    Ok(Input::open(path)?.telling(note))
}
