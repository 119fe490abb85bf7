//! The choices that set one dissection apart from another.

use crate::support::Rng;
use crate::treewidth::heuristic::subproblem::Subproblem;
use crate::treewidth::heuristic::tunables::{QUICK_DISSECTION_SIZE, STYLE_MUTATION_CHANCE};

/// The work of one separator per node and arc: by flow, also per vertex of the separator.
const FLOW_WORK: usize = 3;
const MULTILEVEL_WORK: usize = 150;

/// The random choices behind a dissection. Which are best depends much on the graph.
#[derive(Clone, Copy, Debug)]
pub struct DissectionStyle {
    /// How much balance counts against size; see `Balance`.
    pub(super) power: f64,
    pub(super) least_share: f64,
    /// The separators to choose from, per subproblem.
    pub(super) tries: usize,
    /// The chance that a separator may part the halo, which then joins it in one bag.
    pub(super) through_halo: f64,
    /// The chance that a separator is sought between the two largest cliques. Such separators follow each other
    /// as in a path decomposition, and no bag has to hold three of them.
    pub(super) between_cliques: f64,
    /// What the members of cliques weigh together, against all vertices.
    pub(super) clique_weight: f64,
    /// Subproblems up to this width are cut by flows alone, and wider ones on several levels.
    pub(super) flow_width: usize,
    /// The nodes of the coarsest of those levels.
    pub(super) coarsest_nodes: usize,
    /// Whether a multilevel separator is then improved by flows.
    pub(super) straighten: bool,
    /// The sweeps that each subproblem tries beside its greedy order.
    pub(super) sweeps: usize,
    /// Subproblems above this share of the whole are split before they get an order. That saves most of the
    /// work, and loses if the order would have been narrower.
    pub(super) unordered_share: f64,
}

impl DissectionStyle {
    /// The style to try first. On a large graph it saves the orders of the top two levels.
    pub fn first(whole: &Subproblem) -> Self {
        let is_large = whole.size() > QUICK_DISSECTION_SIZE;
        Self {
            power: 0.5,
            least_share: 0.15,
            tries: 1,
            through_halo: 0.0,
            between_cliques: 1.0,
            clique_weight: 0.5,
            flow_width: 400,
            coarsest_nodes: 2500,
            straighten: false,
            sweeps: 0,
            unordered_share: if is_large { 0.3 } else { 0.9 },
        }
    }

    pub fn random(rng: &mut Rng) -> Self {
        let mut pick = |values: &[f64]| values[rng.below(values.len())];
        Self {
            power: pick(&[0.3, 0.5, 0.5, 0.7, 1.0]),
            least_share: pick(&[0.05, 0.1, 0.1, 0.2, 0.3]),
            tries: pick(&[1.0, 2.0, 4.0]) as usize,
            through_halo: pick(&[0.0, 0.0, 0.5, 1.0]),
            between_cliques: pick(&[0.0, 0.0, 0.8, 1.0, 1.0]),
            clique_weight: pick(&[0.0, 0.3, 1.0]),
            flow_width: pick(&[30.0, 150.0, 400.0]) as usize,
            coarsest_nodes: pick(&[300.0, 1000.0, 2500.0, 2500.0, 2500.0]) as usize,
            straighten: pick(&[0.0, 1.0]) > 0.0,
            sweeps: pick(&[0.0, 0.0, 4.0]) as usize,
            unordered_share: pick(&[0.15, 0.4, 0.9, 0.9]),
        }
    }

    /// The style with fewer tries, and without flows, as far as one separator is to cost only `budget`.
    pub(super) fn within(mut self, budget: u64, subproblem: &Subproblem, most_size: usize) -> Self {
        let per_size = (budget / subproblem.size().max(1) as u64) as usize;
        let flows = per_size / (FLOW_WORK * most_size).max(1);
        self.straighten &= per_size >= most_size;
        if flows == 0 {
            self.flow_width = 0;
        }
        let affordable = if most_size <= self.flow_width {
            flows
        } else {
            per_size / MULTILEVEL_WORK
        };
        self.tries = self.tries.min(affordable.max(1));
        self
    }

    /// A style that takes about one choice in three from a random one.
    pub fn varied(self, rng: &mut Rng) -> Self {
        let new = Self::random(rng);
        let mut either = || {
            if rng.chance(STYLE_MUTATION_CHANCE) {
                new
            } else {
                self
            }
        };
        Self {
            power: either().power,
            least_share: either().least_share,
            tries: either().tries,
            through_halo: either().through_halo,
            between_cliques: either().between_cliques,
            clique_weight: either().clique_weight,
            flow_width: either().flow_width,
            coarsest_nodes: either().coarsest_nodes,
            straighten: either().straighten,
            sweeps: either().sweeps,
            unordered_share: either().unordered_share,
        }
    }
}
