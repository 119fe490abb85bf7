//! The strategy at one node: narrow it, bound it, look for matches, fix what the bound excludes, and
//! go round again while that pays. Then branch.

use super::branch::{self, Choice};
use super::messages::Sharing;
use super::node::Node;
use super::relaxation::Relaxation;
use super::volume::Volume;
use super::walk::{self, Allowance};
use super::{fixing, greedy, kruskal, log};
use crate::formats::query::proof::Step;
use crate::query::goal::Goal;
use crate::query::run::Counts;
use crate::query::shape::Shape;
use crate::query::space::NONE;
use crate::query::tunables::{self, OVERSHOOT, SIZE_OF_OVERHEAD, WORTHWHILE_GAP, WORTHWHILE_SIZE};
use crate::support::{Control, Stopped};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// What the techniques may spend at a time.
#[derive(Clone, Copy)]
pub struct Budgets {
    /// Steps of the volume algorithm.
    pub steps: usize,
    /// Steps of the walk, per placement and edge.
    pub walk_per_size: u64,
    pub greedy_starts: usize,
    /// What a lane does before it trades matches and nodes with the others.
    pub work_per_turn: u64,
    /// What branch and bound does on a topology-free shape before the subset program gets a turn. `None` is no turn at all.
    pub work_before_subsets: Option<u64>,
    /// The work after which a single tree first gets a walk over the whole space.
    pub first_long_walk: u64,
    /// The fewest arcs in a pass that threads share.
    pub least_shared_arcs: usize,
}

impl Budgets {
    pub const USUAL: Self = Self {
        steps: tunables::STEPS_PER_ROUND,
        walk_per_size: tunables::WALK_PER_SIZE,
        greedy_starts: tunables::GREEDY_STARTS,
        work_per_turn: tunables::WORK_PER_TURN,
        work_before_subsets: Some(tunables::WORK_BEFORE_SUBSETS),
        first_long_walk: tunables::FIRST_LONG_WALK,
        least_shared_arcs: tunables::LEAST_SHARED_ARCS,
    };
}

/// How busy the threads of a search are.
#[derive(Clone, Copy)]
pub struct Load<'a> {
    pub threads: usize,
    /// The turns that are ready or running.
    pub turns: &'a AtomicUsize,
    /// Whether the nodes have run out, so that a long walk is of no more use.
    pub is_over: &'a AtomicBool,
}

pub struct Worker<'a> {
    pub shape: &'a Shape<'a>,
    pub control: &'a Control,
    pub budgets: Budgets,
    pub goal: Goal,
    pub stack: Vec<Node>,
    pub counts: Counts,
    /// Counted work: a unit is a few nanoseconds.
    pub work: u64,
    /// Where other threads read the work.
    pub meter: Option<&'a AtomicU64>,
    pub load: Option<Load<'a>>,
    /// The steps of a proof, if one is being written.
    pub log: Option<Vec<Step>>,
}

/// How a round on a node ends.
enum Round {
    Closed,
    Again(Node),
    Branch(Node, Vec<(usize, u32)>),
}

impl<'a> Worker<'a> {
    pub fn new(
        shape: &'a Shape<'a>,
        control: &'a Control,
        budgets: Budgets,
        goal: Goal,
        stack: Vec<Node>,
    ) -> Self {
        Self {
            shape,
            control,
            budgets,
            goal,
            stack,
            counts: Counts::default(),
            work: 0,
            meter: None,
            load: None,
            log: None,
        }
    }

    /// A turn that is the only one has all threads.
    fn sharing(&self) -> Sharing {
        let alone = self.load.filter(|load| load.turns.load(Relaxed) == 1);
        Sharing {
            threads: alone.map_or(1, |load| load.threads),
            least_arcs: self.budgets.least_shared_arcs,
        }
    }

    fn spend(&mut self, work: u64) {
        self.work += work;
        if let Some(meter) = self.meter {
            meter.store(self.work, Relaxed);
        }
    }

    pub fn record(&mut self, steps: impl IntoIterator<Item = Step>) {
        if let Some(log) = &mut self.log {
            log.extend(steps);
        }
    }

    /// Records a step that rests on the bound of `volume`.
    fn record_priced(&mut self, volume: &Volume, step: Step) {
        if self.log.is_some() {
            self.record(log::multipliers(volume).into_iter().chain([step]));
        }
    }

    /// Searches depth first until `budget` is spent, a better match is found, or no node is left.
    pub fn run(&mut self, budget: u64) -> Result<(), Stopped> {
        let (limit, score) = (self.work + budget, self.goal.score);
        while self.work < limit
            && self.goal.score == score
            && let Some(node) = self.stack.pop()
        {
            self.control.check()?;
            let open = self.stack.len();
            if node.bound >= self.goal.need {
                self.visit(node)?;
            }
            if self.stack.len() == open {
                self.record([Step::End]);
            }
        }
        Ok(())
    }

    /// For a single tree of several slots. True if the walk finishes the whole shape within `budget`.
    pub fn walk_from_scratch(&mut self, budget: u64) -> bool {
        let Some(node) = self.narrow(Node::root(self.shape)) else {
            return true;
        };
        self.is_closed_by_walk(
            &Volume::new(
                Relaxation::new(self.shape, &node, 0, self.sharing()),
                &self.goal,
            ),
            budget,
            1,
        )
    }

    fn visit(&mut self, node: Node) -> Result<(), Stopped> {
        self.spend(10 * node.space.size() as u64 + SIZE_OF_OVERHEAD);
        let Some(mut node) = self.narrow(node) else {
            return Ok(());
        };
        let shape = self.shape;
        // The first round takes no steps: the plain bound often decides, and else removes most of the host.
        let is_fresh = node.root.is_none();
        node.root = node.root.or_else(|| pick_root(shape, &node));
        let (node, choice) = match node.root {
            None => {
                let candidates = node.space.candidates(shape.len());
                let slot = node
                    .optional
                    .iter()
                    .min_by_key(|&slot| candidates[slot].len());
                (node, slot.map(|slot| Choice::Keep { slot }))
            }
            Some(root) => {
                match self.round(&node, root, if is_fresh { 0 } else { self.budgets.steps })? {
                    Round::Closed => return Ok(()),
                    Round::Again(node) => {
                        self.stack.push(node);
                        return Ok(());
                    }
                    Round::Branch(node, preferred) => {
                        let Some(node) = self.narrow(node) else {
                            return Ok(());
                        };
                        let choice = branch::choose(shape, &node, &preferred);
                        (node, choice)
                    }
                }
            }
        };
        self.counts.nodes += 1;
        if let Some(choice) = choice {
            let host = |id: u32| shape.instance.hosts[id as usize];
            match choice {
                Choice::Place { slot, id } => self.record([Step::Place(slot, host(id))]),
                Choice::Use { id } => self.record([Step::Use(host(id))]),
                Choice::Keep { .. } => assert!(self.log.is_none(), "a proof has no optional slots"),
            }
            self.stack
                .extend(branch::split(shape, node, choice).into_iter().rev());
        }
        Ok(())
    }

    /// `None` if the node has nothing better, or only one mapping, which is then offered.
    fn narrow(&mut self, node: Node) -> Option<Node> {
        let node = node.narrow(self.shape, &self.goal)?;
        let Some(images) = node.only_mapping(self.shape) else {
            return Some(node);
        };
        self.goal.offer(self.shape, &node.space, &images);
        None
    }

    fn round(&mut self, node: &Node, root: usize, steps: usize) -> Result<Round, Stopped> {
        let (shape, space) = (self.shape, &node.space);
        if shape.trees.len() > 1 && self.is_closed_by_kruskal(node) {
            return Ok(Round::Closed);
        }
        let (floor, size) = (node.floor(shape), space.size());
        let mut volume = Volume::new(
            Relaxation::new(shape, node, root, self.sharing()),
            &self.goal,
        );
        let first_bound = volume.bound;
        for step in 0..=steps {
            self.control.check()?;
            self.counts.relaxations += 1;
            self.spend(4 * size as u64 + 10 * volume.cuts.len() as u64 + volume.entries as u64 / 2);
            if volume.bound >= self.goal.need.max(floor) {
                self.goal.offer(shape, space, &volume.relaxation.images);
            }
            let need = self.goal.need.max(floor);
            if volume.bound < need {
                self.record_priced(&volume, Step::Bound(shape.first_slot(root)));
                return Ok(Round::Closed);
            }
            volume.relaxation.messages.sharing = self.sharing();
            if step == steps || !volume.step(&self.goal, need - OVERSHOOT * (first_bound - need)) {
                break;
            }
        }
        if steps > 0 {
            volume.return_to_best();
        }
        if self.is_closed_by_matches(
            &mut volume,
            self.budgets.walk_per_size * (size as u64 + SIZE_OF_OVERHEAD),
        ) {
            return Ok(Round::Closed);
        }
        let need = self.goal.need.max(floor);
        self.record_priced(&volume, Step::Bound(shape.first_slot(root)));
        let mut fixed = fixing::fix(&volume.relaxation, &volume.prices, volume.bound - need);
        (fixed.cuts, fixed.bound) = (volume.live_cuts(), node.bound.min(volume.bound));
        let has_shrunk = (fixed.space.size() as f64) < WORTHWHILE_SIZE * size as f64;
        let has_tightened = volume.bound - need < WORTHWHILE_GAP * (first_bound - need);
        Ok(match steps == 0 || has_shrunk || has_tightened {
            true => Round::Again(fixed),
            false => Round::Branch(fixed, branch::doubtful_placements(&volume)),
        })
    }

    fn is_closed_by_kruskal(&mut self, node: &Node) -> bool {
        let mut images = vec![NONE; self.shape.len()];
        let (bound, duals) = kruskal::bound(self.shape, node, &mut images);
        if bound > f64::NEG_INFINITY {
            self.goal.offer(self.shape, &node.space, &images);
        }
        let is_closed = bound < self.goal.need || bound == f64::NEG_INFINITY;
        if is_closed {
            self.record(log::columns(self.shape, &node.space, duals).chain([Step::Kruskal]));
        }
        is_closed
    }

    /// Looks for matches under the best prices. True if nothing better can be left in the node;
    /// otherwise all channels are left up to date.
    fn is_closed_by_matches(&mut self, volume: &mut Volume, budget: u64) -> bool {
        let is_walkable = self.shape.is_walkable();
        // Whether this turn has all threads depends on timing, so a large node's walk is always cut for all of them.
        let all = Sharing {
            threads: self.load.map_or(1, |load| load.threads),
            ..self.sharing()
        };
        let space = volume.relaxation.space;
        let parts = all.threads_for(space, space.len());
        if is_walkable && self.is_closed_by_walk(volume, budget, parts) {
            return true;
        }
        volume.relaxation.send_rest(&volume.prices);
        if !is_walkable {
            greedy::grow_matches(volume, &mut self.goal, self.budgets.greedy_starts);
        }
        volume.bound < self.goal.need
    }

    /// For a single tree of several slots.
    fn is_closed_by_walk(&mut self, volume: &Volume, steps: u64, parts: usize) -> bool {
        let threads = self.sharing().threads;
        let allowance = Allowance {
            steps,
            parts,
            threads,
        };
        let (control, load) = (self.control, self.load);
        let goes_on =
            || control.check().is_ok() && !load.is_some_and(|load| load.is_over.load(Relaxed));
        let taken = walk::walk(volume, &mut self.goal, allowance, goes_on);
        self.counts.walk_steps += taken.unwrap_or(steps);
        self.spend(taken.unwrap_or(steps));
        if taken.is_some() {
            self.record_priced(volume, Step::Walk(volume.relaxation.trees[0].top));
        }
        taken.is_some() || volume.bound < self.goal.need
    }
}

/// The largest tree that cannot be skipped, and of those the one with the fewest candidates. A root hangs
/// from nothing, so a wired tree would take the heaviest edges anywhere.
fn pick_root(shape: &Shape, node: &Node) -> Option<usize> {
    let candidates = node.space.candidates(shape.len());
    let merit = |&slot: &usize| {
        (
            shape.tree(slot).len(),
            std::cmp::Reverse(candidates[slot].len()),
        )
    };
    (node.required(shape) - shape.wired_trees())
        .iter()
        .max_by_key(merit)
        .map(|slot| shape.tree_of[slot])
}
