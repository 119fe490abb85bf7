//! The new orders of a round: how the families share the construction, and which orders are screened.

use super::{Listener, Portfolio, reward};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::heuristic::construct::{Family, Request};
use crate::treewidth::heuristic::local::Operator;
use crate::treewidth::heuristic::subproblem::{Rated, Subproblem};
use crate::treewidth::heuristic::tunables::{
    CANDIDATE_MARGIN, CONSTRUCTION_SHARE, FAMILY_LAG_PENALTY, FAMILY_LEAST_WEIGHT,
    ORDERS_PER_SCREENED, SCREENED_PER_FAMILY, SCREENING_MARGIN, SCREENING_SHARE,
    SHARED_DISSECTION_SIZE, near,
};
use std::sync::Arc;

/// How a family of orders has done.
#[derive(Clone, Copy)]
pub(super) struct FamilyRecord {
    /// The work that the family may still spend. One large order can leave a debt.
    credit: f64,
    /// Its least widths, as built and after screening.
    built: usize,
    screened: usize,
}

impl FamilyRecord {
    pub fn new(family: Family, whole: &Subproblem) -> Self {
        Self {
            credit: family.first_credit(whole),
            built: usize::MAX,
            screened: usize::MAX,
        }
    }

    /// Takes the least widths of another copy of the search.
    pub fn learn(&mut self, other: Self) {
        self.built = self.built.min(other.built);
        self.screened = self.screened.min(other.screened);
    }

    fn charge(&mut self, work: u64, width: usize) {
        self.credit -= work as f64;
        self.built = self.built.min(width);
    }
}

impl Portfolio {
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

    /// Anneals the new orders that have a chance, and gives the best if it comes near the incumbent.
    pub(super) fn screen(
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
    pub(super) fn construct(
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

    /// A new order. A dissection also offers its early ones.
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
}
