//! What the searches on a piece share: the settings, the work counter and the statistics.

use super::Settings;
use crate::graph::Graph;
use crate::support::{Control, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::search::{Answer, Search};
use crate::treewidth::technique::{Statistics, Technique};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) struct Context<'a> {
    pub settings: &'a Settings,
    pub effort: Effort<'a>,
    pub statistics: Statistics,
    /// The threads that work at the side just now. No result may depend on it.
    pub busy_threads: Arc<AtomicUsize>,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, seed: u64, control: &'a Control) -> Self {
        Self {
            settings,
            effort: Effort::new(seed, control),
            statistics: Statistics::default(),
            busy_threads: Arc::default(),
        }
    }

    pub fn uses(&self, technique: Technique) -> bool {
        self.settings.techniques.has(technique)
    }

    /// The length of a turn or a wait that is usually `work`.
    pub fn turn(&self, work: u64) -> u64 {
        work.div_ceil(self.settings.haste)
    }

    /// Tells how many threads are free at the time of its call. The calling one always is.
    pub fn free_threads(&self) -> impl Fn() -> usize + Sync + use<> {
        let (threads, busy) = (self.settings.threads, Arc::clone(&self.busy_threads));
        move || threads - busy.load(Relaxed)
    }

    pub fn start(
        &mut self,
        graph: &Graph,
        width: usize,
        focus: &[u32],
        orders: &[Vec<u32>],
    ) -> Search {
        self.statistics.searches += 1;
        let mut search = Search::new(graph, width, focus, self.settings.threads);
        self.seed(&mut search, orders);
        search
    }

    /// Pools the bags of some good orders for a search.
    pub fn seed(&mut self, search: &mut Search, orders: &[Vec<u32>]) {
        if self.uses(Technique::Pool) && !orders.is_empty() {
            self.statistics.count(Technique::Pool, 1);
            search.add_pool(orders);
        }
    }

    /// Works on a search until the work counter passes `deadline`.
    pub fn advance(&mut self, search: &mut Search, deadline: u64) -> Result<Answer, Stopped> {
        let budget = deadline.saturating_sub(self.effort.spent);
        let answer = search.advance_on(&self.free_threads(), budget, &mut self.effort);
        self.count(search);
        answer
    }

    pub fn count(&mut self, search: &mut Search) {
        let counts = search.take_counts();
        self.statistics.blocks += counts.blocks;
        self.statistics.combinations += counts.combinations;
    }
}

/// Three orders of a graph from an order of its contraction by `merges`: each vertex that went
/// returns just before its target, just after it, or first of all.
pub(super) fn lifts(order: &[u32], merges: &[(u32, u32)]) -> [Vec<u32>; 3] {
    [Some(0), Some(1), None].map(|offset| {
        let mut lifted = order.to_vec();
        for &(vertex, target) in merges.iter().rev() {
            let beside_target = offset.and_then(|offset| {
                Some(lifted.iter().position(|&other| other == target)? + offset)
            });
            lifted.insert(beside_target.unwrap_or(0), vertex);
        }
        lifted
    })
}
