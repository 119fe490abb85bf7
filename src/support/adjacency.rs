//! Adjacency arrays (compressed sparse rows): one list per row, all in one vector.
//!
//! Row `r` is `items[starts[r]..starts[r + 1]]`, so an item's position can serve as its number.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adjacency<T = u32> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups `(row, item)` pairs by row, in two passes over them. Within a row they keep their order.
    #[inline]
    pub fn new(row_count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // `for_each` compiles chained and flattened iterators to plain loops, which `for` does not.
        // The counts are shifted by two, so that filling a row moves its start to the next row's.
        let mut starts = vec![0u32; row_count + 2];
        let mut total = 0usize;
        pairs.clone().for_each(|(row, _)| {
            starts[row as usize + 2] += 1;
            total += 1;
        });
        assert!(u32::try_from(total).is_ok(), "positions fit 32 bits");
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![T::default(); total];
        pairs.for_each(|(row, item)| {
            let next = &mut starts[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        debug_assert_eq!(
            starts[row_count] as usize, total,
            "both passes saw the same pairs"
        );
        Self { starts, items }
    }

    /// From the rows in their order, which hold `total` items.
    pub fn from_rows(rows: impl Iterator<Item = impl Iterator<Item = T>>, total: usize) -> Self {
        assert!(u32::try_from(total).is_ok(), "positions fit 32 bits");
        let (mut starts, mut items) = (vec![0], Vec::with_capacity(total));
        for row in rows {
            items.extend(row);
            starts.push(items.len() as u32);
        }
        assert_eq!(items.len(), total);
        Self { starts, items }
    }

    /// Sorts each row and removes its repeats.
    pub fn sort_and_dedup(&mut self)
    where
        T: Ord,
    {
        let mut kept = 0;
        for row in 0..self.row_count() {
            let positions = self.starts[row] as usize..self.starts[row + 1] as usize;
            self.items[positions.clone()].sort_unstable();
            let start = kept;
            for position in positions {
                if kept == start || self.items[kept - 1] != self.items[position] {
                    self.items[kept] = self.items[position];
                    kept += 1;
                }
            }
            self.starts[row] = start as u32;
        }
        self.items.truncate(kept);
        *self
            .starts
            .last_mut()
            .expect("there is one more start than rows") = kept as u32;
    }
}

impl<T> Adjacency<T> {
    pub fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        let positions = self.positions(row);
        &self.items[positions.start as usize..positions.end as usize]
    }

    /// Where the row stands in [`items`](Self::items).
    #[inline]
    pub fn positions(&self, row: u32) -> Range<u32> {
        self.starts[row as usize]..self.starts[row as usize + 1]
    }

    #[inline]
    pub(crate) fn prefetch_positions(&self, row: u32) {
        super::cache::prefetch(&self.starts[row as usize]);
    }

    /// All rows, one after the other.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            items: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Rng;

    #[test]
    fn rows_equal_plain_lists() {
        let mut rng = Rng::new(1);
        for row_count in 1..30 {
            let pairs: Vec<(u32, u32)> = (0..rng.below(80))
                .map(|_| (rng.below(row_count) as u32, rng.below(6) as u32))
                .collect();
            let mut lists = vec![Vec::new(); row_count];
            for &(row, item) in &pairs {
                lists[row as usize].push(item);
            }
            let mut rows = Adjacency::new(row_count, pairs.iter().copied());
            assert!((0..).zip(&lists).all(|(row, list)| rows.row(row) == list));
            rows.sort_and_dedup();
            for (row, list) in (0..).zip(&mut lists) {
                list.sort_unstable();
                list.dedup();
                assert_eq!(rows.row(row), list);
            }
            assert_eq!(rows.items(), lists.concat());
        }
    }
}
