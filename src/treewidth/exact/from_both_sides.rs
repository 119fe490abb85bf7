//! `Algorithm::Auto` on one piece: the searches from below take turns, and earn those from above their credit.
//!
//! With several threads, some work at the `side` while the others go on from below. Their findings are
//! taken in after a fixed amount of counted work, and not when they come, so that a run repeats.

use super::Settings;
use super::ascent::Ascent;
use super::context::Context;
use super::dense_minors::DenseMinors;
use super::from_above::{Earnings, FromAbove};
use super::pieces::{Improvement, Piece};
use super::side::{Findings, Side, SideTurn};
use super::solver::Solver;
use super::uncontraction::Uncontraction;
use crate::support::{Control, Stopped};
use crate::treewidth::technique::{Statistics, Technique};
use crate::treewidth::tunables::{
    ASCENT_AFTER, DENSE_MINORS_AFTER, LOWER_TURN, RECURSION_THREAD_GAIN, RIVAL_MARGIN, RIVAL_TURN,
    RIVAL_TURN_DIVISOR, THREADS_AFTER, THREADS_PER_RIVAL, UPPER_THREAD_MARGIN, WIDE_GAP_RATIO,
};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

#[derive(Default)]
struct FromBelow {
    uncontraction: Option<Uncontraction>,
    ascent: Option<Ascent>,
    /// The work at which the ascent is set up, until it is.
    ascent_due: Option<u64>,
    dense_minors: DenseMinors,
    /// The work from which they earn their share.
    dense_minors_due: u64,
    earnings: Earnings,
}

/// Where the searches of the side are.
enum Whereabouts<'scope> {
    Idle(Box<Side>),
    /// On their own threads, until the work from below reaches `due`.
    Running {
        thread: ScopedJoinHandle<'scope, (Box<Side>, (Findings, Statistics))>,
        due: u64,
    },
}

impl Solver<'_> {
    pub(super) fn close_from_both_sides(&mut self, piece: &mut Piece) -> Result<(), Stopped> {
        let (control, settings) = (
            Control::new(),
            Settings {
                threads: 1,
                ..self.context.settings.clone()
            },
        );
        thread::scope(|scope| {
            let outcome = self.take_turns(piece, scope, &settings, &control);
            control.stop();
            outcome
        })
    }

    /// `settings` and `control` are those of the threads at the side.
    fn take_turns<'scope>(
        &mut self,
        piece: &mut Piece,
        scope: &'scope Scope<'scope, '_>,
        settings: &'scope Settings,
        control: &'scope Control,
    ) -> Result<(), Stopped> {
        let start = self.context.effort.spent;
        let mut below = FromBelow {
            ascent_due: Some(start + self.context.turn(ASCENT_AFTER)),
            dense_minors_due: start + self.context.turn(DENSE_MINORS_AFTER),
            ..FromBelow::default()
        };
        if self.context.uses(Technique::Ladder) {
            below.uncontraction = Some(Uncontraction::new(
                &piece.graph,
                self.pieces.target,
                &mut self.context,
            )?);
        }
        let mut side = Whereabouts::Idle(Box::new(Side::new(&piece.graph)));
        while self.is_open(piece) && self.context.effort.spent < self.context.settings.budget {
            let turn = self.take_turn_from_below(piece, &mut below);
            if let Whereabouts::Running { due, .. } = side
                && turn.is_ok()
                && self.context.effort.spent < due
                && below.uncontraction.is_some()
            {
                continue;
            }
            if !self.is_open(piece) {
                break;
            }
            let mut idle = self.wait_for(side, piece, control);
            turn.and(self.context.effort.control.check())?;
            let earnings = std::mem::take(&mut below.earnings);
            idle.above.catch_up(
                &piece.order,
                piece.width,
                self.pieces.target,
                earnings,
                &self.context,
            );
            let so_far = self.context.effort.spent - start;
            let is_worth_a_thread =
                self.context.settings.threads > 1 && so_far > self.context.turn(THREADS_AFTER);
            // The other searches from below make better use of the threads themselves.
            let has_rivals = is_worth_a_thread
                && self.context.settings.threads >= THREADS_PER_RIVAL
                && 2 * earnings.recursive > earnings.all;
            let rival_work =
                has_rivals.then(|| self.context.turn(RIVAL_TURN) + so_far / RIVAL_TURN_DIVISOR);
            if is_worth_a_thread && let Some(uncontraction) = &mut below.uncontraction {
                if let Some(loan) = idle.loan.take() {
                    uncontraction.take_back(loan);
                }
                idle.loan = uncontraction.lend(&self.context);
            }
            side = if idle.due_work() == 0 && !has_rivals || !self.is_open(piece) {
                Whereabouts::Idle(idle)
            } else if is_worth_a_thread {
                self.send_off(idle, rival_work, scope, settings, control)
            } else {
                self.take_turn_from_above(piece, &mut idle.above)?;
                Whereabouts::Idle(idle)
            };
        }
        Ok(())
    }

    fn take_turn_from_below(
        &mut self,
        piece: &mut Piece,
        below: &mut FromBelow,
    ) -> Result<(), Stopped> {
        if below
            .ascent_due
            .take_if(|due| *due <= self.context.effort.spent)
            .is_some()
        {
            below.ascent = Ascent::new(&piece.graph, self.input, piece.width, &mut self.context)?;
        }
        let (before, target) = (self.context.effort.spent, self.pieces.target);
        let deadline =
            before + self.context.settings.threads as u64 * self.context.turn(LOWER_TURN);
        if let Some(ascent) = below.ascent.as_mut().filter(|ascent| ascent.has_credit()) {
            match ascent.advance((target, piece.width), deadline, &mut self.context)? {
                Some(Improvement::Upper(order)) if ascent.is_on_input => {
                    piece.offer(self.pieces.project(piece, order))
                }
                Some(Improvement::Lower(bound)) if ascent.is_on_input => {
                    self.pieces.raise_by_input(bound)
                }
                Some(improvement) => self.record(piece, improvement, "ascent"),
                None => {}
            }
            self.report(Some(piece), "ascent");
            below.earnings.all += self.context.effort.spent - before;
            return Ok(());
        }
        let wants_dense_minors = self.context.uses(Technique::DenseMinors)
            && before >= below.dense_minors_due
            && piece.width as f64 >= WIDE_GAP_RATIO * target as f64;
        if wants_dense_minors && below.dense_minors.is_due(&piece.graph, target) {
            let minors = &mut below.dense_minors;
            if let Some(bound) =
                minors.advance(&piece.graph, target, deadline, &mut self.context)?
            {
                self.record(piece, Improvement::Lower(bound), "dense minor");
            }
            below.earnings.all += self.context.effort.spent - before;
            return Ok(());
        }
        let (mut work, mut earns_descent) = (deadline - before, true);
        if let Some(uncontraction) = &mut below.uncontraction {
            let improvement =
                uncontraction.advance(&piece.graph, target, deadline, &mut self.context)?;
            work = self.context.effort.spent - before;
            below.earnings.recursive += if uncontraction.recurses() { work } else { 0 };
            let asks_as_descent = uncontraction.is_finished() && target + 1 == piece.width;
            earns_descent = improvement.is_none() && !asks_as_descent;
            if let Some(improvement) = improvement {
                self.context.statistics.count(Technique::Ladder, 1);
                self.record(piece, improvement, "uncontraction");
            }
        }
        below.earnings.all += work;
        below.earnings.for_descent += if earns_descent { work } else { 0 };
        if let Some(ascent) = &mut below.ascent {
            ascent.earn(work);
        }
        if wants_dense_minors {
            below.dense_minors.earn(work, target);
        }
        Ok(())
    }

    fn take_turn_from_above(
        &mut self,
        piece: &mut Piece,
        above: &mut FromAbove,
    ) -> Result<(), Stopped> {
        let (settings, effort) = (self.context.settings, &mut self.context.effort);
        let mut context = Context::new(settings, effort.rng.next_u64(), effort.control);
        let outcome = above.advance(&mut context, &mut |improvement, technique| {
            self.record(piece, improvement, technique)
        });
        self.context.effort.spent += context.effort.spent;
        self.context.statistics.add(&context.statistics);
        outcome
    }

    /// Starts a turn of the side. It has rivals if they are given some work.
    fn send_off<'scope>(
        &mut self,
        mut side: Box<Side>,
        rival_work: Option<u64>,
        scope: &'scope Scope<'scope, '_>,
        settings: &'scope Settings,
        control: &'scope Control,
    ) -> Whereabouts<'scope> {
        let (threads, due_work) = (self.context.settings.threads, side.due_work() as f64);
        let (rivals, work, length) = match rival_work {
            Some(work) => {
                let (rivals, work) = (
                    threads / THREADS_PER_RIVAL,
                    (work as f64).max(UPPER_THREAD_MARGIN * due_work),
                );
                let gain = RECURSION_THREAD_GAIN.min((threads - rivals) as f64);
                (rivals, work, RIVAL_MARGIN * gain * work)
            }
            None => (
                0,
                0.0,
                UPPER_THREAD_MARGIN * (threads - 1) as f64 * due_work,
            ),
        };
        let turn = SideTurn {
            rivals,
            work: work as u64,
            target: self.pieces.target,
            seed: self.context.effort.rng.next_u64(),
        };
        let busy = Arc::clone(&self.context.busy_threads);
        assert_eq!(
            busy.swap(turn.threads(), Relaxed),
            0,
            "the last turn has ended"
        );
        let thread = scope.spawn(move || {
            let found = side.take_turn(turn, settings, control);
            busy.store(0, Relaxed);
            (side, found)
        });
        Whereabouts::Running {
            thread,
            due: self.context.effort.spent + length as u64,
        }
    }

    /// Takes in what the side found, and passes a stop on to it.
    fn wait_for(&mut self, side: Whereabouts, piece: &mut Piece, control: &Control) -> Box<Side> {
        let thread = match side {
            Whereabouts::Idle(idle) => return idle,
            Whereabouts::Running { thread, .. } => thread,
        };
        while !thread.is_finished() {
            if self.context.effort.control.check().is_err() {
                control.stop();
            }
            thread::sleep(Duration::from_micros(100));
        }
        let (idle, (findings, statistics)) = thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        self.context.statistics.add(&statistics);
        for (improvement, technique) in findings {
            self.record(piece, improvement, technique);
        }
        idle
    }
}
