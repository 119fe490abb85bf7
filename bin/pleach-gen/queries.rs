//! Hosts and patterns for `net-query`.

use super::Family;

pub const FAMILIES: &[Family] = &[];
