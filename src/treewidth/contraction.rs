//! The contraction lower bound (Bodlaender, Wolle and Koster 2006): treewidth is at least the least
//! degree of any minor. A vertex of least degree goes into the neighbour that shares the fewest
//! neighbours with it, which loses the fewest edges.

use super::effort::Effort;
use super::minor::{LowerBound, Minor};
use super::shrinking::Shrinking;
use crate::graph::Graph;
use crate::support::{Rng, Stopped, hash::mix};
use crate::treewidth::tunables::{
    CONTRACTED_PART_DIVISOR, CONTRACTION_SAMPLE, CONTRACTION_TARGETS, CONTRACTION_WINDOW,
};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Contractions that take each component down to one vertex.
pub(super) struct Chain {
    pub merges: Vec<(u32, u32)>,
    pub bound: LowerBound,
}

/// The first of `edges` whose contraction is likeliest to keep the width: at a small degree, and losing few edges.
pub(super) fn least_damaging(
    graph: &Graph,
    edges: impl Iterator<Item = (u32, u32)>,
) -> Option<(u32, u32)> {
    let mut best: Option<([usize; 3], (u32, u32))> = None;
    for (u, v) in edges {
        let (small, large) = (
            graph.degree(u).min(graph.degree(v)),
            graph.degree(u).max(graph.degree(v)),
        );
        if best.is_some_and(|(damage, _)| damage[0] < small) {
            continue;
        }
        let shared = graph
            .neighbours(u)
            .iter()
            .filter(|&&other| graph.has_edge(v, other));
        let damage = [small, shared.count(), large];
        if best.is_none_or(|best| damage < best.0) {
            best = Some((damage, (u, v)));
        }
    }
    best.map(|(_, edge)| edge)
}

/// The vertices by degree. A vertex is filed again when its degree changes, and its old entries are skipped.
#[derive(Default)]
struct Buckets {
    by_degree: Vec<Vec<u32>>,
    least: usize,
}

impl Buckets {
    fn file(&mut self, vertex: u32, degree: usize) {
        if degree >= self.by_degree.len() {
            self.by_degree.resize(degree + 1, Vec::new());
        }
        self.by_degree[degree].push(vertex);
        self.least = self.least.min(degree);
    }

    /// A vertex of least degree, of a graph that still has one.
    fn take(&mut self, graph: &Shrinking, rng: &mut Rng) -> u32 {
        loop {
            let bucket = &mut self.by_degree[self.least];
            if bucket.is_empty() {
                self.least += 1;
                continue;
            }
            let back = rng.below(bucket.len().min(CONTRACTION_WINDOW));
            let vertex = bucket.swap_remove(bucket.len() - 1 - back);
            if graph.is_alive(vertex) && graph.degree(vertex) == self.least {
                return vertex;
            }
        }
    }
}

/// The first among some of a vertex's `neighbours`, which come with their degrees, that has the fewest edges to the others.
fn best_target(graph: &Shrinking, neighbours: &[(usize, u32)]) -> Option<u32> {
    let stride = neighbours.len().div_ceil(CONTRACTION_SAMPLE).max(1);
    let (mut best, mut fewest) = (None, usize::MAX);
    for &(_, target) in neighbours.iter().take(CONTRACTION_TARGETS) {
        let sample = neighbours.iter().step_by(stride);
        let shared = sample.filter(|other| graph.has_edge(target, other.1));
        let count = shared.take(fewest).count();
        if count < fewest {
            (best, fewest) = (Some(target), count);
        }
    }
    best
}

/// The bound of a small part of the graph, which grows from a vertex of largest degree through those of large degree.
pub(super) fn bound_of_part(graph: &Graph, effort: &mut Effort) -> Result<LowerBound, Stopped> {
    let mut starts = (graph
        .vertices()
        .max_by_key(|&vertex| graph.degree(vertex))
        .into_iter())
    .chain(graph.vertices());
    let (mut is_reached, mut frontier) = (vec![false; graph.vertex_count()], BinaryHeap::new());
    let (mut kept, mut is_kept, mut size) = (Vec::new(), vec![false; graph.vertex_count()], 0);
    while size * CONTRACTED_PART_DIVISOR < graph.vertex_count() + graph.edge_count() {
        let mut reach = |vertex: &u32| !std::mem::replace(&mut is_reached[*vertex as usize], true);
        let next = frontier.pop().map(|(_, _, vertex)| vertex);
        let vertex = next
            .or_else(|| starts.find(&mut reach))
            .expect("some of the graph is left");
        for &other in graph.neighbours(vertex) {
            size += usize::from(is_kept[other as usize]);
            if reach(&other) {
                frontier.push((
                    graph.degree(other) as u32,
                    Reverse(kept.len() as u32),
                    other,
                ));
            }
        }
        kept.push(vertex);
        (is_kept[vertex as usize], size) = (true, size + 1);
        effort.spend(100 + 20 * graph.degree(vertex))?;
    }
    kept.sort_unstable();
    let LowerBound { width, minor } = chain(&graph.induced(&kept), effort)?.bound;
    let part = Minor {
        merges: Vec::new(),
        kept,
    };
    Ok(LowerBound {
        width,
        minor: part.then(&minor),
    })
}

pub(super) fn chain(graph: &Graph, effort: &mut Effort) -> Result<Chain, Stopped> {
    let (mut shrinking, mut buckets) = (Shrinking::new(graph), Buckets::default());
    let salt = effort.rng.next_u64();
    for vertex in graph.vertices() {
        buckets.file(vertex, graph.degree(vertex));
    }
    let mut removed: Vec<u32> = Vec::with_capacity(graph.vertex_count());
    let (mut width, mut removed_at_best, mut merges_at_best) = (0, 0, 0);
    let mut neighbours: Vec<(usize, u32)> = Vec::new();
    while removed.len() < graph.vertex_count() {
        let vertex = buckets.take(&shrinking, &mut effort.rng);
        neighbours.clear();
        neighbours.extend(shrinking.neighbours(vertex).iter().map(|&other| (0, other)));
        for (degree, other) in &mut neighbours {
            *degree = shrinking.degree(*other);
        }
        if neighbours.len() > width || removed.is_empty() {
            (width, removed_at_best, merges_at_best) =
                (neighbours.len(), removed.len(), shrinking.merges.len());
        }
        removed.push(vertex);
        neighbours.sort_unstable_by_key(|&(degree, other)| (degree, mix(salt ^ u64::from(other))));
        match best_target(&shrinking, &neighbours) {
            Some(target) => shrinking.contract(vertex, target),
            None => shrinking.delete(vertex),
        };
        for &(degree, other) in &neighbours {
            if shrinking.degree(other) != degree {
                buckets.file(other, shrinking.degree(other));
            }
        }
        effort.spend(
            100 + 60 * neighbours.len()
                + 15 * neighbours.len().min(CONTRACTION_SAMPLE)
                    * neighbours.len().min(CONTRACTION_TARGETS),
        )?;
    }
    let mut kept = removed.split_off(removed_at_best);
    kept.sort_unstable();
    let minor = Minor {
        merges: shrinking.merges[..merges_at_best].to_vec(),
        kept,
    };
    Ok(Chain {
        merges: shrinking.merges,
        bound: LowerBound { width, minor },
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Control;
    use crate::treewidth::generate;

    #[test]
    fn the_bound_of_a_part_is_the_least_degree_of_its_minor() {
        let (control, mut largest) = (Control::new(), 0);
        for seed in 0..200 {
            let effort = &mut Effort::new(seed, &control);
            let count = 1 + effort.rng.below(400);
            let graph = generate::random(
                count,
                effort.rng.below(count * count.min(30) / 3 + 1),
                &mut effort.rng,
            );
            let LowerBound { width, minor } = bound_of_part(&graph, effort).unwrap();
            for set in minor.branch_sets(count) {
                assert_eq!(graph.induced(&set).components().len(), 1);
            }
            let minor = minor.apply(&graph);
            assert_eq!(
                minor.vertices().map(|vertex| minor.degree(vertex)).min(),
                Some(width)
            );
            largest = width.max(largest);
        }
        assert!(largest > 5);
    }
}
