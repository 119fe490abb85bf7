//! Lowers the upper bound of a piece, with a share of the work that follows what pays.
//!
//! The *descent* asks the exact search for one less than the best width so far. Once a piece has proved hard,
//! the search of `tw-heuristic` joins it, and its orders seed the descent. All that the two need is kept
//! here, so that they can run on a thread of their own.

use super::context::Context;
use super::pieces::Improvement;
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::heuristic::Portfolio;
use crate::treewidth::search::{Answer, Search};
use crate::treewidth::technique::Technique;
use crate::treewidth::tunables::{
    DESCENT_IDLE_SHARE, DESCENT_SHARE, HEURISTIC_AFTER, HEURISTIC_IDLE_SHARE,
    HEURISTIC_LEADING_SHARE, HEURISTIC_LONG_IDLE, HEURISTIC_SHARE, LASTING_GAP, LASTING_GAP_AFTER,
    UPPER_TURN, WIDE_GAP_RATIO,
};
use std::sync::Arc;

/// The work that the searches from below have done.
#[derive(Clone, Copy, Default)]
pub(super) struct Earnings {
    pub all: u64,
    /// The part of it that the uncontraction spent on other questions than the descent's.
    pub for_descent: u64,
    /// The part of it that the uncontraction spent with the recursion.
    pub recursive: u64,
}

pub(super) struct FromAbove {
    pub graph: Arc<Graph>,
    /// The best order so far, and its width.
    order: Vec<u32>,
    width: usize,
    /// The width that is good enough.
    target: usize,
    descent: Option<Search>,
    portfolio: Option<Portfolio>,
    /// What each may still spend. A turn can overrun, and then the debt is carried over.
    descent_credit: f64,
    heuristic_credit: f64,
    earned: u64,
    /// The heuristic's work, in all and up to the last round that narrowed the piece.
    heuristic_work: u64,
    heuristic_work_at_gain: u64,
}

impl FromAbove {
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: Arc::new(graph.clone()),
            order: Vec::new(),
            width: usize::MAX,
            target: 0,
            descent: None,
            portfolio: None,
            descent_credit: 0.0,
            heuristic_credit: 0.0,
            earned: 0,
            heuristic_work: 0,
            heuristic_work_at_gain: 0,
        }
    }

    /// Takes in the piece's best order, of `width`, and a share of the work from below.
    pub fn catch_up(
        &mut self,
        order: &[u32],
        width: usize,
        target: usize,
        earnings: Earnings,
        context: &Context,
    ) {
        if width < self.width {
            self.take(order.to_vec(), width);
        }
        self.target = target;
        self.earned += earnings.all;
        let share = if self.heuristic_work > 0 {
            DESCENT_IDLE_SHARE
        } else {
            DESCENT_SHARE
        };
        self.descent_credit += share * earnings.for_descent as f64;
        if self.earned > context.turn(HEURISTIC_AFTER) && context.uses(Technique::Heuristic) {
            self.heuristic_credit += self.heuristic_share(context) * earnings.all as f64;
            let start = || Portfolio::new(Graph::clone(&self.graph), &self.order).without_proofs();
            self.portfolio.get_or_insert_with(start).raise_lower(target);
        }
    }

    /// Across a wide gap the bounds will not meet, and the decomposition is all that a user gets.
    fn heuristic_share(&self, context: &Context) -> f64 {
        if self.width >= self.target + LASTING_GAP && self.earned > context.turn(LASTING_GAP_AFTER)
        {
            HEURISTIC_LEADING_SHARE
        } else if self.width as f64 >= WIDE_GAP_RATIO * self.target as f64
            || self.heuristic_work < HEURISTIC_LONG_IDLE * self.heuristic_work_at_gain
        {
            HEURISTIC_SHARE
        } else {
            HEURISTIC_IDLE_SHARE
        }
    }

    fn take(&mut self, order: Vec<u32>, width: usize) {
        (self.order, self.width, self.descent) = (order, width, None);
    }

    /// The work of the heuristic's next round, if its credit covers half of that.
    fn due_round(&self) -> Option<u64> {
        let work = self.portfolio.as_ref()?.round_work();
        (2.0 * self.heuristic_credit >= work as f64).then_some(work)
    }

    /// About the work that [`advance`](Self::advance) would do now.
    pub fn due_work(&self) -> u64 {
        self.due_round().unwrap_or(0) + self.descent_credit.ceil() as u64
    }

    /// Spends its credit. It tells `listener` of each better bound, and of what found it.
    pub fn advance(
        &mut self,
        context: &mut Context,
        listener: &mut dyn FnMut(Improvement, &'static str),
    ) -> Result<(), Stopped> {
        if self.due_round().is_some() {
            self.run_round(context, listener)?;
        }
        while self.descent_credit > 0.0 && self.target < self.width {
            let (before, width) = (context.effort.spent, self.width - 1);
            let start =
                || context.start(&self.graph, width, &[], std::slice::from_ref(&self.order));
            let search = self.descent.get_or_insert_with(start);
            let answer = context.advance(search, before + context.turn(UPPER_TURN))?;
            self.descent_credit -= (context.effort.spent - before) as f64;
            if let Answer::Yes(order) = &answer {
                // A success earns another turn.
                self.take(order.clone(), Elimination::new(&self.graph, order).width);
                self.descent_credit = self.descent_credit.max(1.0);
            } else if answer == Answer::No {
                self.target = self.width;
            }
            if let Some(improvement) = Improvement::from_answer(answer, &self.graph, width) {
                listener(improvement, "descent");
            }
        }
        Ok(())
    }

    fn run_round(
        &mut self,
        context: &mut Context,
        listener: &mut dyn FnMut(Improvement, &'static str),
    ) -> Result<(), Stopped> {
        let portfolio = self.portfolio.as_mut().expect("a round is due");
        if self.width < portfolio.best().width {
            portfolio.adopt(&self.order);
        }
        let before = context.effort.spent;
        let mut hear =
            |tree: &Elimination, _| listener(Improvement::Upper(tree.order.clone()), "heuristic");
        portfolio.run_round(&mut hear, &mut context.effort)?;
        self.heuristic_work += context.effort.spent - before;
        self.heuristic_credit -= (context.effort.spent - before) as f64;
        let (order, width) = (portfolio.best().order.clone(), portfolio.best().width);
        if width < self.width {
            context.statistics.count(Technique::Heuristic, 1);
            self.heuristic_work_at_gain = self.heuristic_work;
            self.take(order, width);
        } else if let Some(descent) = &mut self.descent {
            context.seed(descent, &[order]);
        }
        Ok(())
    }
}
