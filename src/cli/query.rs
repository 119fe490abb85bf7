//! The options that `net-query` and `query-validate` share.
