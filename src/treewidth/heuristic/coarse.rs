//! Ever coarser versions of a subproblem, by merging nodes along heavy edges (Karypis and Kumar 1998).
//!
//! A node of a level stands for a connected set of the subproblem's nodes, and two nodes are adjacent
//! exactly if their sets are.

use super::subproblem::Subproblem;
use super::tunables::SHUFFLED_RUN;
use crate::support::{Adjacency, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;

pub struct CoarseLevel {
    row_starts: Vec<usize>,
    arcs: Vec<(u32, f32)>,
    /// By node: the vertices that it would put into a separator.
    pub cost: Vec<u32>,
    /// By node: the node of the next level that holds it. Empty on the coarsest.
    pub coarser: Vec<u32>,
}

/// The levels from the subproblem itself down to about `target` nodes. The `ignored` clique has no edges.
pub fn levels(
    subproblem: &Subproblem,
    ignored: Option<u32>,
    target: usize,
    effort: &mut Effort,
) -> Result<Vec<CoarseLevel>, Stopped> {
    let mut level = CoarseLevel::finest(subproblem, ignored);
    let most_cost = (3 * subproblem.node_count() / target).max(2) as u32;
    let mut levels = Vec::new();
    while level.node_count() > target {
        effort.spend(30 * level.size())?;
        let (coarser, count) = level.cluster(most_cost, effort);
        if count > level.node_count() / 10 * 9 {
            break;
        }
        level.coarser = coarser;
        let next = level.contract(count);
        debug_assert_eq!(
            next.cost.iter().sum::<u32>(),
            level.cost.iter().sum::<u32>(),
            "clusters partition the nodes"
        );
        levels.push(std::mem::replace(&mut level, next));
    }
    levels.push(level);
    Ok(levels)
}

impl CoarseLevel {
    /// A level without nodes.
    fn with_room(nodes: usize, arcs: usize) -> Self {
        let mut row_starts = Vec::with_capacity(nodes + 1);
        row_starts.push(0);
        Self {
            row_starts,
            arcs: Vec::with_capacity(arcs),
            cost: Vec::with_capacity(nodes),
            coarser: Vec::new(),
        }
    }

    fn finest(subproblem: &Subproblem, ignored: Option<u32>) -> Self {
        let graph = &subproblem.graph;
        let mut level = Self::with_room(graph.vertex_count(), 2 * graph.edge_count());
        for node in graph.vertices() {
            let kept = graph
                .neighbours(node)
                .iter()
                .filter(|&&other| ignored != Some(node.max(other)));
            level.arcs.extend(kept.map(|&other| (other, 1.0)));
            level.row_starts.push(level.arcs.len());
            level.cost.push(if subproblem.is_clique(node) {
                level.arcs(node).len() as u32
            } else {
                1
            });
        }
        level
    }

    pub fn node_count(&self) -> usize {
        self.cost.len()
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.node_count() as u32
    }

    pub fn size(&self) -> usize {
        self.node_count() + self.arcs.len()
    }

    #[inline(always)]
    pub fn arcs(&self, node: u32) -> &[(u32, f32)] {
        &self.arcs[self.row_starts[node as usize]..self.row_starts[node as usize + 1]]
    }

    /// Pairs each node with a single neighbour or, if none is left, adds it to a neighbour's cluster.
    fn cluster(&self, most_cost: u32, effort: &mut Effort) -> (Vec<u32>, usize) {
        let mut cluster = vec![NONE; self.node_count()];
        let mut cluster_cost: Vec<u32> = Vec::new();
        let mut nodes: Vec<u32> = self.nodes().collect();
        for run in nodes.chunks_mut(SHUFFLED_RUN) {
            effort.rng.shuffle(run);
        }
        for node in nodes {
            if cluster[node as usize] != NONE {
                continue;
            }
            let own_cost = self.cost[node as usize];
            let salt = effort.rng.next_u64() as u32 | 1;
            let rating = |&(other, weight): &(u32, f32)| {
                let joined = cluster_cost.get(cluster[other as usize] as usize);
                let cost = *joined.unwrap_or(&self.cost[other as usize]);
                let pull = weight / if joined.is_some() { 2 * cost } else { cost } as f32;
                (own_cost + cost <= most_cost).then_some((
                    pull.to_bits(),
                    other.wrapping_mul(salt),
                    other,
                ))
            };
            let partner = self
                .arcs(node)
                .iter()
                .filter_map(rating)
                .max()
                .map_or(node, |best| best.2) as usize;
            if cluster[partner] == NONE {
                cluster[partner] = cluster_cost.len() as u32;
                cluster_cost.push(if partner == node as usize {
                    0
                } else {
                    self.cost[partner]
                });
            }
            cluster[node as usize] = cluster[partner];
            cluster_cost[cluster[partner] as usize] += own_cost;
        }
        (cluster, cluster_cost.len())
    }

    fn contract(&self, count: usize) -> Self {
        let by_cluster = Adjacency::new(count, self.coarser.iter().copied().zip(0u32..));
        let mut next = Self::with_room(count, self.arcs.len());
        // By cluster: one more than the place of the latest arc to it.
        let mut place = vec![0; count];
        for own in 0..count as u32 {
            let (members, row_start) = (by_cluster.row(own), next.arcs.len());
            for &(other, weight) in members.iter().flat_map(|&member| self.arcs(member)) {
                let other = self.coarser[other as usize];
                if place[other as usize] > row_start {
                    next.arcs[place[other as usize] - 1].1 += weight;
                } else if other != own {
                    next.arcs.push((other, weight));
                    place[other as usize] = next.arcs.len();
                }
            }
            next.row_starts.push(next.arcs.len());
            next.cost.push(
                members
                    .iter()
                    .map(|&member| self.cost[member as usize])
                    .sum(),
            );
        }
        next
    }
}
