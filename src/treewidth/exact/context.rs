//! What the searches on a piece share: the options, the work counter and the statistics.

use super::Options;
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::search::{Answer, Search};
use crate::treewidth::technique::{Statistics, Technique};

pub(super) struct Context<'a> {
    pub options: &'a Options,
    pub effort: Effort<'a>,
    pub statistics: Statistics,
}

impl Context<'_> {
    pub fn uses(&self, technique: Technique) -> bool {
        self.options.techniques.has(technique)
    }

    pub fn start(&mut self, graph: &Graph, width: usize, focus: &[u32], pool: &[Vec<u32>]) -> Search {
        self.statistics.searches += 1;
        let mut search = Search::new(graph, width, focus, self.options.threads);
        if self.uses(Technique::Pool) && !pool.is_empty() {
            self.statistics.count(Technique::Pool, 1);
            search.add_pool(pool);
        }
        search
    }

    /// Works on a search until the work counter passes `deadline`.
    pub fn advance(&mut self, search: &mut Search, deadline: u64) -> Result<Answer, Stopped> {
        let answer = search.advance(deadline.saturating_sub(self.effort.spent), &mut self.effort);
        let counts = search.take_counts();
        self.statistics.ptds += counts.blocks;
        self.statistics.ptdurs += counts.combinations;
        answer
    }
}
