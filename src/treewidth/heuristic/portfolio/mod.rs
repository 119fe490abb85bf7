//! The search on one connected graph, in rounds of growing work.
//!
//! The *incumbent* is the best order so far. A round constructs new orders, *screens* the best of each
//! family by a short annealing, and then runs local search on the best of those, the *candidate*, and
//! on the incumbent. Work goes to the families whose orders end up narrowest. Fresh starts matter
//! because local search seldom turns a sweep into a dissection, or back.

mod proof;
mod restarts;

use super::Objective;
use super::construct::{Constructor, Family, Request};
use super::local::{self, Operator};
use super::selection::OperatorSelection;
use super::subproblem::{Rated, Subproblem};
use super::tunables::{
    CANDIDATE_MARGIN, CANDIDATE_SHARE, CONSTRUCTION_SHARE, FAMILY_LAG_PENALTY, FAMILY_LEAST_WEIGHT,
    FIRST_ROUND_MOST_SIZE, FIRST_ROUND_PER_SIZE, INCUMBENT_SHARE, LONGEST_ROUND,
    ORDERS_PER_SCREENED, RESTART_SHARE, REWARD_MARGIN, ROUND_GROWTH, SCREENED_PER_FAMILY,
    SCREENING_MARGIN, SCREENING_SHARE, SHARED_DISSECTION_SIZE, STALLED_ROUNDS, near,
};
use crate::graph::Graph;
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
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

/// How a family of orders has done.
#[derive(Clone, Copy)]
struct FamilyRecord {
    /// The work that the family may still spend. One large order can leave a debt.
    credit: f64,
    /// Its least widths, as built and after screening.
    built: usize,
    screened: usize,
}

impl FamilyRecord {
    fn charge(&mut self, work: u64, width: usize) {
        self.credit -= work as f64;
        self.built = self.built.min(width);
    }
}

impl Portfolio {
    /// Starts from an order of a connected graph.
    pub fn new(graph: Graph, order: &[u32]) -> Self {
        Self::on(Arc::new(Subproblem::whole(graph)), order)
    }

    fn on(whole: Arc<Subproblem>, order: &[u32]) -> Self {
        let incumbent = Elimination::new(&whole.graph, order);
        let records = Family::ALL.map(|family| FamilyRecord {
            credit: family.first_credit(&whole),
            built: usize::MAX,
            screened: usize::MAX,
        });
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
            own.built = own.built.min(other.built);
            own.screened = own.screened.min(other.screened);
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

    /// Whether its first dissection takes long enough for threads to share it, and is not preceded by a proof.
    pub fn wants_shared_dissection(&self) -> bool {
        self.is_new && self.whole.size() >= SHARED_DISSECTION_SIZE && !self.is_provable()
    }

    /// Makes the first round's dissection on `threads`, before the rest of it.
    pub fn open_by_dissection(
        &mut self,
        threads: usize,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let (family, before) = (Family::Dissection, effort.spent);
        let rated = self.construct_one(family, threads, listener, effort)?;
        self.offer(
            &Elimination::new(&self.whole.graph, &rated.order),
            family.name(),
            listener,
        );
        self.records[family as usize].charge(effort.spent - before, rated.rank.0);
        Ok(())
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

    /// Anneals the new orders that have a chance, and gives the best if it comes near the incumbent.
    fn screen(
        &mut self,
        mut orders: Vec<(Family, Elimination)>,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<Option<Elimination>, Stopped> {
        let narrowest = self
            .records
            .iter()
            .map(|record| record.built)
            .min()
            .unwrap_or(0);
        orders.retain(|(_, tree)| tree.width <= near(narrowest, SCREENING_MARGIN));
        let budget = self.share(SCREENING_SHARE * self.selection.annealing_share())
            / orders.len().max(1) as u64;
        for (family, tree) in &mut orders {
            let (width, incumbent_width) = (tree.width, self.incumbent.width);
            self.apply(tree, Operator::Anneal, budget, listener, effort)?;
            self.selection.record(
                Operator::Anneal,
                0,
                reward(width, tree.width, incumbent_width),
            );
            let record = &mut self.records[*family as usize];
            record.screened = record.screened.min(tree.width);
        }
        let best = orders
            .into_iter()
            .map(|order| order.1)
            .min_by_key(Elimination::rank);
        let widest = near(self.incumbent.width, CANDIDATE_MARGIN);
        Ok(best.filter(|tree| tree.width <= widest && tree.order != self.incumbent.order))
    }

    /// A family's part of the construction: it falls with its lag behind the best family.
    fn weight(&self, family: Family) -> f64 {
        let weight = |own: &FamilyRecord| {
            let best = self
                .records
                .iter()
                .map(|other| other.screened)
                .min()
                .unwrap_or(0) as f64;
            let lag = if own.built == usize::MAX {
                0.0
            } else {
                own.screened.min(own.built) as f64 / best.max(1.0) - 1.0
            };
            (1.0 - FAMILY_LAG_PENALTY * lag).clamp(FAMILY_LEAST_WEIGHT, 1.0)
        };
        weight(&self.records[family as usize]) / self.records.iter().map(weight).sum::<f64>()
    }

    /// The best few orders that the family's credit pays for.
    fn construct(
        &mut self,
        family: Family,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<Vec<Elimination>, Stopped> {
        let weight = self.weight(family);
        self.records[family as usize].credit += weight * self.share(CONSTRUCTION_SHARE) as f64;
        let mut best: Vec<Elimination> = Vec::new();
        let mut count = 0usize;
        while self.records[family as usize].credit > 0.0 && !self.is_optimal() {
            let before = effort.spent;
            let rated = self.construct_one(family, 1, listener, effort)?;
            let place = best.partition_point(|tree| tree.width <= rated.rank.0);
            if place < SCREENED_PER_FAMILY {
                best.insert(place, Elimination::new(&self.whole.graph, &rated.order));
                self.offer(&best[place], family.name(), listener);
            }
            best.truncate(SCREENED_PER_FAMILY);
            count += 1;
            self.records[family as usize].charge(effort.spent - before, rated.rank.0);
        }
        best.truncate(
            ((weight * (SCREENED_PER_FAMILY + 1) as f64) as usize)
                .clamp(1, count.div_ceil(ORDERS_PER_SCREENED).max(1)),
        );
        Ok(best)
    }

    fn construct_one(
        &mut self,
        family: Family,
        threads: usize,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<Rated, Stopped> {
        let (whole, mut constructor) = (Arc::clone(&self.whole), self.constructor.clone());
        let request = Request {
            known: self.incumbent.width,
            budget: self.share(CONSTRUCTION_SHARE),
            is_whole: true,
            threads,
            listener: Some(&mut |order| {
                self.offer(
                    &Elimination::new(&whole.graph, order),
                    family.name(),
                    listener,
                )
            }),
        };
        let rated = constructor.construct(family, &whole, request, effort)?;
        self.constructor = constructor;
        Ok(rated)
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
