//! The order in which blocks are expanded. Any order is complete; a good one finds a YES early.
//!
//! The *sweep* takes small boundaries first, which keeps partner lists short. A *dive* walks down
//! from the largest inlet to the smallest and expands the most promising block of each size.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

pub(super) struct Agenda {
    by_boundary: Vec<VecDeque<u32>>,
    least_boundary: usize,
    /// Per inlet size, the small boundaries first and the new blocks first among equals.
    by_inlet: Vec<BinaryHeap<(Reverse<u32>, u32)>>,
    /// The dive looks at this inlet size next, and then at larger ones.
    cursor: usize,
    largest: usize,
    expanded: Vec<bool>,
}

impl Agenda {
    pub fn new(vertex_count: usize, bag_limit: usize) -> Self {
        Self {
            by_boundary: vec![VecDeque::new(); bag_limit],
            least_boundary: 0,
            by_inlet: vec![BinaryHeap::new(); vertex_count + 1],
            cursor: 0,
            largest: 0,
            expanded: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, id: u32, inlet_size: usize, boundary_size: usize) {
        self.expanded.resize(self.expanded.len().max(id as usize + 1), false);
        self.by_boundary[boundary_size].push_back(id);
        self.least_boundary = self.least_boundary.min(boundary_size);
        self.by_inlet[inlet_size].push((Reverse(boundary_size as u32), id));
        self.largest = self.largest.max(inlet_size);
    }

    pub fn sweep(&mut self) -> Option<u32> {
        loop {
            match self.by_boundary.get_mut(self.least_boundary)?.pop_front() {
                Some(id) if !std::mem::replace(&mut self.expanded[id as usize], true) => return Some(id),
                Some(_) => {}
                None => self.least_boundary += 1,
            }
        }
    }

    pub fn dive(&mut self) -> Option<u32> {
        loop {
            while self.by_inlet[self.largest].is_empty() {
                self.largest = self.largest.checked_sub(1)?;
            }
            self.cursor = if self.cursor >= self.largest { 0 } else { self.cursor + 1 };
            while let Some((_, id)) = self.by_inlet[self.cursor].pop() {
                if !std::mem::replace(&mut self.expanded[id as usize], true) {
                    return Some(id);
                }
            }
        }
    }
}
