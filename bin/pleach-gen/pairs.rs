//! Tree pairs for `mast`.

use super::Family;

pub const FAMILIES: &[Family] = &[];
