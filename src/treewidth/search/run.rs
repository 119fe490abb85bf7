//! The search loop, for one size of bitset.

use super::agenda::Agenda;
use super::closure::Moves;
use super::expand::Expander;
use super::store::{Step, Store};
use super::{Answer, Counts, Decision, Engine, FreeThreads, pool};
use crate::graph::bitset::Bits;
use crate::support::{Control, Stopped, parallel};
use crate::treewidth::effort::Effort;
use crate::treewidth::tunables::BLOCKS_PER_THREAD;

pub(super) struct Run<const W: usize> {
    decision: Decision<W>,
    store: Store<W>,
    agenda: Agenda,
    /// One per thread.
    expanders: Vec<Expander<W>>,
    /// The feasible components of the graph without its root, and their union.
    tops: Vec<u32>,
    covered: Bits<W>,
    solved: bool,
    blocks_counted: u64,
    unreported_work: u64,
}

impl<const W: usize> Run<W> {
    pub fn new(decision: Decision<W>, threads: usize) -> Self {
        let vertex_count = decision.graph.vertex_count();
        let mut run = Self {
            store: Store::new(&decision),
            agenda: Agenda::new(vertex_count, decision.bag_limit),
            expanders: (0..threads).map(|_| Expander::default()).collect(),
            tops: Vec::new(),
            covered: Bits::EMPTY,
            solved: vertex_count <= decision.bag_limit,
            blocks_counted: 0,
            unreported_work: 20 * vertex_count as u64,
            decision,
        };
        let mut leaves = Vec::new();
        for vertex in run.decision.graph.all - run.decision.root {
            let mut block = run.decision.graph.block_of(Bits::single(vertex));
            if block.boundary.len() < run.decision.bag_limit {
                run.decision.close(&mut block, Moves::Plain, None);
                leaves.extend(run.store.record(&block, Step::Pivot(vertex), &[]).ok());
            }
        }
        run.admit_seeds(&leaves);
        run
    }

    /// Seeds are partners at once, so that a block grown from one of them meets the others.
    fn admit_seeds(&mut self, ids: &[u32]) {
        for &id in ids {
            if let Some(closed) = self.admit(id, Moves::All) {
                self.store.offer_as_partner(closed);
            }
        }
    }

    /// Closes a newly recorded block, and puts the result on the agenda if that is new too.
    fn admit(&mut self, recorded: u32, moves: Moves) -> Option<u32> {
        let mut block = self.store.table.blocks[recorded as usize];
        if self.solved || block.inlet.meets(&self.covered) {
            return None;
        }
        debug_assert!(block.boundary.len() < self.decision.bag_limit);
        debug_assert!(!block.inlet.meets(&self.decision.root));
        self.unreported_work += 40;
        self.decision.close(&mut block, moves, None);
        let id = match block == self.store.table.blocks[recorded as usize] {
            true => recorded,
            false => self.store.record(&block, Step::Closure, &[recorded]).ok()?,
        };
        self.solved =
            (self.decision.graph.all - self.covered - block.inlet).len() <= self.decision.bag_limit;
        if self.solved || block.boundary.is_subset(&self.decision.root) {
            self.tops.push(id);
            self.covered |= block.inlet;
            return None;
        }
        self.agenda.add(id, block.inlet.len(), block.boundary.len());
        Some(id)
    }

    /// A unit of work here is a few operations on sets.
    fn report_work(&mut self, effort: &mut Effort) -> Result<(), Stopped> {
        effort.spend(std::mem::take(&mut self.unreported_work) as usize * (12 + W))
    }

    /// Takes the next blocks off the agenda. They become partners first, so they meet each other.
    fn next_batch(&mut self, batch: &mut Vec<u32>) {
        let parallel = self.expanders.len() > 1 && !self.agenda.is_opening();
        let size = if parallel {
            self.expanders.len() * BLOCKS_PER_THREAD
        } else {
            1
        };
        batch.clear();
        while batch.len() < size {
            let Some(id) = self.agenda.take() else { break };
            self.unreported_work += 30;
            self.store.offer_as_partner(id);
            batch.push(id);
        }
    }

    fn expand_batch(&mut self, batch: &[u32], free_threads: usize, control: &Control) {
        let (decision, store, threads) = (&self.decision, &self.store, self.expanders.len());
        if let [id] = batch {
            return self.expanders[0].expand_all(decision, store, &mut [*id].into_iter(), control);
        }
        let share = |thread: usize| batch.iter().copied().skip(thread).step_by(threads);
        parallel::share(
            free_threads.min(threads),
            &mut self.expanders,
            |job, expander| {
                expander.expand_all(decision, store, &mut share(job), control);
            },
        );
    }

    fn admit_found(&mut self) {
        for thread in 0..self.expanders.len() {
            for index in 0..self.expanders[thread].found.len() {
                let Expander {
                    found,
                    found_children,
                    ..
                } = &self.expanders[thread];
                let found = &found[index];
                if let Ok(id) = self.store.record(
                    &found.block,
                    Step::Pivot(found.pivot),
                    &found_children[found.children.clone()],
                ) {
                    self.admit(id, Moves::ThroughHoles);
                }
            }
            let expander = &mut self.expanders[thread];
            expander.found.clear();
            expander.found_children.clear();
            self.unreported_work += std::mem::take(&mut expander.work);
        }
    }
}

impl<const W: usize> Engine for Run<W> {
    fn add_pool(&mut self, orders: &mut dyn Iterator<Item = Vec<u32>>) {
        let mut pool = Vec::new();
        for order in orders {
            pool::add_bags(&self.decision.graph, &order, &mut pool);
        }
        pool.retain(|bag| bag.len() <= self.decision.bag_limit);
        pool.sort_unstable_by_key(|bag| bag.0);
        pool.dedup();
        let (new, work) = pool::record_feasible(&self.decision, &pool, &mut self.store);
        self.unreported_work += work;
        self.admit_seeds(&new);
    }

    fn advance(
        &mut self,
        threads: FreeThreads,
        budget: u64,
        effort: &mut Effort,
    ) -> Result<Answer, Stopped> {
        // Setting up and seeding do not come out of the budget.
        self.report_work(effort)?;
        let deadline = effort.spent.saturating_add(budget);
        let mut batch = Vec::new();
        loop {
            self.report_work(effort)?;
            if self.solved {
                return Ok(Answer::Yes(self.store.order(&self.decision, &self.tops)));
            }
            if effort.spent > deadline {
                return Ok(Answer::Undecided);
            }
            self.next_batch(&mut batch);
            if batch.is_empty() {
                return Ok(Answer::No);
            }
            self.expand_batch(&batch, threads(), effort.control);
            self.admit_found();
        }
    }

    fn take_counts(&mut self) -> Counts {
        let blocks = self.store.table.blocks.len() as u64;
        Counts {
            blocks: blocks - std::mem::replace(&mut self.blocks_counted, blocks),
            combinations: self
                .expanders
                .iter_mut()
                .map(|expander| std::mem::take(&mut expander.combinations))
                .sum(),
        }
    }
}
