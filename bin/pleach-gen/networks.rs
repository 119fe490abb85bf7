//! Networks and trees for `tree-contain`.

use super::Family;

pub const FAMILIES: &[Family] = &[];
