//! The exact solver's share of the rounds. It raises the lower bound, and may end the search.

use super::{Listener, Portfolio};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::exact;
use crate::treewidth::heuristic::tunables::{
    EARLY_PROOF_PER_SIZE, EARLY_PROOF_SIZE, LONGEST_PROOF, PROOF_GAP, PROOF_GROWTH, PROOF_RATIO,
    PROOF_SHARE, PROOF_START_PER_SIZE, PROOF_VERTICES, UNLIKELY_PROOF_SHARE,
};

impl Portfolio {
    /// For the first round. Safe separators often take a large, narrow graph apart, which no window can do.
    pub(super) fn try_early_proof(
        &mut self,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let size = self.whole.size();
        if self.proof_credit.is_none() || size < EARLY_PROOF_SIZE || !self.is_provable() {
            return Ok(());
        }
        self.prove(EARLY_PROOF_PER_SIZE * size as u64, listener, effort)
    }

    /// Whether a proof is within the exact solver's reach.
    pub(super) fn is_provable(&self) -> bool {
        self.incumbent.width as f64 <= PROOF_RATIO * self.lower as f64 + PROOF_GAP
            || self.whole.free <= PROOF_VERTICES
    }

    /// Saves a share of the round for the exact solver, and runs it once that pays for its start and gets further than its last call.
    pub(super) fn try_to_prove(
        &mut self,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let share = self.share(if self.is_provable() {
            PROOF_SHARE
        } else {
            UNLIKELY_PROOF_SHARE
        });
        let Some(credit) = self.proof_credit.map(|credit| credit + share) else {
            return Ok(());
        };
        self.proof_credit = Some(credit);
        let start = PROOF_START_PER_SIZE * self.whole.size() as u64;
        if self.is_optimal() || credit < start.max((PROOF_GROWTH * self.last_proof as f64) as u64) {
            return Ok(());
        }
        self.proof_credit = Some(0);
        effort.spent += start;
        self.prove(credit, listener, effort)
    }

    fn prove(
        &mut self,
        budget: u64,
        listener: &mut Listener,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let budget = budget.min(LONGEST_PROOF);
        self.last_proof = budget;
        let settings = exact::Settings {
            seed: effort.rng.next_u64(),
            budget,
            ..Default::default()
        };
        let solution = exact::run(&self.whole.graph, &settings, effort.control, &mut |_| {});
        effort.spent += budget;
        assert!(
            solution.lower <= self.incumbent.width,
            "a lower bound exceeds a known width"
        );
        self.raise_lower(solution.lower);
        self.offer(
            &Elimination::new(&self.whole.graph, &solution.order),
            "exact solver",
            listener,
        );
        effort.control.check()
    }
}
