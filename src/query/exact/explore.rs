//! Searches the trees below some nodes, on one thread or several.
//!
//! The open nodes are spread over *lanes*. Each is a depth-first search that goes in turns, and trades
//! matches and nodes with the others only at the end of one. Time is counted work, and turns are ended in
//! the order of that time, so the answer does not depend on the threads' real speed. There are more lanes
//! than threads, so that a thread that is ahead has another turn to run.

use super::node::Node;
use super::worker::{Budgets, Load, Worker};
use crate::query::goal::Goal;
use crate::query::run::{Counts, Run};
use crate::query::shape::Shape;
use crate::query::tunables::{SHORT_TURNS_PER_TURN, THREADS_PER_SPARE_LANE};
use crate::support::{Control, Stopped, parallel::with_helpers};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// How long a thread without a turn sleeps while a finished turn waits for the others to catch up.
const NAP: Duration = Duration::from_micros(50);

/// Otherwise it is woken for a turn, and only has to notice a panic.
const LONG_NAP: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    Finished,
    /// Or until a turn ends after a branching, with some match known.
    BranchedWithMatch,
    /// Or until a turn ends with the work of the whole run at this count.
    Work(u64),
}

struct Turn<'a> {
    worker: Worker<'a>,
    /// Whether it is a walk over the whole space, in place of a search below the worker's nodes.
    is_long_walk: bool,
    budget: u64,
    /// Whether it has finished the whole shape.
    outcome: Result<bool, Stopped>,
}

impl Turn<'_> {
    fn run(&mut self) {
        self.outcome = if self.is_long_walk {
            Ok(self.worker.walk_from_scratch(self.budget))
        } else {
            self.worker.run(self.budget).map(|()| false)
        };
        if let Some(load) = self.worker.load {
            load.turns.fetch_sub(1, Relaxed);
        }
    }
}

enum Lane<'a> {
    Idle,
    Ready(Turn<'a>),
    Running,
    Done(Turn<'a>),
}

/// What the threads share. But for taking and returning turns, it changes only in the order of counted time.
struct Schedule<'a> {
    shape: &'a Shape<'a>,
    control: &'a Control,
    budgets: Budgets,
    until: Until,
    goal: &'a mut Goal,
    counts: &'a mut Counts,
    /// The counts when the search began.
    before: Counts,
    lanes: Vec<Lane<'a>>,
    /// By lane: when its turn began, and how long the turn has lasted at least.
    starts: Vec<u64>,
    meters: &'a [AtomicU64],
    load: Load<'a>,
    /// The stacks that are in no lane.
    waiting: Vec<Vec<Node>>,
    /// The turns with a stack that have begun and not ended.
    stacks_in_lanes: usize,
    next_walk: u64,
    has_improved: bool,
    /// Whether a long walk has finished the shape.
    outcome: Result<bool, Stopped>,
}

/// Returns the nodes that are still open.
pub fn explore(
    nodes: Vec<Node>,
    until: Until,
    budgets: Budgets,
    shape: &Shape,
    goal: &mut Goal,
    run: &mut Run,
) -> Result<Vec<Node>, Stopped> {
    let threads = run.options.threads;
    let lanes = threads + (threads - 1).div_ceil(THREADS_PER_SPARE_LANE);
    let meters: Vec<_> = (0..lanes).map(|_| AtomicU64::new(0)).collect();
    let (turns, is_over) = (AtomicUsize::new(0), AtomicBool::new(false));
    let mut schedule = Schedule {
        shape,
        control: run.control,
        budgets,
        until,
        goal,
        before: *run.counts,
        counts: run.counts,
        lanes: (0..lanes).map(|_| Lane::Idle).collect(),
        starts: vec![0; lanes],
        meters: &meters,
        load: Load {
            threads,
            turns: &turns,
            is_over: &is_over,
        },
        waiting: Vec::from_iter((!nodes.is_empty()).then_some(nodes)),
        stacks_in_lanes: 0,
        next_walk: budgets.first_long_walk,
        has_improved: false,
        outcome: Ok(false),
    };
    schedule.begin_turns(0);
    let team = Team {
        schedule: Mutex::new(schedule),
        has_turns: Condvar::new(),
        has_panicked: AtomicBool::new(false),
    };
    let announce = |schedule: &mut Schedule| {
        if std::mem::take(&mut schedule.has_improved) {
            (run.improved)(schedule.goal.best.as_ref());
        }
    };
    with_helpers(threads - 1, || team.serve(announce), &|_| {
        team.serve(|_| {})
    });
    let schedule = team
        .schedule
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    debug_assert_eq!(schedule.idle().count(), lanes, "every turn has ended");
    Ok(match schedule.outcome? {
        true => Vec::new(),
        false => schedule.waiting.into_iter().flatten().collect(),
    })
}

struct Team<'a> {
    schedule: Mutex<Schedule<'a>>,
    has_turns: Condvar,
    has_panicked: AtomicBool,
}

/// Sets its flag if its thread panics, so that no other waits for that one's turn.
struct PanicGuard<'a>(&'a AtomicBool);

impl Drop for PanicGuard<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(thread::panicking(), Relaxed);
    }
}

impl Team<'_> {
    /// Runs turns until all lanes are idle. `inspect` is called before each, and last of all.
    fn serve(&self, mut inspect: impl FnMut(&mut Schedule)) {
        let _guard = PanicGuard(&self.has_panicked);
        let lock = || self.schedule.lock().unwrap_or_else(PoisonError::into_inner);
        let mut schedule = lock();
        while !self.has_panicked.load(Relaxed) {
            schedule.end_turns();
            let taken = schedule.take_turn();
            inspect(&mut schedule);
            let is_over = schedule.idle().count() == schedule.lanes.len();
            if schedule.lanes.len() > 1 && (is_over || schedule.ready().next().is_some()) {
                self.has_turns.notify_all();
            }
            if let Some((lane, mut turn)) = taken {
                drop(schedule);
                turn.run();
                schedule = lock();
                schedule.lanes[lane] = Lane::Done(turn);
            } else if is_over {
                break;
            } else {
                let waits_for_meters = schedule
                    .lanes
                    .iter()
                    .any(|lane| matches!(lane, Lane::Done(_)));
                let nap = if waits_for_meters { NAP } else { LONG_NAP };
                let woken = self.has_turns.wait_timeout(schedule, nap);
                schedule = woken.unwrap_or_else(PoisonError::into_inner).0;
            }
        }
    }
}

impl<'a> Schedule<'a> {
    fn idle(&self) -> impl Iterator<Item = usize> {
        (0..self.lanes.len()).filter(|&lane| matches!(self.lanes[lane], Lane::Idle))
    }

    fn ready(&self) -> impl Iterator<Item = usize> {
        (0..self.lanes.len()).filter(|&lane| matches!(self.lanes[lane], Lane::Ready(_)))
    }

    /// The ready turn that began first.
    fn take_turn(&mut self) -> Option<(usize, Turn<'a>)> {
        let lane = self.ready().min_by_key(|&lane| self.starts[lane])?;
        match std::mem::replace(&mut self.lanes[lane], Lane::Running) {
            Lane::Ready(turn) => Some((lane, turn)),
            _ => unreachable!("the lane is ready"),
        }
    }

    /// Ends each turn that is done and that no other can end before. A meter only rises during its turn.
    fn end_turns(&mut self) {
        loop {
            let busy =
                (0..self.lanes.len()).filter(|&lane| !matches!(self.lanes[lane], Lane::Idle));
            let times =
                busy.map(|lane| (self.starts[lane] + self.meters[lane].load(Relaxed), lane));
            let Some((now, lane)) = times.min() else {
                return;
            };
            match std::mem::replace(&mut self.lanes[lane], Lane::Idle) {
                Lane::Done(turn) => self.absorb(turn),
                unfinished => return self.lanes[lane] = unfinished,
            }
            self.begin_turns(now);
        }
    }

    fn absorb(&mut self, turn: Turn) {
        // How far a walk has got by then depends on timing.
        if self.load.is_over.load(Relaxed) {
            assert!(turn.is_long_walk, "no node is left");
            return;
        }
        let (worker, counts) = (turn.worker, &mut *self.counts);
        self.has_improved |= self.goal.absorb(&worker.goal);
        counts.nodes += worker.counts.nodes;
        counts.relaxations += worker.counts.relaxations;
        counts.walk_steps += worker.counts.walk_steps;
        if !turn.is_long_walk {
            counts.work += worker.work;
            self.stacks_in_lanes -= 1;
        }
        if !worker.stack.is_empty() {
            self.waiting.push(worker.stack);
        }
        let is_over = self.stacks_in_lanes == 0 && self.waiting.is_empty();
        self.load.is_over.store(is_over, Relaxed);
        if self.outcome == Ok(false) {
            self.outcome = turn.outcome;
        }
        let best = self.goal.best.as_ref();
        let best = best.map_or("none".to_owned(), |found| found.score.to_string());
        self.control.report(format!(
            "best {best}, {} shapes, {} branchings",
            counts.shapes, counts.nodes
        ));
    }

    /// Gives the idle lanes their next turns, unless the search is over or paused.
    fn begin_turns(&mut self, now: u64) {
        let is_paused = match self.until {
            Until::Finished => false,
            Until::BranchedWithMatch => {
                self.counts.nodes > self.before.nodes && self.goal.best.is_some()
            }
            Until::Work(limit) => self.counts.work >= limit,
        };
        if is_paused || self.outcome != Ok(false) || self.waiting.is_empty() {
            return;
        }
        let mut idle: Vec<usize> = self.idle().collect();
        // Where bounds say little, as without weights, plain search beats branching. So whenever the work
        // has doubled, a walk over the whole space gets half as much.
        let work = self.counts.work - self.before.work;
        if work >= self.next_walk
            && self.shape.is_walkable()
            && let Some(lane) = idle.pop()
        {
            self.next_walk = 2 * work;
            self.begin(lane, now, None, work / 2);
        }
        share_out(&mut self.waiting, idle.len());
        // While a lane lacks nodes, the others soon come back with some.
        let mut budget = self.budgets.work_per_turn;
        if self.waiting.len() < idle.len() {
            budget = budget.div_ceil(SHORT_TURNS_PER_TURN);
        }
        for lane in idle {
            if let Some(stack) = self.waiting.pop() {
                self.begin(lane, now, Some(stack), budget);
            }
        }
    }

    /// Without a stack the turn is a long walk, which counts as lasting its whole budget.
    fn begin(&mut self, lane: usize, now: u64, stack: Option<Vec<Node>>, budget: u64) {
        let (is_long_walk, goal) = (stack.is_none(), self.goal.clone());
        debug_assert!(matches!(self.lanes[lane], Lane::Idle) && now >= self.starts[lane]);
        self.stacks_in_lanes += usize::from(!is_long_walk);
        let stack = stack.unwrap_or_default();
        let mut worker = Worker::new(self.shape, self.control, self.budgets, goal, stack);
        worker.meter = Some(&self.meters[lane]).filter(|_| !is_long_walk);
        self.meters[lane].store(if is_long_walk { budget } else { 0 }, Relaxed);
        worker.load = Some(self.load);
        self.load.turns.fetch_add(1, Relaxed);
        self.starts[lane] = now;
        self.lanes[lane] = Lane::Ready(Turn {
            worker,
            is_long_walk,
            budget,
            outcome: Ok(false),
        });
    }
}

/// Makes up to `wanted` stacks. Each new one is the oldest, and so the largest, node of the longest.
fn share_out(stacks: &mut Vec<Vec<Node>>, wanted: usize) {
    while stacks.len() < wanted
        && let Some(longest) = stacks
            .iter_mut()
            .filter(|stack| stack.len() > 1)
            .max_by_key(|stack| stack.len())
    {
        let node = longest.remove(0);
        stacks.push(vec![node]);
    }
}
