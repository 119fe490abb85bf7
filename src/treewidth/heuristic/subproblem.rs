//! A part of the graph that can be decomposed on its own.
//!
//! Where the rest of the graph hangs on, the part has a clique. A clique is stored as one extra node
//! next to its members, so it costs its size and not its square. One clique, the *halo*, leads to the
//! vertices that are eliminated later, and its members are not the subproblem's to eliminate.

use crate::graph::Graph;
use crate::graph::bitset::{self, BitMatrix};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::{Elimination, NONE};
use std::ops::Range;

/// Less is better: a width, then the number of vertices that reach it.
pub type Rank = (usize, usize);

/// An order of a subproblem's free vertices.
#[derive(Clone, Debug)]
pub struct Rated {
    pub rank: Rank,
    pub order: Vec<u32>,
}

impl Rated {
    pub fn better_of(self, other: Self) -> Self {
        if other.rank < self.rank { other } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct Subproblem {
    /// Its nodes are the free vertices, the halo's vertices, and the cliques, the halo's last.
    pub graph: Graph,
    pub free: usize,
    /// By vertex: its number in the subproblem that this one was cut from.
    pub names: Vec<u32>,
}

/// A connected set of free vertices, with the cliques on them and their other neighbours.
pub struct LowerPart {
    pub vertices: Vec<u32>,
    cliques: Vec<u32>,
    pub boundary: Vec<u32>,
}

impl Subproblem {
    pub fn whole(graph: Graph) -> Self {
        Self {
            free: graph.vertex_count(),
            names: graph.vertices().collect(),
            graph,
        }
    }

    /// Free and halo vertices.
    pub fn vertex_count(&self) -> usize {
        self.names.len()
    }

    pub fn node_count(&self) -> usize {
        self.graph.vertex_count()
    }

    /// Nodes and arcs: what one pass over the subproblem costs.
    pub fn size(&self) -> usize {
        self.node_count() + 2 * self.graph.edge_count()
    }

    pub fn halo(&self) -> Range<u32> {
        self.free as u32..self.vertex_count() as u32
    }

    pub fn cliques(&self) -> Range<u32> {
        self.vertex_count() as u32..self.node_count() as u32
    }

    pub fn halo_clique(&self) -> Option<u32> {
        self.cliques().last().filter(|_| !self.halo().is_empty())
    }

    #[inline]
    pub fn is_clique(&self, node: u32) -> bool {
        node as usize >= self.vertex_count()
    }

    /// The largest degree that a free vertex has when `order` eliminates it, and how many have it.
    pub fn rank(&self, order: &[u32]) -> Rank {
        assert_eq!(
            order.len(),
            self.free,
            "an order holds each free vertex once"
        );
        let all: Vec<u32> = self
            .cliques()
            .chain(order.iter().copied())
            .chain(self.halo())
            .collect();
        let degrees = &Elimination::new(&self.graph, &all).degree[..self.free];
        let width = degrees.iter().copied().max().unwrap_or(0);
        (
            width as usize,
            degrees.iter().filter(|&&degree| degree == width).count(),
        )
    }

    /// An order with its rank.
    pub fn rate(&self, order: Vec<u32>, effort: &mut Effort) -> Result<Rated, Stopped> {
        effort.spend(15 * self.size())?;
        Ok(Rated {
            rank: self.rank(&order),
            order,
        })
    }

    /// The vertices' adjacency, with the cliques filled in.
    pub fn matrix(&self) -> BitMatrix {
        self.matrix_with_room(0)
    }

    /// The same with some empty rows at the end.
    pub fn matrix_with_room(&self, rows: usize) -> BitMatrix {
        let mut matrix = BitMatrix::new(self.vertex_count() + rows);
        let edges = self
            .graph
            .edges()
            .filter(|&(_, larger)| !self.is_clique(larger));
        for (u, v) in edges {
            matrix.add_edge(u, v);
        }
        let mut members = vec![0; matrix.words()];
        for clique in self.cliques() {
            members.fill(0);
            for &member in self.graph.neighbours(clique) {
                bitset::insert(&mut members, member);
            }
            matrix.make_clique(&members);
        }
        matrix
    }

    /// The same as a graph.
    pub fn torso(&self) -> Graph {
        let matrix = self.matrix();
        let rows = (0..matrix.size() as u32)
            .flat_map(|u| bitset::members(matrix.row(u)).map(move |v| (u, v)));
        Graph::from_edges(matrix.size(), &Vec::from_iter(rows.filter(|(u, v)| u < v)))
    }

    /// The connected parts of the free vertices that `is_lower` picks.
    pub fn parts(&self, is_lower: impl Fn(u32) -> bool) -> Vec<LowerPart> {
        let mut seen_by = vec![NONE; self.node_count()];
        let (mut parts, mut stack) = (Vec::new(), Vec::new());
        let is_lower = |vertex: u32| (vertex as usize) < self.free && is_lower(vertex);
        for start in (0..self.free as u32).filter(|&vertex| is_lower(vertex)) {
            if seen_by[start as usize] != NONE {
                continue;
            }
            let mut part = LowerPart {
                vertices: Vec::new(),
                cliques: Vec::new(),
                boundary: Vec::new(),
            };
            seen_by[start as usize] = start;
            stack.push(start);
            while let Some(node) = stack.pop() {
                match self.is_clique(node) {
                    true => part.cliques.push(node),
                    false if is_lower(node) => part.vertices.push(node),
                    false => {
                        part.boundary.push(node);
                        continue;
                    }
                }
                let is_new = |other: &&u32| {
                    std::mem::replace(&mut seen_by[**other as usize], start) != start
                };
                stack.extend(self.graph.neighbours(node).iter().filter(is_new));
            }
            // The graph's numbering keeps neighbours close in memory, and its rows sorted.
            part.vertices.sort_unstable();
            part.boundary.sort_unstable();
            parts.push(part);
        }
        parts
    }

    /// The subproblem that eliminates `part`. `scratch` has a `NONE` per node, and is left so.
    pub fn lower(&self, part: &LowerPart, scratch: &mut [u32]) -> Self {
        let cliques = part
            .cliques
            .iter()
            .map(|&clique| self.graph.neighbours(clique));
        self.cut_out(&part.vertices, &part.boundary, cliques, scratch)
    }

    /// The subproblem that is left when the parts are eliminated. `kept` lists the other free vertices.
    pub fn upper(&self, kept: &[u32], parts: &[LowerPart], scratch: &mut [u32]) -> Self {
        let mut absorbed: Vec<u32> = parts
            .iter()
            .flat_map(|part| &part.cliques)
            .copied()
            .chain(self.halo_clique())
            .collect();
        absorbed.sort_unstable();
        let old = self
            .cliques()
            .filter(|clique| absorbed.binary_search(clique).is_err());
        let cliques = old
            .map(|clique| self.graph.neighbours(clique))
            .chain(parts.iter().map(|part| &part.boundary[..]));
        self.cut_out(kept, &Vec::from_iter(self.halo()), cliques, scratch)
    }

    /// The subproblem on these vertices. `local` has a `NONE` per node, and is left so.
    pub fn cut_out<'a>(
        &self,
        free: &[u32],
        halo: &'a [u32],
        cliques: impl Iterator<Item = &'a [u32]>,
        local: &mut [u32],
    ) -> Self {
        let names = [free, halo].concat();
        debug_assert!(names.iter().all(|&vertex| local[vertex as usize] == NONE));
        for (index, &vertex) in (0..).zip(&names) {
            local[vertex as usize] = index;
        }
        let mut edges = Vec::new();
        for (index, &vertex) in (0..).zip(free) {
            let neighbours = self
                .graph
                .neighbours(vertex)
                .iter()
                .map(|&other| local[other as usize]);
            edges.extend(
                neighbours
                    .filter(|&other| other > index && other != NONE)
                    .map(|other| (index, other)),
            );
        }
        let mut node_count = names.len();
        for members in cliques
            .filter(|members| members.len() > 1)
            .chain(Some(halo).filter(|halo| !halo.is_empty()))
        {
            edges.extend(
                members
                    .iter()
                    .map(|&member| (local[member as usize], node_count as u32)),
            );
            node_count += 1;
        }
        for &vertex in names.iter() {
            local[vertex as usize] = NONE;
        }
        Self {
            graph: Graph::from_edges(node_count, &edges),
            free: free.len(),
            names,
        }
    }
}
