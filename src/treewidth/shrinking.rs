//! A sparse graph that loses vertices by deletion and contraction, so it is always a minor of the
//! graph it started as. Removed vertices stay in their neighbours' rows until those are next read.
//!
//! A *hub* is a vertex whose row has grown too long to scan. Every edge between two hubs is in a hash set,
//! so a test for an edge is cheap whatever the degrees.

use crate::graph::Graph;
use crate::support::{cache::prefetch, hash::HashSet};
use crate::treewidth::tunables::LONGEST_SCANNED_ROW;

const PREFETCHED_NEIGHBOURS: usize = 8;

struct Vertex {
    row: Vec<u32>,
    degree: u32,
    is_hub: bool,
}

pub(super) struct Shrinking {
    vertices: Vec<Vertex>,
    alive: Vec<bool>,
    hub_edges: HashSet<u64>,
    /// Every contraction so far: the vertex that went, and the one that took its edges.
    pub merges: Vec<(u32, u32)>,
}

fn key(u: u32, v: u32) -> u64 {
    u64::from(u.min(v)) << 32 | u64::from(u.max(v))
}

impl Shrinking {
    pub fn new(original: &Graph) -> Self {
        let is_hub = |vertex| original.degree(vertex) > LONGEST_SCANNED_ROW;
        let (mut vertices, mut hub_edges) =
            (Vec::with_capacity(original.vertex_count()), Vec::new());
        for vertex in original.vertices() {
            let row = original.neighbours(vertex);
            if is_hub(vertex) {
                let hubs = row.iter().filter(|&&other| other < vertex && is_hub(other));
                hub_edges.extend(hubs.map(|&other| key(vertex, other)));
            }
            vertices.push(Vertex {
                row: row.to_vec(),
                degree: row.len() as u32,
                is_hub: is_hub(vertex),
            });
        }
        Self {
            vertices,
            alive: vec![true; original.vertex_count()],
            hub_edges: HashSet::from_iter(hub_edges),
            merges: Vec::new(),
        }
    }

    pub fn is_alive(&self, vertex: u32) -> bool {
        self.alive[vertex as usize]
    }

    pub fn degree(&self, vertex: u32) -> usize {
        self.vertices[vertex as usize].degree as usize
    }

    /// For two living vertices. It is quickest if `u` stays the same from call to call.
    #[inline]
    pub fn has_edge(&self, u: u32, v: u32) -> bool {
        debug_assert!(self.is_alive(u) && self.is_alive(v));
        for (vertex, other) in [(u, v), (v, u)] {
            let vertex = &self.vertices[vertex as usize];
            if !vertex.is_hub {
                return vertex.row.contains(&other);
            }
        }
        self.hub_edges.contains(&key(u, v))
    }

    pub fn neighbours(&mut self, vertex: u32) -> &[u32] {
        let Vertex { row, degree, .. } = &mut self.vertices[vertex as usize];
        if row.len() > *degree as usize {
            row.retain(|&other| self.alive[other as usize]);
        }
        debug_assert_eq!(row.len(), *degree as usize);
        row
    }

    /// Starts to fetch what visits to these vertices will read, the soonest first. Each call takes a vertex one step
    /// further: from its entry to its row, its neighbours' entries, and their rows.
    #[inline]
    pub fn prefetch(&self, coming: [Option<u32>; 4]) {
        let entry = |vertex: u32| &self.vertices[vertex as usize];
        let row = |vertex: Option<u32>| {
            vertex
                .into_iter()
                .flat_map(|vertex| entry(vertex).row.iter().take(PREFETCHED_NEIGHBOURS))
        };
        row(coming[0])
            .filter_map(|&other| entry(other).row.first())
            .for_each(prefetch);
        row(coming[1]).for_each(|&other| prefetch(entry(other)));
        row(coming[2]).take(1).for_each(prefetch);
        coming[3].map(entry).into_iter().for_each(prefetch);
    }

    /// Deletes a vertex and returns its neighbours.
    pub fn delete(&mut self, vertex: u32) -> Vec<u32> {
        self.neighbours(vertex);
        self.alive[vertex as usize] = false;
        let neighbours = std::mem::take(&mut self.vertices[vertex as usize].row);
        for &other in &neighbours {
            self.vertices[other as usize].degree -= 1;
        }
        neighbours
    }

    /// Contracts a vertex into its neighbour `target`, and returns the neighbours it had.
    pub fn contract(&mut self, vertex: u32, target: u32) -> Vec<u32> {
        debug_assert!(self.has_edge(vertex, target));
        let neighbours = self.delete(vertex);
        for &other in &neighbours {
            if other != target && !self.has_edge(target, other) {
                self.add_arc(target, other);
                self.add_arc(other, target);
                if self.vertices[target as usize].is_hub && self.vertices[other as usize].is_hub {
                    self.hub_edges.insert(key(target, other));
                }
            }
        }
        self.merges.push((vertex, target));
        neighbours
    }

    fn add_arc(&mut self, from: u32, to: u32) {
        let vertex = &mut self.vertices[from as usize];
        vertex.row.push(to);
        vertex.degree += 1;
        if !vertex.is_hub
            && vertex.row.len() > LONGEST_SCANNED_ROW
            && self.neighbours(from).len() > LONGEST_SCANNED_ROW
        {
            self.vertices[from as usize].is_hub = true;
            for &other in &self.vertices[from as usize].row {
                if self.vertices[other as usize].is_hub {
                    self.hub_edges.insert(key(from, other));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Rng;
    use crate::treewidth::generate;
    use crate::treewidth::minor::Minor;

    #[test]
    fn edges_are_those_of_the_minor_as_vertices_become_hubs() {
        let rng = &mut Rng::new(1);
        let graph = generate::random(120, 60 * LONGEST_SCANNED_ROW * 7 / 8, rng);
        let mut shrinking = Shrinking::new(&graph);
        for vertex in 0..100 {
            let neighbours = shrinking.neighbours(vertex);
            let target = neighbours[rng.below(neighbours.len())];
            shrinking.contract(vertex, target);
            let minor = Minor::contraction(120, &shrinking.merges);
            let plain = minor.apply(&graph);
            for (u, &first) in (0u32..).zip(&minor.kept) {
                assert_eq!(shrinking.degree(first), plain.degree(u));
                assert!(
                    (0u32..)
                        .zip(&minor.kept)
                        .all(|(v, &second)| shrinking.has_edge(first, second)
                            == plain.has_edge(u, v))
                );
            }
        }
    }
}
