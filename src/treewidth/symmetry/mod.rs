//! Groups of automorphisms, and one canonical set for each orbit of sets.
//!
//! A group is held as a stabiliser chain (Sims 1970). Level i has a *base* vertex, and the subgroup that
//! fixes the bases of all earlier levels has one listed element for each vertex to which it can take this
//! one. Every element of the group is a product of one listed element per level, in exactly one way.

mod automorphisms;
mod canonical;

pub(super) use automorphisms::find as automorphisms;
pub(super) use canonical::{CanonicalForms, Scratch};

use crate::support::UnionFind;
use crate::support::permutation::inverse;

/// The image of each vertex.
pub(super) type Permutation = Vec<u32>;

#[derive(Clone, Debug)]
struct Level {
    base: u32,
    /// For each vertex in the orbit of the base, an element that takes it to the base.
    to_base: Vec<(u32, Permutation)>,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    vertex_count: usize,
    levels: Vec<Level>,
}

/// `first`, and then `second`.
pub(super) fn compose(first: &[u32], second: &[u32]) -> Permutation {
    first.iter().map(|&image| second[image as usize]).collect()
}

impl Group {
    pub fn trivial(vertex_count: usize) -> Self {
        Self {
            vertex_count,
            levels: Vec::new(),
        }
    }

    /// The number of elements, or the largest number if that overflows.
    pub fn order(&self) -> u64 {
        let sizes = self.levels.iter().map(|level| level.to_base.len() as u64);
        sizes.fold(1, u64::saturating_mul)
    }

    /// For each vertex, one vertex that stands for its orbit.
    pub fn orbits(&self) -> Vec<u32> {
        let mut orbits = UnionFind::new(self.vertex_count);
        for (_, element) in self.levels.iter().flat_map(|level| &level.to_base) {
            for (vertex, &image) in (0u32..).zip(element) {
                orbits.union(vertex, image);
            }
        }
        (0..self.vertex_count as u32)
            .map(|vertex| orbits.find(vertex))
            .collect()
    }

    /// The same group with each vertex `v` renamed `name[v]`.
    pub fn renumbered(&self, name: &[u32]) -> Self {
        let old = inverse(name);
        let rename = |(vertex, element): &(u32, Permutation)| {
            (
                name[*vertex as usize],
                compose(&compose(&old, element), name),
            )
        };
        let levels = self.levels.iter().map(|level| Level {
            base: name[level.base as usize],
            to_base: level.to_base.iter().map(rename).collect(),
        });
        Self {
            vertex_count: self.vertex_count,
            levels: levels.collect(),
        }
    }

    /// All elements of the subgroup that fixes the bases before level `first`.
    fn elements_from(&self, first: usize) -> Vec<Permutation> {
        let mut elements = vec![Vec::from_iter(0..self.vertex_count as u32)];
        for level in &self.levels[first..] {
            let mut products = Vec::new();
            for element in &elements {
                products.extend(level.to_base.iter().map(|(_, next)| compose(element, next)));
            }
            elements = products;
        }
        elements
    }
}
