//! Hands out the rounds of the searches for the cost, and takes in their results.

use super::component::ComponentSearch;
use super::lineage::Lineage;
use super::weights::TOLERANCE;
use super::{Cheaper, CostSearch};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::rounds::{Round, Search};

/// One or two searches, which share the work evenly.
pub(super) struct CostSearches<'a> {
    pub searches: Vec<CostSearch<'a>>,
    pub growth: f64,
    pub report: &'a mut dyn FnMut(Cheaper),
}

/// One round on one component of one search.
pub(super) struct CostRound {
    place: (usize, usize),
    search: ComponentSearch,
}

/// The work that a round has spent since its last news, and a cheaper order of its component if it has one.
pub(super) struct CostNews {
    place: (usize, usize),
    work: u64,
    cheaper: Option<(Vec<u32>, f64)>,
    technique: &'static str,
}

impl Search for CostSearches<'_> {
    type Round = CostRound;

    fn next_round(
        &mut self,
        running: usize,
        effort: &mut Effort,
    ) -> Result<Option<CostRound>, Stopped> {
        loop {
            let open = (0..self.searches.len()).filter(|&index| !self.searches[index].is_finished);
            let Some(index) = open.min_by_key(|&index| self.searches[index].best.spent) else {
                return Ok(None);
            };
            let search = &mut self.searches[index];
            if let Some((component, copy)) = search.fork(self.growth) {
                return Ok(Some(CostRound {
                    place: (index, component),
                    search: copy,
                }));
            }
            // A new reduction replaces the components, so none may be out.
            if running > 0 {
                return Ok(None);
            }
            search.reduce_or_finish(self.report, effort)?;
        }
    }

    fn hear(&mut self, news: CostNews) {
        let search = &mut self.searches[news.place.0];
        if let Some((order, cost)) = news.cheaper {
            search.take_order(news.place.1, &order, cost, news.technique);
        }
        search.best.spent += news.work;
        search.best.publish_if_due(self.report);
    }

    fn take_back(&mut self, round: CostRound) {
        let search = &mut self.searches[round.place.0];
        search.join(round.place.1, round.search);
        search.best.publish_if_due(self.report);
    }

    fn is_done(&self) -> bool {
        self.searches.iter().all(|search| search.is_finished)
    }
}

impl Round for CostRound {
    type News = CostNews;

    fn work(&self) -> u64 {
        self.search.round_work()
    }

    fn run(&mut self, tell: &mut dyn FnMut(CostNews), effort: &mut Effort) {
        let (mut told_cost, mut told_spent) = (self.search.best().cost, effort.spent);
        let mut listener = |lineage: &Lineage, technique, spent: u64| {
            let is_cheaper = lineage.cost < told_cost - TOLERANCE;
            tell(CostNews {
                place: self.place,
                work: spent - std::mem::replace(&mut told_spent, spent),
                cheaper: is_cheaper.then(|| (lineage.tree.order.clone(), lineage.cost)),
                technique,
            });
            if is_cheaper {
                told_cost = lineage.cost;
            }
        };
        self.search.run_round(&mut listener, effort).ok();
        listener(self.search.best(), "annealing", effort.spent);
    }
}
