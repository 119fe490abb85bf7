//! Fresh searches beside one that has stalled.
//!
//! A search favours the styles that paid early, and its candidates get far less local search than its
//! incumbent had. A search that starts from nothing has neither handicap.

use super::{Listener, Portfolio};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::quotient::{self, Score};
use crate::treewidth::heuristic::tunables::RESTART_PATIENCE;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(super) struct Restarts {
    current: Option<Box<Portfolio>>,
    /// What they may still spend. A round can overrun, and then the debt is carried over.
    credit: f64,
}

impl Portfolio {
    /// Runs rounds of a fresh search, and starts another whenever that has stalled in its turn.
    pub(super) fn restart(
        &mut self,
        budget: u64,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        self.restarts.credit += budget as f64;
        while self.restarts.credit > 0.0 && !self.is_optimal() {
            let before = effort.spent;
            let mut fresh = match self.restarts.current.take() {
                Some(fresh) if fresh.idle_rounds < RESTART_PATIENCE => fresh,
                _ => {
                    let order = quotient::order(&self.whole, Score::Degree, effort)?;
                    Box::new(
                        Self::on(Arc::clone(&self.whole), &order)
                            .without_proofs()
                            .serving(self.objective),
                    )
                }
            };
            fresh.raise_lower(self.lower);
            fresh.run_round(
                &mut |tree, technique| self.offer(tree, technique, listener),
                effort,
            )?;
            debug_assert!(fresh.restarts.current.is_none(), "restarts do not nest");
            self.offer(&fresh.incumbent, "restart", listener);
            self.restarts.current = Some(fresh);
            self.restarts.credit -= (effort.spent - before).max(1) as f64;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treewidth::elimination::Elimination;
    use crate::treewidth::generate;
    use crate::treewidth::heuristic::tests::RUNNING;
    use crate::treewidth::heuristic::tunables::STALLED_ROUNDS;
    use crate::treewidth::testing::width_of;

    #[test]
    fn a_restart_hands_over_its_gains_and_begins_once_a_search_has_stalled() {
        let (graph, effort) = (generate::grid(5, 9), &mut Effort::new(0, &RUNNING));
        let by_sevens = Vec::from_iter((0..45).map(|place| 7 * place % 45));
        let mut portfolio = Portfolio::new(graph.clone(), &by_sevens).without_proofs();
        let mut widths = vec![portfolio.best().width];
        let mut listener = |tree: &Elimination, _| widths.push(width_of(&graph, &tree.order));
        portfolio.restart(3_000_000, &mut listener, effort).unwrap();
        assert!(widths.len() > 1 && widths.is_sorted_by(|a, b| a > b));
        assert_eq!((widths.last(), portfolio.best().width), (Some(&5), 5));

        let mut stalling = Portfolio::new(graph, &portfolio.best().order).without_proofs();
        for _ in 0..=STALLED_ROUNDS {
            assert!(stalling.restarts.current.is_none());
            stalling
                .run_round(&mut |_, _| panic!("5 is least"), effort)
                .unwrap();
        }
        assert!(stalling.restarts.current.is_some());
    }
}
