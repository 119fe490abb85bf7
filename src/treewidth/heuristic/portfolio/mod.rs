//! The search on one connected graph, in rounds of growing work.
//!
//! The *incumbent* is the best order so far. A round constructs new orders, *screens* the best of each
//! family by a short annealing, and then runs local search on the best of those, the *candidate*, and
//! on the incumbent. Work goes to the families whose orders end up narrowest. Fresh starts matter
//! because local search seldom turns a sweep into a dissection, or back.

mod families;
mod proof;
mod restarts;

use super::Objective;
use super::construct::{Constructor, Family};
use super::local::{self, Operator};
use super::selection::OperatorSelection;
use super::subproblem::Subproblem;
use super::tunables::{
    CANDIDATE_SHARE, FIRST_ROUND_MOST_SIZE, FIRST_ROUND_PER_SIZE, INCUMBENT_SHARE, LONGEST_ROUND,
    RESTART_SHARE, REWARD_MARGIN, ROUND_GROWTH, STALLED_ROUNDS, near,
};
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use families::FamilyRecord;
use restarts::Restarts;
use std::sync::Arc;

/// Hears of each narrower tree and of the technique that found it.
pub type Listener<'a> = dyn FnMut(&Elimination, &'static str) + 'a;

#[derive(Clone)]
pub struct Portfolio {
    whole: Arc<Subproblem>,
    /// What its orders are for. It minimises the width in either case.
    objective: Objective,
    incumbent: Elimination,
    /// A lower bound on the width of the graph that this one is a component of.
    lower: usize,
    /// The work of the next round.
    round: u64,
    constructor: Constructor,
    selection: OperatorSelection,
    /// The work saved up for the exact solver, if it takes part.
    proof_credit: Option<u64>,
    /// The work of its last call.
    last_proof: u64,
    records: [FamilyRecord; 3],
    /// Whether no round has begun.
    is_new: bool,
    /// The part of this round's share for the incumbent that its opening has had.
    opening_share: f64,
    /// The rounds since the incumbent became narrower.
    idle_rounds: u32,
    restarts: Restarts,
}

impl Portfolio {
    /// Starts from an order of a connected graph.
    pub fn new(graph: Graph, order: &[u32]) -> Self {
        Self::on(Arc::new(Subproblem::whole(graph)), order)
    }

    fn on(whole: Arc<Subproblem>, order: &[u32]) -> Self {
        let incumbent = Elimination::new(&whole.graph, order);
        let records = Family::ALL.map(|family| FamilyRecord::new(family, &whole));
        let round = FIRST_ROUND_PER_SIZE * whole.size().min(FIRST_ROUND_MOST_SIZE) as u64;
        Self {
            whole,
            idle_rounds: 0,
            restarts: Restarts::default(),
            incumbent,
            lower: 0,
            round,
            constructor: Constructor::default(),
            selection: OperatorSelection::default(),
            objective: Objective::Width,
            proof_credit: Some(0),
            last_proof: 0,
            records,
            is_new: true,
            opening_share: 0.0,
        }
    }

    /// The same search without calls of the exact solver on the whole graph.
    pub fn without_proofs(self) -> Self {
        Self {
            proof_credit: None,
            ..self
        }
    }

    pub fn serving(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    pub fn best(&self) -> &Elimination {
        &self.incumbent
    }

    pub fn lower(&self) -> usize {
        self.lower
    }

    /// Tells the search that this width is good enough.
    pub fn raise_lower(&mut self, lower: usize) {
        self.lower = self.lower.max(lower);
    }

    /// Takes an order that was found elsewhere, if it is no worse than the incumbent.
    pub fn adopt(&mut self, order: &[u32]) {
        self.offer(
            &Elimination::new(&self.whole.graph, order),
            "",
            &mut |_, _| {},
        );
    }

    /// About the work of the next round.
    pub fn round_work(&self) -> u64 {
        self.round
    }

    /// A copy to run the next round on. The round after it is longer by the factor `growth`.
    pub fn fork(&mut self, growth: f64) -> Self {
        let copy = self.clone();
        self.is_new = false;
        self.round = self.share(growth).min(LONGEST_ROUND);
        copy
    }

    /// Goes on from a copy that has run its round, and keeps the gains of other copies.
    pub fn join(&mut self, copy: Self) {
        let other = std::mem::replace(self, copy);
        self.round = other.round;
        self.raise_lower(other.lower);
        for (own, other) in self.records.iter_mut().zip(other.records) {
            own.learn(other);
        }
        if other.incumbent.rank() < self.incumbent.rank() {
            self.incumbent = other.incumbent;
        }
    }

    fn is_optimal(&self) -> bool {
        self.incumbent.width <= self.lower
    }

    fn share(&self, share: f64) -> u64 {
        (self.round as f64 * share) as u64
    }

    /// Spends up to `share` of the round on the incumbent, before the rest of it.
    pub fn open_round(&mut self, share: f64, effort: &mut Effort) -> Result<(), Stopped> {
        self.opening_share = share.min(INCUMBENT_SHARE);
        let budget = self.share(self.opening_share);
        self.local_search(&mut self.incumbent.clone(), budget, &mut |_, _| {}, effort)
    }

    /// When stopped, it keeps what the round has gained.
    pub fn run_round(
        &mut self,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        if std::mem::take(&mut self.is_new) {
            self.try_early_proof(listener, effort)?;
        }
        let round = self.round;
        self.idle_rounds += 1;
        if self.idle_rounds > STALLED_ROUNDS {
            let budget = self.share(RESTART_SHARE);
            self.round -= budget;
            self.restart(budget, listener, effort)?;
        }
        let mut orders = Vec::new();
        for family in Family::BY_PROMISE {
            orders.extend(
                self.construct(family, listener, effort)?
                    .into_iter()
                    .map(|tree| (family, tree)),
            );
        }
        if let Some(mut candidate) = self.screen(orders, listener, effort)? {
            self.local_search(
                &mut candidate,
                self.share(CANDIDATE_SHARE),
                listener,
                effort,
            )?;
        }
        let share = INCUMBENT_SHARE - std::mem::take(&mut self.opening_share);
        self.local_search(
            &mut self.incumbent.clone(),
            self.share(share),
            listener,
            effort,
        )?;
        self.round = round;
        self.try_to_prove(listener, effort)?;
        self.selection.age();
        self.round = self.share(ROUND_GROWTH).min(LONGEST_ROUND);
        Ok(())
    }

    /// Spends the budget on operators, chosen by what each has gained lately.
    fn local_search(
        &mut self,
        tree: &mut Elimination,
        budget: u64,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let deadline = effort.spent + budget;
        while effort.spent < deadline && !self.is_optimal() {
            let operator = self.selection.next(tree.width, &mut effort.rng);
            let (before, width, incumbent_width) = (effort.spent, tree.width, self.incumbent.width);
            self.apply(
                tree,
                operator,
                (budget as f64 * operator.share()) as u64,
                listener,
                effort,
            )?;
            self.selection.record(
                operator,
                effort.spent - before,
                reward(width, tree.width, incumbent_width),
            );
        }
        Ok(())
    }

    fn apply(
        &mut self,
        tree: &mut Elimination,
        operator: Operator,
        budget: u64,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        if !self.is_optimal() {
            local::improve(
                &self.whole,
                tree,
                operator,
                self.objective,
                budget,
                &mut self.constructor,
                effort,
            )?;
            self.offer(tree, operator.name(), listener);
        }
        Ok(())
    }

    fn offer(&mut self, tree: &Elimination, technique: &'static str, listener: &mut Listener) {
        debug_assert_eq!(tree.order.len(), self.whole.free);
        if tree.width < self.incumbent.width {
            self.idle_rounds = 0;
            listener(tree, technique);
        }
        if tree.width <= self.incumbent.width && tree.rank() <= self.incumbent.rank() {
            self.incumbent.clone_from(tree);
        }
    }
}

/// How far an operator narrowed a tree. Only widths near the incumbent's count: it is easy to mend a bad one.
fn reward(before: usize, after: usize, incumbent: usize) -> f64 {
    let widest = near(incumbent, REWARD_MARGIN);
    before.min(widest).saturating_sub(after) as f64 / (widest - incumbent) as f64
}
