//! Prefetching in portable, safe code.

/// Loads these values only to draw them into the processor's caches. The loads of one such loop
/// overlap, whereas those of the work that follows would wait in turn.
#[inline]
pub fn touch(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
