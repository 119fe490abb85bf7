//! Maximum agreement subtrees.
