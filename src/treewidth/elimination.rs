//! An elimination order with its tree and bag sizes, found without building the fill.
//!
//! The tree is Liu's (1990) and the sizes follow Gilbert, Ng and Peyton (1994), both in near-linear
//! time. The order is kept as a postorder of the tree, which leaves the same fill.

use crate::graph::Graph;
use crate::support::cache::prefetch;
use std::num::Wrapping;
use std::ops::{AddAssign, SubAssign};

pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    /// First eliminated first.
    pub order: Vec<u32>,
    /// By vertex: the first of its later neighbours in the filled graph, or `NONE`.
    pub parent: Vec<u32>,
    /// By vertex: the number of those later neighbours.
    pub degree: Vec<u32>,
    pub width: usize,
}

impl Elimination {
    pub fn new(graph: &Graph, order: &[u32]) -> Self {
        debug_assert_eq!(order.len(), graph.vertex_count());
        let parent = parents(graph, order);
        let order = postorder(&parent, order);
        let degree = boundary_sums(graph, &order, &parent, |_| Wrapping(1u32));
        let width = degree.iter().max().map_or(0, |&most| most as usize);
        Self {
            order,
            parent,
            degree,
            width,
        }
    }

    /// By vertex: the weights of its later neighbours in the filled graph, added with wrapping.
    pub fn boundary_sums(&self, graph: &Graph, weight: impl Fn(u32) -> u64) -> Vec<u64> {
        boundary_sums(graph, &self.order, &self.parent, |vertex| {
            Wrapping(weight(vertex))
        })
    }

    /// A tree with `root` on top of its component, and no new fill.
    ///
    /// The bags on the path up from `root` are a path decomposition of the path's vertices. Read from
    /// the other end, each vertex is eliminated at the lowest bag that holds it.
    pub fn rerooted(&self, graph: &Graph, root: u32) -> Self {
        let above = |&vertex: &u32| Some(self.parent[vertex as usize]).filter(|&next| next != NONE);
        let mut path: Vec<u32> = std::iter::successors(Some(root), above).collect();
        // By vertex: the height on the path at which its branch hangs.
        let mut height = vec![NONE; self.order.len()];
        for (place, &vertex) in (0..).zip(&path) {
            height[vertex as usize] = place;
        }
        let is_off_path = |vertex: &&u32| height[**vertex as usize] == NONE;
        let mut order: Vec<u32> = self.order.iter().filter(is_off_path).copied().collect();
        for vertex in order.iter().rev() {
            height[*vertex as usize] = above(vertex).map_or(NONE, |next| height[next as usize]);
        }
        path[1..].sort_by_cached_key(|&vertex| {
            let closed = graph.neighbours(vertex).iter().chain([&vertex]);
            (closed.map(|&other| height[other as usize]).min(), vertex)
        });
        order.extend(path.iter().rev());
        let rerooted = Self::new(graph, &order);
        debug_assert!(rerooted.width <= self.width);
        rerooted
    }

    /// Less is better: the width, then the number of vertices that reach it.
    pub fn rank(&self) -> (usize, usize) {
        (
            self.width,
            self.degree
                .iter()
                .filter(|&&degree| degree as usize == self.width)
                .count(),
        )
    }
}

/// The end of the chain of links from `vertex`, halving the chain on the way.
fn find(link: &mut [u32], mut vertex: u32) -> u32 {
    while link[vertex as usize] != vertex {
        link[vertex as usize] = link[link[vertex as usize] as usize];
        vertex = link[vertex as usize];
    }
    vertex
}

fn parents(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let mut parent = vec![NONE; order.len()];
    let mut link = vec![NONE; order.len()];
    for (now, &vertex) in order.iter().enumerate() {
        graph.fetch_ahead(&order[now..], &link);
        link[vertex as usize] = vertex;
        for &neighbour in graph.neighbours(vertex) {
            if link[neighbour as usize] != NONE {
                let root = find(&mut link, neighbour);
                if root != vertex {
                    parent[root as usize] = vertex;
                    link[root as usize] = vertex;
                }
            }
        }
    }
    parent
}

fn postorder(parent: &[u32], order: &[u32]) -> Vec<u32> {
    let mut size = vec![1u32; order.len()];
    for &vertex in order
        .iter()
        .filter(|&&vertex| parent[vertex as usize] != NONE)
    {
        size[parent[vertex as usize] as usize] += size[vertex as usize];
    }
    // Each subtree takes the end of the range that its parent has left.
    let mut free_end = vec![0u32; order.len()];
    let mut free_end_of_roots = order.len() as u32;
    let mut postorder = vec![0; order.len()];
    for &vertex in order.iter().rev() {
        let end = free_end
            .get_mut(parent[vertex as usize] as usize)
            .unwrap_or(&mut free_end_of_roots);
        let position = *end - 1;
        *end -= size[vertex as usize];
        free_end[vertex as usize] = position;
        postorder[position as usize] = vertex;
    }
    postorder
}

/// A vertex is a later neighbour on the paths from its earlier neighbours up to it. Each path adds
/// its weight at its start, and takes it away where it meets the path before or the vertex itself.
fn boundary_sums<T: Copy + Default>(
    graph: &Graph,
    postorder: &[u32],
    parent: &[u32],
    weight: impl Fn(u32) -> Wrapping<T>,
) -> Vec<T>
where
    Wrapping<T>: AddAssign + SubAssign,
{
    let mut sum = vec![Wrapping::<T>::default(); postorder.len()];
    // By vertex: the start of its last path, or the vertex itself once it is eliminated.
    let mut previous_start = vec![NONE; postorder.len()];
    let mut link: Vec<u32> = graph.vertices().collect();
    for (now, &vertex) in postorder.iter().enumerate() {
        if let Some(soon) = graph.fetch_ahead(&postorder[now..], &previous_start) {
            prefetch(&sum[soon as usize]);
            for table in [&link, parent, &previous_start] {
                prefetch(&table[soon as usize]);
            }
        }
        for &later in graph.neighbours(vertex) {
            let end = match previous_start[later as usize] {
                previous if previous == later => continue,
                NONE => later,
                previous => find(&mut link, previous),
            };
            previous_start[later as usize] = vertex;
            sum[vertex as usize] += weight(later);
            sum[end as usize] -= weight(later);
        }
        previous_start[vertex as usize] = vertex;
        let above = parent[vertex as usize];
        if above != NONE {
            link[vertex as usize] = above;
            let below = sum[vertex as usize];
            sum[above as usize] += below;
        }
    }
    sum.into_iter().map(|sum| sum.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treewidth::testing::{later_neighbours, samples};

    #[test]
    fn parents_and_degrees_match_the_elimination_game() {
        for (graph, order, _) in samples(500, 30) {
            let elimination = Elimination::new(&graph, &order);
            let later = later_neighbours(&graph, &order);
            assert_eq!(later, later_neighbours(&graph, &elimination.order));
            for (vertex, later) in later.iter().enumerate() {
                assert_eq!(elimination.degree[vertex] as usize, later.len());
                let first = order.iter().find(|other| later.contains(other));
                assert_eq!(
                    elimination.parent[vertex],
                    first.map_or(NONE, |&first| first)
                );
            }
        }
    }
}
