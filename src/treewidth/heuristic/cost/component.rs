//! The search for a cheap order of one connected kernel, in rounds of growing work.
//!
//! Annealing keeps the overall shape of the order that it starts from, and the shape decides most of the
//! cost. So a round constructs many new orders, screens the best by one run of annealing each, and gives
//! local search to the best of those, the candidate, before it goes on with the incumbent. The search for
//! a narrow order takes part as well, since the widest bags dominate the cost.

use super::exhaustive::Exhaustive;
use super::lineage::{Lineage, WeightedGraph};
use super::weights::{LOG_BITS, Weights};
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::heuristic::Objective;
use crate::treewidth::heuristic::anneal::cost::Cooling;
use crate::treewidth::heuristic::construct::{Constructor, Family, Request};
use crate::treewidth::heuristic::portfolio::Portfolio;
use crate::treewidth::heuristic::quotient::{self, Score};
use crate::treewidth::heuristic::subproblem::Subproblem;
use crate::treewidth::heuristic::tunables::{
    COST_CANDIDATE_SHARE, COST_CONSTRUCTION_SHARE, COST_INCUMBENT_SHARE, COST_LAG_BITS,
    COST_SCREENING_SHARE, COST_WORK_LEAST, EXHAUSTIVE_SHARE, EXHAUSTIVE_VERTICES,
    FAMILY_LEAST_WEIGHT, GREEDY_STEPS_PER_BIT, LONGEST_ROUND, NARROW_WIDTH_SHARE, WIDE_FOR_COST,
    WIDE_WIDTH_SHARE,
};
use std::sync::Arc;

/// Hears of the incumbent after each step, with the step's technique and the work spent so far.
pub type CostListener<'a> = dyn FnMut(&Lineage, &'static str, u64) + 'a;

#[derive(Clone)]
pub struct ComponentSearch {
    graph: Arc<WeightedGraph>,
    incumbent: Lineage,
    is_optimal: bool,
    /// The work of the next round.
    round: u64,
    constructor: Constructor,
    /// By family: the work that it may still spend, and its least cost after screening.
    credit: [f64; 3],
    screened: [f64; 3],
    by_width: Portfolio,
    width_credit: f64,
    exhaustive: Option<Exhaustive>,
}

impl ComponentSearch {
    /// `order` keeps within the limit on bags.
    pub fn new(graph: Graph, weights: Weights, order: &[u32]) -> Self {
        let by_width = Portfolio::new(graph.clone(), order)
            .without_proofs()
            .serving(Objective::Cost);
        let graph = WeightedGraph {
            whole: Subproblem::whole(graph),
            weights,
        };
        let incumbent = Lineage::new(&graph, graph.tree(order));
        assert!(
            incumbent.cost.is_finite(),
            "the reductions widened the order"
        );
        let (whole, is_small) = (&graph.whole, graph.whole.free <= EXHAUSTIVE_VERTICES);
        Self {
            exhaustive: is_small.then(|| Exhaustive::new(&whole.graph, incumbent.cost)),
            incumbent,
            is_optimal: false,
            round: by_width.round_work(),
            constructor: Constructor::default(),
            credit: Family::ALL.map(|family| family.first_credit(whole)),
            screened: [f64::INFINITY; 3],
            by_width,
            width_credit: 0.0,
            graph: Arc::new(graph),
        }
    }

    pub fn best(&self) -> &Lineage {
        &self.incumbent
    }

    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// About the work of the next round.
    pub fn round_work(&self) -> u64 {
        self.round
    }

    /// A copy to run the next round on. The round after it is longer by the factor `growth`.
    pub fn fork(&mut self, growth: f64) -> Self {
        // It can be large, and two copies would do the same work.
        let exhaustive = self.exhaustive.take();
        let copy = Self {
            exhaustive,
            ..self.clone()
        };
        self.round = self.share(growth).min(LONGEST_ROUND);
        copy
    }

    /// Goes on from a copy that has run its round, and keeps the gains of other copies.
    pub fn join(&mut self, copy: Self) {
        if self.is_optimal {
            return;
        }
        let other = std::mem::replace(self, copy);
        self.round = other.round;
        if !self.is_optimal {
            self.exhaustive = self.exhaustive.take().or(other.exhaustive);
            self.incumbent.cross(&self.graph, other.incumbent.tree);
        }
    }

    fn share(&self, share: f64) -> u64 {
        (self.round as f64 * share) as u64
    }

    /// When stopped, it keeps what the round has gained.
    pub fn run_round(
        &mut self,
        listener: &mut CostListener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        self.search_exhaustively(effort);
        if self.is_optimal {
            listener(&self.incumbent, "exhaustive search", effort.spent);
            return Ok(());
        }
        let graph = Arc::clone(&self.graph);
        let mut fresh = Vec::new();
        for family in Family::BY_PROMISE {
            for lineage in self.construct(family, listener, effort)? {
                fresh.push((Some(family), lineage));
            }
        }
        if let Some(tree) = self.search_by_width(listener, effort)? {
            fresh.push((None, Lineage::new(&graph, tree)));
        }
        if let Some(mut candidate) = self.screen(fresh, listener, effort)? {
            let deadline = effort.spent + self.share(COST_CANDIDATE_SHARE);
            while effort.spent < deadline {
                candidate.improve(&graph, deadline - effort.spent, effort)?;
                self.offer(&candidate, "annealing", listener, effort);
            }
            self.incumbent.learn(&graph, candidate.tree, effort);
        }
        self.incumbent.recombine(&graph, effort);
        listener(&self.incumbent, "pool of bags", effort.spent);
        let deadline = effort.spent + self.share(COST_INCUMBENT_SHARE);
        while effort.spent < deadline {
            self.incumbent
                .improve(&graph, deadline - effort.spent, effort)?;
            listener(&self.incumbent, "annealing", effort.spent);
        }
        Ok(())
    }

    fn offer(
        &mut self,
        other: &Lineage,
        technique: &'static str,
        listener: &mut CostListener,
        effort: &Effort,
    ) {
        if other.cost < self.incumbent.cost {
            self.incumbent.offer(&self.graph, other.tree.clone());
        }
        listener(&self.incumbent, technique, effort.spent);
    }

    fn search_exhaustively(&mut self, effort: &mut Effort) {
        let budget = self.share(EXHAUSTIVE_SHARE);
        let Some(exhaustive) = &mut self.exhaustive else {
            return;
        };
        if let Some(order) = exhaustive.advance(&self.graph.weights, budget, effort) {
            let optimum = Lineage::new(&self.graph, self.graph.tree(&order));
            assert!(
                optimum.cost <= self.incumbent.cost + 1e-6,
                "a known order beats the optimum"
            );
            (self.incumbent, self.is_optimal) = (optimum, true);
        }
        if self.is_optimal || exhaustive.is_full() {
            self.exhaustive = None;
        }
    }

    /// A family's part of the construction and screening: it halves with each step by which its orders lag.
    fn weight(&self, family: Family) -> f64 {
        let best = self.screened.into_iter().fold(f64::INFINITY, f64::min);
        let weight = |own: f64| {
            let lag = if own.is_finite() { own - best } else { 0.0 };
            (-lag / COST_LAG_BITS).exp2().max(FAMILY_LEAST_WEIGHT)
        };
        weight(self.screened[family as usize]) / self.screened.into_iter().map(weight).sum::<f64>()
    }

    /// The cheapest few orders that the family's credit pays for.
    fn construct(
        &mut self,
        family: Family,
        listener: &mut CostListener,
        effort: &mut Effort,
    ) -> Result<Vec<Lineage>, Stopped> {
        let (weight, budget) = (self.weight(family), self.share(COST_CONSTRUCTION_SHARE));
        self.credit[family as usize] += weight * budget as f64;
        // More work means both more runs and longer ones.
        let runs = self.share(COST_SCREENING_SHARE) as f64
            / (self.graph.whole.free * COST_WORK_LEAST) as f64;
        let kept = (weight * runs.sqrt()).ceil().max(1.0) as usize;
        let mut best: Vec<Lineage> = Vec::new();
        while self.credit[family as usize] > 0.0 {
            let before = effort.spent;
            let order = if family == Family::Greedy {
                self.weighted_greedy(effort)?
            } else {
                let request = Request {
                    known: self.incumbent.tree.width,
                    budget,
                    is_whole: true,
                    listener: None,
                    threads: 1,
                };
                self.constructor
                    .construct(family, &self.graph.whole, request, effort)?
                    .order
            };
            let lineage = Lineage::new(&self.graph, self.graph.tree(&order));
            effort.spent += 30 * self.graph.whole.size() as u64;
            self.offer(&lineage, family.name(), listener, effort);
            let rank = |lineage: &Lineage| (lineage.cost, lineage.tree.width);
            best.insert(
                best.partition_point(|other| rank(other) <= rank(&lineage)),
                lineage,
            );
            best.truncate(kept);
            self.credit[family as usize] -= (effort.spent - before) as f64;
        }
        Ok(best)
    }

    /// Least table, or least fill with each edge weighed by the logarithms of the sizes of its ends.
    fn weighted_greedy(&self, effort: &mut Effort) -> Result<Vec<u32>, Stopped> {
        let logs = &self.graph.weights.log;
        // All weights together fit 32 bits.
        let total: f64 = logs.iter().map(|&log| log as f64).sum();
        let steps = (GREEDY_STEPS_PER_BIT / (1u64 << LOG_BITS) as f64).min(1e9 / total);
        let weights = logs
            .iter()
            .map(|&log| ((log as f64 * steps).round() as u32).max(1));
        let score = Score::ALL[effort.rng.below(Score::ALL.len())];
        quotient::weighted_order(&self.graph.whole, weights.collect(), score, effort)
    }

    /// Gives the narrowest order, if a round of the search for one was due.
    fn search_by_width(
        &mut self,
        listener: &mut CostListener,
        effort: &mut Effort,
    ) -> Result<Option<Elimination>, Stopped> {
        let is_wide = self.incumbent.tree.width > WIDE_FOR_COST;
        self.width_credit += self.share(if is_wide {
            WIDE_WIDTH_SHARE
        } else {
            NARROW_WIDTH_SHARE
        }) as f64;
        if self.width_credit <= 0.0 {
            return Ok(None);
        }
        while self.width_credit > 0.0 {
            let before = effort.spent;
            let mut on_narrower = |tree: &Elimination, technique| {
                self.incumbent.offer(&self.graph, tree.clone());
                listener(&self.incumbent, technique, before);
            };
            self.by_width.run_round(&mut on_narrower, effort)?;
            self.width_credit -= (effort.spent - before).max(1) as f64;
        }
        Ok(Some(self.by_width.best().clone()))
    }

    /// Anneals each new order once, and gives the best.
    fn screen(
        &mut self,
        fresh: Vec<(Option<Family>, Lineage)>,
        listener: &mut CostListener,
        effort: &mut Effort,
    ) -> Result<Option<Lineage>, Stopped> {
        let budget = self.share(COST_SCREENING_SHARE) / fresh.len().max(1) as u64;
        let mut best: Option<Lineage> = None;
        for (family, mut lineage) in fresh {
            let capacity = self.graph.largest_window(lineage.tree.width);
            let count = (budget as usize / (capacity * COST_WORK_LEAST))
                .clamp(1, self.graph.whole.free.div_ceil(capacity));
            let cooling = Cooling::random(true, &mut effort.rng);
            lineage.anneal(
                &self.graph,
                capacity,
                count,
                budget / count as u64,
                cooling,
                effort,
            )?;
            self.incumbent
                .learn(&self.graph, lineage.tree.clone(), effort);
            listener(&self.incumbent, "annealing", effort.spent);
            if let Some(family) = family {
                self.screened[family as usize] = self.screened[family as usize].min(lineage.cost);
            }
            if best.as_ref().is_none_or(|best| lineage.cost < best.cost) {
                best = Some(lineage);
            }
        }
        Ok(best)
    }
}
