//! The search for closed blocks that keeps one block of each orbit under a group of automorphisms.
//!
//! The root is invariant and the vertices of an orbit weigh the same, so images of closed feasible blocks
//! are closed and feasible. Blocks are expanded by rising size, each as the largest child. Its siblings
//! are then no larger, so all their orbits are known, and a set is a sibling if its canonical form is stored.

use super::closure::Moves;
use super::expand::Expander;
use super::siblings::Siblings;
use super::{Answer, Counts, Decision, Engine, FreeThreads};
use crate::graph::bitset::Bits;
use crate::support::hash::fingerprint;
use crate::support::permutation::inverse;
use crate::support::{Control, Stopped, parallel};
use crate::treewidth::block::{Block, BlockTable};
use crate::treewidth::effort::Effort;
use crate::treewidth::symmetry::{CanonicalForms, Scratch, compose};
use crate::treewidth::tunables::{
    CHOICES_DIVISOR_WITHOUT_SYMMETRY, MOST_CHOICES, ORBIT_BATCH_WORK, REMEMBERED_SIBLINGS,
};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A pivot with its children. Its closure is an image of the block that it is kept for.
#[derive(Clone, Copy)]
struct Origin<const W: usize> {
    inlet: Bits<W>,
    pivot: u32,
}

/// What the threads share.
struct Known<const W: usize> {
    decision: Decision<W>,
    forms: CanonicalForms,
    /// The canonical forms of the closed feasible blocks.
    table: BlockTable<W>,
    combinations: u64,
    /// Whether some block was too much work. Nothing that is known can be trusted from then on.
    gave_up: AtomicBool,
}

/// A set that was looked up, its place in the table if it has one, and the work for its form.
#[derive(Clone, Copy, Default)]
struct Remembered<const W: usize> {
    set: Bits<W>,
    id: Option<u32>,
    work: u32,
}

#[derive(Default)]
struct Worker<const W: usize> {
    expander: Expander<W>,
    siblings: Siblings<W>,
    scratch: Scratch<W>,
    /// By the hash of the set.
    remembered: Vec<Remembered<W>>,
    /// The forms that the table lacked, each after the job that found it.
    found: Vec<(usize, Bits<W>, Origin<W>)>,
    work: u64,
}

pub(super) struct OrbitRun<const W: usize> {
    known: Known<W>,
    origins: Vec<Origin<W>>,
    /// By size: the blocks that are still to be expanded. None is smaller than `size`.
    waiting: Vec<Vec<u32>>,
    size: usize,
    /// The blocks of the next batch, which follows the work of the last.
    batch_size: usize,
    workers: Vec<Worker<W>>,
    /// A block that leaves no more than one bag.
    top: Option<Bits<W>>,
    counts: Counts,
}

impl<const W: usize> OrbitRun<W> {
    /// The graph without the root is connected.
    pub fn new(decision: Decision<W>, forms: CanonicalForms, threads: usize) -> Self {
        let vertex_count = decision.graph.vertex_count();
        let worker = || Worker {
            remembered: vec![Remembered::default(); REMEMBERED_SIBLINGS],
            ..Worker::default()
        };
        let mut run = Self {
            top: (vertex_count <= decision.bag_limit).then_some(Bits::EMPTY),
            known: Known {
                decision,
                forms,
                table: BlockTable::new(),
                combinations: 0,
                gave_up: AtomicBool::new(false),
            },
            origins: Vec::new(),
            waiting: vec![Vec::new(); vertex_count + 1],
            size: 0,
            batch_size: 1,
            workers: std::iter::repeat_with(worker).take(threads).collect(),
            counts: Counts::default(),
        };
        let decision = &run.known.decision;
        for pivot in decision.graph.all - decision.root {
            let inlet = Bits::single(pivot);
            let mut block = decision.graph.block_of(inlet);
            if block.boundary.len() < decision.bag_limit {
                decision.close(&mut block, Moves::All, None);
                run.workers[0].keep_if_new(&run.known, 0, block.inlet, Origin { inlet, pivot });
            }
        }
        run.admit_found();
        run
    }

    /// Stores what the workers found, in an order that does not depend on which of them found it.
    fn admit_found(&mut self) {
        let mut found = std::mem::take(&mut self.workers[0].found);
        for worker in &mut self.workers[1..] {
            found.append(&mut worker.found);
        }
        found.sort_by_key(|entry| entry.0);
        let Known {
            decision, table, ..
        } = &mut self.known;
        for (_, form, origin) in found.drain(..) {
            if table.find(&form).is_some() {
                continue;
            }
            let id = table
                .insert(&decision.graph.block_of(form))
                .expect("the form is new");
            assert!(
                form.len() > self.size,
                "a block is larger than its children"
            );
            self.origins.push(origin);
            self.waiting[form.len()].push(id);
            self.counts.blocks += 1;
            if (decision.graph.all - form).len() <= decision.bag_limit {
                self.top.get_or_insert(form);
            }
        }
        self.workers[0].found = found;
    }

    /// An elimination order of the whole graph that starts with the block `top`.
    fn order(&mut self, top: Bits<W>) -> Vec<u32> {
        let (
            Known {
                decision,
                forms,
                table,
                ..
            },
            scratch,
        ) = (&self.known, &mut self.workers[0].scratch);
        let graph = &decision.graph;
        let mut reversed = Vec::from_iter(graph.all - top);
        let (mut pending, mut children) = (vec![top], Vec::new());
        while let Some(set) = pending.pop().filter(|set| !set.is_empty()) {
            let id = table
                .find(&forms.of(graph, set, scratch))
                .expect("children are stored");
            let origin = self.origins[id as usize];
            let (mut closed, mut steps) = (graph.block_of(origin.inlet), vec![origin.pivot]);
            decision.close(&mut closed, Moves::All, Some(&mut steps));
            let to_form = forms.element(graph, closed.inlet, scratch);
            let to_set = compose(&to_form, &inverse(&forms.element(graph, set, scratch)));
            reversed.extend(steps.iter().rev().map(|&vertex| to_set[vertex as usize]));
            let below = origin.inlet.without(origin.pivot).into_iter();
            graph.components(
                below.map(|vertex| to_set[vertex as usize]).collect(),
                &mut children,
            );
            pending.extend(children.iter().map(|child| child.inlet));
        }
        reversed.reverse();
        reversed
    }
}

impl<const W: usize> Worker<W> {
    fn expand(
        &mut self,
        known: &Known<W>,
        job: usize,
        id: u32,
        control: &Control,
    ) -> Result<(), Stopped> {
        control.check()?;
        if known.gave_up.load(Relaxed) {
            return Ok(());
        }
        let (decision, block) = (&known.decision, known.table.blocks[id as usize]);
        let mut most = MOST_CHOICES.max(known.combinations);
        if known.forms.is_trivial() {
            most /= CHOICES_DIVISOR_WITHOUT_SYMMETRY;
        }
        let Some(work) = self.siblings.find(decision, &block, most) else {
            known.gave_up.store(true, Relaxed);
            return Ok(());
        };
        self.work += 10 + work / 2;
        let mut sets = std::mem::take(&mut self.siblings.sets);
        // Of two children of one size, the later is expanded with the earlier as its sibling.
        sets.retain(|set| {
            self.look_up(known, set)
                .is_some_and(|other| set.inlet.len() < block.inlet.len() || other <= id)
        });
        if !self
            .expander
            .expand_among(decision, &known.table, id, &sets, most)
        {
            known.gave_up.store(true, Relaxed);
            self.expander.found.clear();
        }
        for index in 0..self.expander.found.len() {
            if index % 1024 == 1023 {
                control.check()?;
            }
            let found = &self.expander.found[index];
            let (mut closed, pivot, mut inlet) =
                (found.block, found.pivot, block.inlet.with(found.pivot));
            for &child in &self.expander.found_children[found.children.clone()][1..] {
                inlet |= sets[child as usize].inlet;
            }
            decision.close(&mut closed, Moves::ThroughHoles, None);
            self.keep_if_new(known, job, closed.inlet, Origin { inlet, pivot });
        }
        self.expander.found.clear();
        self.expander.found_children.clear();
        self.siblings.sets = sets;
        self.work +=
            std::mem::take(&mut self.expander.work) + std::mem::take(&mut self.scratch.work) / 4;
        Ok(())
    }

    /// The answer is final, since the set is no larger than a block that is being expanded.
    fn look_up(&mut self, known: &Known<W>, set: &Block<W>) -> Option<u32> {
        let slot = &mut self.remembered[fingerprint(&set.inlet.0) as usize % REMEMBERED_SIBLINGS];
        if slot.set != set.inlet {
            let counted = self.scratch.work;
            let form = known
                .forms
                .of(&known.decision.graph, set.inlet, &mut self.scratch);
            *slot = Remembered {
                set: set.inlet,
                id: known.table.find(&form),
                work: u32::try_from(self.scratch.work - counted).unwrap_or(u32::MAX),
            };
            self.scratch.work = counted;
        }
        // What a thread remembers depends on the schedule, so hits and misses count the same: a part of a miss.
        self.work += 2 + u64::from(slot.work) / 16;
        slot.id
    }

    fn keep_if_new(&mut self, known: &Known<W>, job: usize, closed: Bits<W>, origin: Origin<W>) {
        self.work += 15;
        let form = known
            .forms
            .of(&known.decision.graph, closed, &mut self.scratch);
        if known.table.find(&form).is_none() {
            self.found.push((job, form, origin));
        }
    }
}

impl<const W: usize> Engine for OrbitRun<W> {
    /// Seeds are of no use where blocks come by size.
    fn add_pool(&mut self, _: &mut dyn Iterator<Item = Vec<u32>>) {}

    fn advance(
        &mut self,
        free_threads: FreeThreads,
        budget: u64,
        effort: &mut Effort,
    ) -> Result<Answer, Stopped> {
        let deadline = effort.spent.saturating_add(budget);
        loop {
            if self.has_given_up() {
                return Ok(Answer::Undecided);
            }
            if let Some(top) = self.top {
                return Ok(Answer::Yes(self.order(top)));
            }
            let Some(size) = self.waiting.iter().position(|blocks| !blocks.is_empty()) else {
                return Ok(Answer::No);
            };
            if effort.spent > deadline {
                return Ok(Answer::Undecided);
            }
            // Larger blocks can be far more work.
            if std::mem::replace(&mut self.size, size) != size {
                self.batch_size = self.workers.len();
            }
            let waiting = &mut self.waiting[size];
            let batch = waiting.split_off(waiting.len().saturating_sub(self.batch_size));
            let (known, control) = (&self.known, effort.control);
            let threads = self.workers.len();
            parallel::for_each(
                &mut self.workers[..threads.min(free_threads())],
                batch.len(),
                |worker, job| worker.expand(known, job, batch[job], control),
            )?;
            // Which jobs were skipped depends on the schedule, so nothing of this batch counts.
            if self.has_given_up() {
                return Ok(Answer::Undecided);
            }
            self.admit_found();
            let mut work = 1;
            for worker in &mut self.workers {
                work += std::mem::take(&mut worker.work) * (12 + W as u64);
                self.known.combinations += worker.expander.combinations;
                self.counts.combinations += std::mem::take(&mut worker.expander.combinations);
            }
            let fitting = batch.len() as u64 * threads as u64 * ORBIT_BATCH_WORK / work;
            self.batch_size = (fitting as usize).clamp(threads, 2 * self.batch_size.max(threads));
            effort.spend(work as usize)?;
        }
    }

    fn take_counts(&mut self) -> Counts {
        std::mem::take(&mut self.counts)
    }

    fn has_given_up(&self) -> bool {
        self.known.gave_up.load(Relaxed) || self.workers.iter().any(|worker| worker.scratch.gave_up)
    }
}
