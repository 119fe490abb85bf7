//! Hosts, patterns, scores and matches of network queries.
