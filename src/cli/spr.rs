//! The options that `spr-graph` and `spr-validate` share.
