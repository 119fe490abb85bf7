//! A least-degree order for graphs with many vertices of high degree.
//!
//! The quotient graph reads a vertex's whole row each time that a neighbour goes, which is quadratic in its
//! degree. Here such *heavy* vertices have no rows, and the edges between them are kept in a set. A *pass*
//! eliminates light vertices of small degree, with explicit fill, and leaves a smaller graph in which fewer
//! vertices are heavy. The quotient graph orders what the last pass leaves.

use super::quotient::{self, Score};
use super::subproblem::Subproblem;
use super::tunables::{HEAVY_DEGREE, HEAVY_WORK_PER_SIZE, PEELED_DEGREE, PEELED_LEAST_SHARE};
use crate::graph::Graph;
use crate::graph::marks::Marks;
use crate::support::{Stopped, cache::prefetch, hash::HashSet};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Light,
    Heavy,
    Eliminated,
}

struct Pass {
    state: Vec<State>,
    /// By light vertex: its neighbours in the filled graph.
    rows: Vec<SmallVec<[u32; 12]>>,
    /// The fill between heavy vertices, and the edges of those that were light at first. Smaller end first.
    heavy_edges: HashSet<(u32, u32)>,
    /// By degree: light vertices that had it at some time.
    by_degree: Vec<Vec<u32>>,
    in_row: Marks,
}

/// An order by least degree, first eliminated first.
pub fn least_degree_order(graph: &Graph, effort: &mut Effort) -> Result<Vec<u32>, Stopped> {
    let (mut order, mut rest) = (Vec::new(), graph.clone());
    let mut names: Vec<u32> = graph.vertices().collect();
    while is_heavy(&rest) {
        let (eliminated, kept, smaller) = peel(&rest, effort)?;
        order.extend(eliminated.iter().map(|&vertex| names[vertex as usize]));
        names = kept.iter().map(|&vertex| names[vertex as usize]).collect();
        let has_paid = eliminated.len() as f64 >= PEELED_LEAST_SHARE * rest.vertex_count() as f64;
        rest = smaller;
        if !has_paid {
            break;
        }
    }
    let last = quotient::order(&Subproblem::whole(rest), Score::Degree, effort)?;
    order.extend(last.iter().map(|&vertex| names[vertex as usize]));
    Ok(order)
}

/// Whether the rows of heavy vertices would take most of the quotient graph's time.
fn is_heavy(graph: &Graph) -> bool {
    let degrees = graph.vertices().map(|vertex| graph.degree(vertex) as u64);
    let heavy = degrees
        .clone()
        .filter(|&degree| degree > HEAVY_DEGREE as u64);
    let size = (graph.vertex_count() + 2 * graph.edge_count()) as u64;
    heavy.map(|degree| degree * degree).sum::<u64>() > HEAVY_WORK_PER_SIZE * size
        && degrees.min() <= Some(PEELED_DEGREE as u64)
}

/// One pass: the vertices that it eliminates, in order, the others, ascending, and the filled graph on those.
fn peel(graph: &Graph, effort: &mut Effort) -> Result<(Vec<u32>, Vec<u32>, Graph), Stopped> {
    let mut pass = Pass::new(graph);
    let mut eliminated = Vec::new();
    while let Some(vertex) = pass.least() {
        effort.spend(200 + 100 * pass.rows[vertex as usize].len())?;
        pass.eliminate(vertex);
        eliminated.push(vertex);
    }
    let (mut kept, mut local) = (Vec::new(), vec![NONE; graph.vertex_count()]);
    for vertex in graph.vertices() {
        if pass.state[vertex as usize] != State::Eliminated {
            local[vertex as usize] = kept.len() as u32;
            kept.push(vertex);
        }
    }
    let mut edges = Vec::from_iter(pass.heavy_edges);
    for &vertex in &kept {
        let row = match pass.state[vertex as usize] {
            State::Light => &pass.rows[vertex as usize],
            _ => graph.neighbours(vertex),
        };
        let living = row.iter().filter(|&&other| local[other as usize] != NONE);
        edges.extend(living.map(|&other| (vertex, other)));
    }
    edges.retain_mut(|(u, v)| {
        (*u, *v) = (local[*u as usize], local[*v as usize]);
        *u != NONE && *v != NONE
    });
    let rest = Graph::from_edges(kept.len(), &edges);
    Ok((eliminated, kept, rest))
}

impl Pass {
    fn new(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        let mut pass = Self {
            state: vec![State::Heavy; count],
            rows: vec![SmallVec::new(); count],
            heavy_edges: HashSet::default(),
            by_degree: vec![Vec::new(); PEELED_DEGREE + 1],
            in_row: Marks::new(count),
        };
        for vertex in graph.vertices() {
            if graph.degree(vertex) <= HEAVY_DEGREE {
                pass.state[vertex as usize] = State::Light;
                pass.rows[vertex as usize] = SmallVec::from_slice(graph.neighbours(vertex));
                pass.enqueue(vertex);
            }
        }
        pass
    }

    fn enqueue(&mut self, vertex: u32) {
        if let Some(bucket) = self.by_degree.get_mut(self.rows[vertex as usize].len()) {
            bucket.push(vertex);
        }
    }

    /// A light vertex of least degree, if that is small enough.
    fn least(&mut self) -> Option<u32> {
        for (degree, bucket) in self.by_degree.iter_mut().enumerate() {
            while let Some(vertex) = bucket.pop() {
                if let [.., far, _, _, _, near, _, _] = bucket[..] {
                    prefetch(&self.rows[far as usize]);
                    for &other in self.rows[near as usize]
                        .iter()
                        .filter(|&&other| self.state[other as usize] == State::Light)
                    {
                        prefetch(&self.rows[other as usize]);
                    }
                }
                let is_light = self.state[vertex as usize] == State::Light;
                if is_light && self.rows[vertex as usize].len() == degree {
                    return Some(vertex);
                }
            }
        }
        None
    }

    fn eliminate(&mut self, vertex: u32) {
        self.state[vertex as usize] = State::Eliminated;
        let clique = std::mem::take(&mut self.rows[vertex as usize]);
        for &member in &clique {
            if self.state[member as usize] == State::Light {
                self.join(member, vertex, &clique);
            }
        }
        let is_heavy = |member: &&u32| self.state[**member as usize] == State::Heavy;
        let heavy: SmallVec<[u32; 16]> = clique.iter().filter(is_heavy).copied().collect();
        for (place, &u) in heavy.iter().enumerate() {
            for &v in &heavy[..place] {
                self.heavy_edges.insert((u.min(v), u.max(v)));
            }
        }
    }

    /// Replaces `gone` by its neighbours in the row of a light vertex, which may make that heavy.
    fn join(&mut self, vertex: u32, gone: u32, clique: &[u32]) {
        let row = &mut self.rows[vertex as usize];
        row.retain(|other| *other != gone);
        self.in_row.assign(row);
        let is_new = |other: &&u32| **other != vertex && !self.in_row.contains(**other);
        row.extend(clique.iter().filter(is_new).copied());
        if row.len() <= 2 * HEAVY_DEGREE {
            return self.enqueue(vertex);
        }
        self.state[vertex as usize] = State::Heavy;
        for other in std::mem::take(row) {
            self.heavy_edges
                .insert((vertex.min(other), vertex.max(other)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::Rng;
    use crate::treewidth::elimination::Elimination;
    use crate::treewidth::generate;
    use crate::treewidth::heuristic::tests::RUNNING;
    use std::collections::BTreeSet;

    #[test]
    fn a_pass_leaves_the_graph_that_the_elimination_game_does() {
        for seed in 0..12 {
            let rng = &mut Rng::new(seed);
            let mut edges = Vec::from_iter(generate::random(600, 100 * seed as usize, rng).edges());
            for _ in 0..1500 {
                let hubs = 1 + rng.below(20);
                edges.push((rng.below(hubs) as u32, rng.below(600) as u32));
            }
            // Vertex 600 is light at first, and becomes heavy as its neighbours go.
            for arm in 601..601 + HEAVY_DEGREE as u32 {
                edges.push((600, arm));
                edges.extend([0; 3].map(|_| (arm, rng.below(600) as u32)));
            }
            let graph = Graph::from_edges(601 + HEAVY_DEGREE, &edges);
            let (eliminated, kept, rest) = peel(&graph, &mut Effort::new(0, &RUNNING)).unwrap();
            let row = |vertex| BTreeSet::from_iter(graph.neighbours(vertex).iter().copied());
            let mut rows = Vec::from_iter(graph.vertices().map(row));
            for &vertex in &eliminated {
                let clique = std::mem::take(&mut rows[vertex as usize]);
                assert!(clique.len() <= PEELED_DEGREE);
                for &member in &clique {
                    rows[member as usize].extend(clique.iter().filter(|&&other| other != member));
                    rows[member as usize].remove(&vertex);
                }
            }
            assert!(eliminated.len() > 100 && eliminated.len() + kept.len() == rows.len());
            for (local, &vertex) in (0..).zip(&kept) {
                let row = rest.neighbours(local).iter();
                assert!(
                    row.map(|&other| &kept[other as usize])
                        .eq(&rows[vertex as usize])
                );
            }
        }
    }

    #[test]
    fn the_work_on_a_large_k_tree_is_linear_and_its_order_is_narrow() {
        let graph = generate::partial_k_tree(30_000, 8, 0.6, &mut Rng::new(1));
        assert!(is_heavy(&graph));
        let effort = &mut Effort::new(0, &RUNNING);
        let order = least_degree_order(&graph, effort).unwrap();
        assert!(effort.spent < 1500 * 30_000);
        assert_eq!(BTreeSet::from_iter(&order).len(), 30_000);
        assert!(Elimination::new(&graph, &order).width <= 20);
    }
}
