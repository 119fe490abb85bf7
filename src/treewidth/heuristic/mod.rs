//! Good decompositions in the time given.
