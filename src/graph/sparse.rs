//! An immutable graph in compressed rows. Each row is ascending, with no loop or repeat.

use crate::support::permutation::inverse;
use crate::support::{Adjacency, cache::prefetch};
use bitvec::bitvec;

/// A simple undirected graph on the vertices `0..vertex_count`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    rows: Adjacency,
}

impl Graph {
    /// Builds a graph, dropping loops and repeated edges.
    ///
    /// # Panics
    /// If an edge names a vertex of `vertex_count` or more.
    pub fn from_edges(vertex_count: usize, edges: &[(u32, u32)]) -> Self {
        assert!(
            edges
                .iter()
                .all(|&(u, v)| (u.max(v) as usize) < vertex_count),
            "an edge names a missing vertex"
        );
        let links = edges.iter().filter(|(u, v)| u != v);
        let mut rows = Adjacency::new(vertex_count, links.flat_map(|&(u, v)| [(u, v), (v, u)]));
        rows.sort_and_dedup();
        Self { rows }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.rows.row_count()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.rows.items().len() / 2
    }

    /// All vertices.
    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.vertex_count() as u32
    }

    /// The neighbours of a vertex, ascending.
    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        self.rows.row(vertex)
    }

    /// For a loop that reads the rows of the `coming` vertices and their neighbours' entries in `table`: starts to fetch
    /// what it will read some steps later. Gives one of those vertices, unless the graph fits the caches.
    #[inline]
    pub(crate) fn fetch_ahead<T>(&self, coming: &[u32], table: &[T]) -> Option<u32> {
        const CACHED_VERTICES: usize = 30_000;
        let coming = coming
            .get(..13)
            .filter(|_| self.vertex_count() > CACHED_VERTICES)?;
        self.rows.prefetch_positions(coming[12]);
        self.neighbours(coming[8]).iter().take(1).for_each(prefetch);
        for &other in self.neighbours(coming[4]).iter().take(8) {
            prefetch(&table[other as usize]);
        }
        Some(coming[8])
    }

    /// The number of neighbours of a vertex.
    #[inline]
    pub fn degree(&self, vertex: u32) -> usize {
        self.neighbours(vertex).len()
    }

    /// Whether two vertices are adjacent.
    pub fn has_edge(&self, u: u32, v: u32) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// Each edge once, with its smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.vertices().flat_map(|u| {
            self.neighbours(u)
                .iter()
                .filter(move |&&v| u < v)
                .map(move |&v| (u, v))
        })
    }

    /// The connected components, each ascending, in linear time but for the sorting.
    pub fn components(&self) -> Vec<Vec<u32>> {
        let mut seen = bitvec![0; self.vertex_count()];
        let mut components = Vec::new();
        for start in self.vertices() {
            if seen.replace(start as usize, true) {
                continue;
            }
            let mut members = vec![start];
            let mut next = 0;
            while let Some(&vertex) = members.get(next) {
                next += 1;
                members.extend(
                    self.neighbours(vertex)
                        .iter()
                        .filter(|&&v| !seen.replace(v as usize, true)),
                );
            }
            members.sort_unstable();
            components.push(members);
        }
        components
    }

    /// The subgraph on `vertices`; its vertex `i` is `vertices[i]`. It takes time near-linear in their degrees.
    ///
    /// # Panics
    /// If `vertices` is not an ascending list of vertices.
    pub fn induced(&self, vertices: &[u32]) -> Self {
        assert!(vertices.is_sorted_by(|a, b| a < b));
        // A table of positions pays only if the subgraph is a fair part of the graph.
        let mut positions: Vec<Option<u32>> = Vec::new();
        if 16 * vertices.len() >= self.vertex_count() {
            positions.resize(self.vertex_count(), None);
            for (position, &vertex) in (0u32..).zip(vertices) {
                positions[vertex as usize] = Some(position);
            }
        }
        let mut arcs: Vec<(u32, u32)> = Vec::new();
        for (from, &vertex) in (0u32..).zip(vertices) {
            // Otherwise the shorter list is walked, so that a hub costs little in each of many small subgraphs.
            let row = self.neighbours(vertex);
            if !positions.is_empty() {
                arcs.extend(
                    row.iter()
                        .filter_map(|&v| Some((from, positions[v as usize]?))),
                );
            } else if row.len() <= vertices.len() {
                arcs.extend(
                    row.iter()
                        .filter_map(|v| Some((from, vertices.binary_search(v).ok()? as u32))),
                );
            } else {
                let adjacent = (0u32..)
                    .zip(vertices)
                    .filter(|(_, v)| row.binary_search(v).is_ok());
                arcs.extend(adjacent.map(|(to, _)| (from, to)));
            }
        }
        Self {
            rows: Adjacency::new(vertices.len(), arcs.iter().copied()),
        }
    }

    /// The same graph, in which vertex `i` is `order[i]`.
    pub(crate) fn renumbered(&self, order: &[u32]) -> Self {
        assert_eq!(order.len(), self.vertex_count());
        let positions = inverse(order);
        let row = |vertex: &u32| {
            self.neighbours(*vertex)
                .iter()
                .map(|&other| positions[other as usize])
        };
        let mut rows = Adjacency::from_rows(order.iter().map(row), self.rows.items().len());
        rows.sort_and_dedup();
        Self { rows }
    }

    /// As [`induced`](Self::induced), with the edges that make each of `cliques` a clique.
    pub(crate) fn induced_with_cliques(&self, vertices: &[u32], cliques: &[&[u32]]) -> Self {
        let mut edges: Vec<(u32, u32)> = self.induced(vertices).edges().collect();
        for clique in cliques {
            let local: Vec<u32> = clique
                .iter()
                .map(|member| vertices.partition_point(|v| v < member) as u32)
                .collect();
            edges.extend(
                local
                    .iter()
                    .enumerate()
                    .flat_map(|(i, &u)| local[..i].iter().map(move |&v| (u, v))),
            );
        }
        Self::from_edges(vertices.len(), &edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn renumbering_keeps_the_edges_and_sorts_the_rows() {
        let graph = Graph::from_edges(5, &[(0, 1), (0, 2), (0, 3), (2, 3)]);
        let expected = Graph::from_edges(5, &[(2, 4), (2, 3), (2, 0), (3, 0)]);
        assert_eq!(graph.renumbered(&[3, 4, 0, 2, 1]), expected);
    }
}
