//! What further threads do beside the main one: the searches from above, the search on loan from its uncontraction,
//! and *rivals* of that.
//!
//! The recursion is a sequence of short searches, which threads can hardly share. But its time depends much on the
//! contractions that it starts from. So each rival undoes contractions of its own, and the first to raise the lower
//! bound raises it for all.

use super::Settings;
use super::context::Context;
use super::from_above::FromAbove;
use super::pieces::Improvement;
use super::uncontraction::{Loan, Uncontraction};
use crate::graph::Graph;
use crate::support::{Control, Rng, Stopped, parallel};
use crate::treewidth::technique::{Statistics, Technique};
use crate::treewidth::tunables::LOWER_TURN;
use std::sync::Arc;

/// Better bounds, each with the technique that found it.
pub(super) type Findings = Vec<(Improvement, &'static str)>;

pub(super) struct Side {
    pub above: FromAbove,
    pub loan: Option<Loan>,
    rivals: Vec<Option<Uncontraction>>,
}

/// What the threads at the side are to do until they meet the main one again.
#[derive(Clone, Copy)]
pub(super) struct SideTurn {
    pub rivals: usize,
    /// The work of each thread. The first does its [due work](Side::due_work), whatever this is.
    pub work: u64,
    /// The width that is good enough.
    pub target: usize,
    pub seed: u64,
}

impl SideTurn {
    pub fn threads(&self) -> usize {
        self.rivals.max(1)
    }
}

/// One thread's part of a turn.
struct Part<'a> {
    above: Option<&'a mut FromAbove>,
    loan: Option<&'a mut Loan>,
    rival: &'a mut Option<Uncontraction>,
    context: Context<'a>,
    findings: Findings,
}

impl Side {
    pub fn new(graph: &Graph) -> Self {
        Self {
            above: FromAbove::new(graph),
            loan: None,
            rivals: Vec::new(),
        }
    }

    /// About the work of the first thread's next turn, without a rival.
    pub fn due_work(&self) -> u64 {
        self.above.due_work() + self.loan.as_ref().map_or(0, |loan| loan.due_work)
    }

    /// After a stop, it gives what was found until then.
    pub fn take_turn(
        &mut self,
        turn: SideTurn,
        settings: &Settings,
        control: &Control,
    ) -> (Findings, Statistics) {
        let graph = Arc::clone(&self.above.graph);
        assert_eq!(settings.threads, 1, "each part has one thread");
        self.rivals
            .resize_with(self.rivals.len().max(turn.threads()), || None);
        let (mut above, mut rng) = (Some(&mut self.above), Rng::new(turn.seed));
        let mut loan = self.loan.as_mut();
        let part = |rival| Part {
            loan: loan.take(),
            above: above.take(),
            rival,
            context: Context::new(settings, rng.next_u64(), control),
            findings: Findings::new(),
        };
        let mut parts = Vec::from_iter(self.rivals[..turn.threads()].iter_mut().map(part));
        // Only the main thread stops these, and then it knows.
        parallel::on_each(&mut parts, |part| part.run(&graph, turn).unwrap_or(()));
        let (mut findings, mut statistics) = (Findings::new(), Statistics::default());
        for part in parts {
            findings.extend(part.findings);
            statistics.add(&part.context.statistics);
        }
        (findings, statistics)
    }
}

impl Part<'_> {
    fn run(&mut self, graph: &Graph, turn: SideTurn) -> Result<(), Stopped> {
        let Self {
            context, findings, ..
        } = self;
        if let Some(above) = &mut self.above {
            above.advance(context, &mut |improvement, technique| {
                findings.push((improvement, technique))
            })?;
        }
        if let Some(loan) = &mut self.loan {
            loan.advance(context)?;
        }
        let mut target = turn.target;
        while turn.rivals > 0 && context.effort.spent < turn.work {
            let rival = match self.rival {
                Some(rival) => rival,
                None => self
                    .rival
                    .insert(Uncontraction::new(graph, target, context)?),
            };
            let deadline = turn
                .work
                .min(context.effort.spent + context.turn(LOWER_TURN));
            let Some(improvement) = rival.advance(graph, target, deadline, context)? else {
                continue;
            };
            context.statistics.count(Technique::Ladder, 1);
            let is_settled = matches!(improvement, Improvement::Upper(_));
            findings.push((improvement, "uncontraction"));
            if is_settled {
                break;
            }
            target += 1;
        }
        Ok(())
    }
}
