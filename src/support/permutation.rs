//! Permutations of `0..n`, such as elimination orders.

/// By item: its position in `permutation`.
pub(crate) fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut positions = vec![0; permutation.len()];
    for (position, &item) in (0u32..).zip(permutation) {
        positions[item as usize] = position;
    }
    positions
}
