//! Certificates of tree containment.
