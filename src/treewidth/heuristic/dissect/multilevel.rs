//! Separators for subproblems too large for flows: found on the coarsest level, then improved on each
//! finer one by moving single vertices (Fiduccia and Mattheyses 1982; Karypis and Kumar 1998).
//!
//! A separator node that moves to one side pulls its neighbours on the other side into the separator,
//! so the sides are never adjacent.

use super::cut::{Balance, CutSide, VertexCut};
use crate::graph::buckets::{Among, BucketQueue};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::coarse::{self, CoarseLevel};
use crate::treewidth::heuristic::subproblem::Subproblem;
use crate::treewidth::heuristic::tunables::{
    MULTILEVEL_PASSES, MULTILEVEL_STARTS, REFINEMENT_PATIENCE, REFINEMENT_PATIENCE_PER_NODE,
};

struct Refiner<'a> {
    level: &'a CoarseLevel,
    balance: &'a Balance,
    weights: &'a [u64],
    sides: Vec<CutSide>,
    /// By side: the weight, and the cost.
    totals: [(u64, usize); 3],
    /// The nodes of the separator, between passes.
    separator: Vec<u32>,
    /// During a pass: the separator's nodes by what moving them adds to it, plus `most_cost`. Among
    /// equals, the latest to change goes first.
    queue: BucketQueue,
    most_cost: u32,
}

/// Coarsens down to about `coarsest_nodes` nodes. The separators grow from the nodes `starts`, or else from random ones.
pub fn separate(
    subproblem: &Subproblem,
    balance: &Balance,
    coarsest_nodes: usize,
    mut starts: Option<[u32; 2]>,
    effort: &mut Effort,
) -> Result<VertexCut, Stopped> {
    let levels = coarse::levels(subproblem, balance.ignored, coarsest_nodes, effort)?;
    let own_weight = |node: u32| {
        if subproblem.is_clique(node) {
            0
        } else {
            balance.weight(node)
        }
    };
    let mut weights: Vec<Vec<u64>> = vec![subproblem.graph.vertices().map(own_weight).collect()];
    for (depth, pair) in levels.windows(2).enumerate() {
        let mut sums = vec![0; pair[1].node_count()];
        for (&node, weight) in pair[0].coarser.iter().zip(&weights[depth]) {
            sums[node as usize] += weight;
        }
        weights.push(sums);
        starts = starts.map(|nodes| nodes.map(|node| pair[0].coarser[node as usize]));
    }
    // Scores on a coarse level are rough, so several separators go on for as long as refining them is cheap.
    let mut separators: Vec<(f64, Vec<CutSide>)> = Vec::new();
    for (level, weights) in levels.iter().zip(&weights).rev() {
        if level.coarser.is_empty() {
            separators = grow(level, balance, weights, starts, effort)?;
        } else {
            separators.truncate((levels[0].node_count() / level.node_count()).div_ceil(2));
            for separator in &mut separators {
                let projected = level.coarser.iter().map(|&node| separator.1[node as usize]);
                *separator =
                    Refiner::new(level, balance, weights, projected.collect()).refine(effort)?;
            }
        }
        separators.sort_by(|a, b| a.0.total_cmp(&b.0));
        separators.dedup_by(|a, b| a.0 == b.0);
    }
    let mut sides = separators.swap_remove(0).1;
    // A clique cannot be in the separator, but its members on one side can.
    for clique in subproblem
        .cliques()
        .filter(|&clique| balance.ignored != Some(clique))
    {
        let members = subproblem.graph.neighbours(clique);
        let count = |side: CutSide| {
            members
                .iter()
                .filter(|&&member| sides[member as usize] == side)
                .count()
        };
        let fewer = if count(CutSide::Left) < count(CutSide::Right) {
            CutSide::Left
        } else {
            CutSide::Right
        };
        for &member in members {
            if sides[member as usize] == fewer {
                sides[member as usize] = CutSide::Separator;
            }
        }
    }
    sides.truncate(subproblem.vertex_count());
    Ok(VertexCut::new(sides, balance))
}

/// A few separators with their scores, each grown from one node.
fn grow(
    level: &CoarseLevel,
    balance: &Balance,
    weights: &[u64],
    starts: Option<[u32; 2]>,
    effort: &mut Effort,
) -> Result<Vec<(f64, Vec<CutSide>)>, Stopped> {
    let mut separators = Vec::new();
    for attempt in 0..MULTILEVEL_STARTS {
        let mut sides = vec![CutSide::Right; level.node_count()];
        let start = match starts {
            Some(nodes) => nodes[attempt % 2] as usize,
            None => effort.rng.below(level.node_count()),
        };
        sides[start] = CutSide::Separator;
        let mut refiner = Refiner::new(level, balance, weights, sides);
        refiner.pass(CutSide::Left, usize::MAX, effort)?;
        separators.push(refiner.refine(effort)?);
    }
    Ok(separators)
}

impl<'a> Refiner<'a> {
    fn new(
        level: &'a CoarseLevel,
        balance: &'a Balance,
        weights: &'a [u64],
        sides: Vec<CutSide>,
    ) -> Self {
        let mut totals = [(0, 0); 3];
        for (node, &side) in sides.iter().enumerate() {
            totals[side as usize].0 += weights[node];
            totals[side as usize].1 += level.cost[node] as usize;
        }
        Self {
            level,
            balance,
            weights,
            separator: Vec::from_iter(
                level
                    .nodes()
                    .filter(|&node| sides[node as usize] == CutSide::Separator),
            ),
            queue: BucketQueue::new(level.node_count()),
            most_cost: level.cost.iter().copied().max().unwrap_or(0),
            sides,
            totals,
        }
    }

    fn score(&self) -> f64 {
        let [left, right, separator] = self.totals;
        self.balance.ratio(separator.1, left.0, right.0)
    }

    fn place(&mut self, node: u32, side: CutSide) -> CutSide {
        let old = std::mem::replace(&mut self.sides[node as usize], side);
        let (weight, cost) = (
            self.weights[node as usize],
            self.level.cost[node as usize] as usize,
        );
        let [from, to] = [old as usize, side as usize];
        self.totals[from] = (self.totals[from].0 - weight, self.totals[from].1 - cost);
        self.totals[to] = (self.totals[to].0 + weight, self.totals[to].1 + cost);
        old
    }

    /// Passes towards each side in turn, until neither helps.
    fn refine(mut self, effort: &mut Effort) -> Result<(f64, Vec<CutSide>), Stopped> {
        effort.spend(5 * self.level.node_count())?;
        for _ in 0..MULTILEVEL_PASSES {
            let before = self.score();
            let separator_nodes = self.separator.len();
            for side in [CutSide::Left, CutSide::Right] {
                self.pass(
                    side,
                    REFINEMENT_PATIENCE + REFINEMENT_PATIENCE_PER_NODE * separator_nodes,
                    effort,
                )?;
            }
            if self.score() >= before * 0.999 {
                break;
            }
        }
        Ok((self.score(), self.sides))
    }

    /// Moves the cheapest separator node to `target` until `patience` moves have brought nothing, and
    /// returns to the best separator seen.
    fn pass(
        &mut self,
        target: CutSide,
        patience: usize,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let level = self.level;
        let source = if target == CutSide::Left {
            CutSide::Right
        } else {
            CutSide::Left
        };
        effort.rng.shuffle(&mut self.separator);
        let mut pulled = self.separator.clone();
        let (mut undo, mut best, mut best_length, mut idle) = (Vec::new(), self.score(), 0, 0);
        loop {
            for node in pulled.drain(..) {
                let (is_new, cost) = (!undo.is_empty(), level.cost[node as usize]);
                let mut loss = self.most_cost - cost;
                for &(other, _) in level.arcs(node) {
                    let side = self.sides[other as usize];
                    loss += level.cost[other as usize] * u32::from(side == source);
                    if is_new
                        && side == CutSide::Separator
                        && let Some(key) = self.queue.key(other)
                    {
                        self.queue.set(other, key - cost, Among::First);
                    }
                }
                if is_new {
                    undo.push((node, self.place(node, CutSide::Separator)));
                }
                self.queue.set(node, loss, Among::First);
                effort.spend(40 + 5 * level.arcs(node).len())?;
            }
            idle += 1;
            let score = self.score();
            if score < best {
                (best, best_length, idle) = (score, undo.len(), 0);
            }
            let overgrown =
                self.totals[target as usize].0 > self.balance.total - self.balance.total / 20;
            let Some(node) = self.queue.pop().filter(|_| idle <= patience && !overgrown) else {
                break;
            };
            undo.push((node, self.place(node, target)));
            pulled.extend(
                level
                    .arcs(node)
                    .iter()
                    .map(|arc| arc.0)
                    .filter(|&other| self.sides[other as usize] == source),
            );
        }
        while self.queue.pop().is_some() {}
        for (node, side) in undo.drain(best_length..).rev() {
            self.place(node, side);
        }
        // A pass moves each node into the separator at most once.
        let entered = undo.iter().filter(|entry| entry.1 == source);
        self.separator.extend(entered.map(|entry| entry.0));
        self.separator
            .retain(|&node| self.sides[node as usize] == CutSide::Separator);
        debug_assert_eq!(
            self.separator
                .iter()
                .map(|&node| level.cost[node as usize] as usize)
                .sum::<usize>(),
            self.totals[CutSide::Separator as usize].1
        );
        Ok(())
    }
}
