//! Tree samples for `spr-graph`.

use super::Family;

pub const FAMILIES: &[Family] = &[];
