//! Decides whether a graph has treewidth at most k, by listing its closed feasible blocks.
//!
//! This is positive-instance driven dynamic programming (Tamaki 2017) on elimination trees. A block
//! is a connected set that avoids a fixed clique, the root. It is feasible if it can be eliminated
//! with bags of at most k + 1 vertices. Every feasible block that is closed (see `closure`) is the
//! closure of one pivot vertex and the closed feasible blocks next to it, so no other is kept.

mod agenda;
mod closure;
mod expand;
mod orbits;
mod pool;
mod run;
mod siblings;
mod store;

use super::block::BitGraph;
use super::effort::Effort;
use super::symmetry::{CanonicalForms, Group};
use crate::graph::Graph;
use crate::graph::bitset::{Bits, with_words};
use crate::support::Stopped;
use crate::support::permutation::inverse;
use std::cmp::Reverse;

/// The most vertices for the search by orbits.
pub const MAX_SYMMETRIC_VERTICES: usize = 256;

/// Is the treewidth at most k?
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// With an elimination order that is narrow enough.
    Yes(Vec<u32>),
    No,
    /// The work budget ran out first.
    Undecided,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub blocks: u64,
    pub combinations: u64,
}

/// The question whether a graph can be eliminated with bags of at most `bag_limit` vertices, the root last.
struct Decision<const W: usize> {
    graph: BitGraph<W>,
    bag_limit: usize,
    root: Bits<W>,
    /// By vertex: the first vertex that weighs the same. The closure pushes boundaries to lighter vertices.
    first_of_weight: Vec<u32>,
    /// Whether a boundary is usually larger than what lies outside it.
    dense: bool,
}

/// How many threads a search may use for its next batch. That changes nothing but the time.
pub type FreeThreads<'a> = &'a dyn Fn() -> usize;

/// A search with its bitset size erased.
trait Engine: Send {
    fn add_pool(&mut self, orders: &mut dyn Iterator<Item = Vec<u32>>);
    fn advance(
        &mut self,
        threads: FreeThreads,
        budget: u64,
        effort: &mut Effort,
    ) -> Result<Answer, Stopped>;
    fn take_counts(&mut self) -> Counts;
    fn has_given_up(&self) -> bool {
        false
    }
}

/// One question, which can be worked on in instalments.
pub struct Search {
    engine: Box<dyn Engine>,
    /// The engine numbers vertices by falling degree, since boundaries are pushed to small numbers.
    by_rank: Vec<u32>,
    rank: Vec<u32>,
}

impl Search {
    /// The graph has at most `MAX_BITS` vertices. The root is grown from `focus`, a clique that
    /// marks where the graph is hardest to decompose; it may be empty.
    pub fn new(graph: &Graph, width: usize, focus: &[u32], threads: usize) -> Self {
        let mut by_rank: Vec<u32> = graph.vertices().collect();
        by_rank.sort_by_key(|&vertex| Reverse(graph.degree(vertex)));
        let rank = inverse(&by_rank);
        let mut root = focus.to_vec();
        for &vertex in &by_rank {
            if root.iter().all(|&member| graph.has_edge(member, vertex)) {
                root.push(vertex);
            }
        }
        debug_assert!(
            root.iter()
                .all(|&u| root.iter().all(|&v| u == v || graph.has_edge(u, v))),
            "the root is a clique"
        );
        let engine = with_words!(graph.vertex_count(), W => {
            let decision = Decision::<W> {
                graph: BitGraph::renumbered(graph, &rank),
                bag_limit: width.min(graph.vertex_count()) + 1,
                root: root.iter().map(|&vertex| rank[vertex as usize]).collect(),
                first_of_weight: graph.vertices().collect(),
                dense: width > graph.vertex_count() / 2,
            };
            Box::new(run::Run::new(decision, threads)) as Box<dyn Engine>
        });
        Self {
            engine,
            by_rank,
            rank,
        }
    }

    /// The search that keeps one block per orbit of `group`. The graph is connected, and has at most
    /// [`MAX_SYMMETRIC_VERTICES`] vertices.
    pub(super) fn by_orbits(graph: &Graph, group: &Group, width: usize, threads: usize) -> Self {
        let orbit = group.orbits();
        let mut by_rank: Vec<u32> = graph.vertices().collect();
        by_rank.sort_by_key(|&vertex| (Reverse(graph.degree(vertex)), orbit[vertex as usize]));
        let rank = inverse(&by_rank);
        let (mut root, mut first_of_weight) = (Vec::new(), Vec::new());
        for members in by_rank.chunk_by(|&u, &v| orbit[u as usize] == orbit[v as usize]) {
            first_of_weight.resize(
                first_of_weight.len() + members.len(),
                rank[members[0] as usize],
            );
            if root
                .iter()
                .chain(&members[1..])
                .all(|&other| graph.has_edge(members[0], other))
            {
                root.extend(members);
            }
        }
        let rest = Vec::from_iter(graph.vertices().filter(|vertex| !root.contains(vertex)));
        let is_clique = root
            .iter()
            .all(|&u| root.iter().all(|&v| u == v || graph.has_edge(u, v)));
        if !is_clique || graph.induced(&rest).components().len() != 1 {
            root.clear();
        }
        let forms = CanonicalForms::new(&group.renumbered(&rank));
        let engine = with_words!(graph.vertex_count(), W => {
            let decision = Decision::<W> {
                graph: BitGraph::renumbered(graph, &rank),
                bag_limit: width.min(graph.vertex_count()) + 1,
                root: root.iter().map(|&vertex| rank[vertex as usize]).collect(),
                first_of_weight,
                dense: width > graph.vertex_count() / 2,
            };
            Box::new(orbits::OrbitRun::new(decision, forms, threads)) as Box<dyn Engine>
        }, 1 2 4);
        Self {
            engine,
            by_rank,
            rank,
        }
    }

    /// Starts the search off with every block that the bags of these elimination orders prove feasible.
    pub fn add_pool(&mut self, orders: &[Vec<u32>]) {
        let ranks = |order: &Vec<u32>| {
            order
                .iter()
                .map(|&vertex| self.rank[vertex as usize])
                .collect()
        };
        self.engine.add_pool(&mut orders.iter().map(ranks));
    }

    /// Works on for about `budget` units of effort.
    pub fn advance(&mut self, budget: u64, effort: &mut Effort) -> Result<Answer, Stopped> {
        self.advance_on(&|| usize::MAX, budget, effort)
    }

    /// The same on those of its threads that are free.
    pub fn advance_on(
        &mut self,
        threads: FreeThreads,
        budget: u64,
        effort: &mut Effort,
    ) -> Result<Answer, Stopped> {
        let mut answer = self.engine.advance(threads, budget, effort)?;
        if let Answer::Yes(order) = &mut answer {
            assert_eq!(order.len(), self.by_rank.len());
            for vertex in order {
                *vertex = self.by_rank[*vertex as usize];
            }
        }
        Ok(answer)
    }

    /// Whether it will stay undecided, which only a search by orbits can.
    pub fn has_given_up(&self) -> bool {
        self.engine.has_given_up()
    }

    /// The counts since they were last taken.
    pub fn take_counts(&mut self) -> Counts {
        self.engine.take_counts()
    }
}
