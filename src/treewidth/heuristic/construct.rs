//! The three families of orders that are constructed from nothing, and what has been learnt about them on one graph.

use super::embedding::SpectralEmbedding;
use super::quotient::{self, Score};
use super::subproblem::{Rated, Subproblem};
use super::tunables::{
    BEST_STYLE_CHANCE, EXACT_FILL_CHANCE, EXACT_FILL_WORK_PER_SIZE, FAMILY_DEBT, SCREENING_MARGIN,
    SWEEPS_PER_EMBEDDING, near,
};
use super::{dissect, min_fill, sweep};
use crate::support::Stopped;
use crate::treewidth::effort::Effort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Greedy,
    Sweep,
    Dissection,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Greedy, Self::Sweep, Self::Dissection];

    /// The order in which a round tries them. On a large graph a dissection gains most, and it ends as
    /// a greedy order if there is no small separator.
    pub const BY_PROMISE: [Self; 3] = [Self::Dissection, Self::Greedy, Self::Sweep];

    pub fn name(self) -> &'static str {
        ["greedy order", "sweep", "dissection"][self as usize]
    }

    /// The work that the family may spend at first. It is a debt, so that on a large graph a dissection comes first.
    pub fn first_credit(self, whole: &Subproblem) -> f64 {
        let work_per_size = [100.0, 500.0, 0.0][self as usize];
        -FAMILY_DEBT * work_per_size * whole.size() as f64
    }
}

/// Hears of orders that are narrower than the known width, before the construction ends.
pub type EarlyListener<'a> = &'a mut dyn FnMut(&[u32]);

pub struct Request<'a> {
    /// A width that has been reached before.
    pub known: usize,
    /// The work to aim for.
    pub budget: u64,
    /// Only the whole graph teaches the constructor, since the widths of windows do not compare.
    pub is_whole: bool,
    /// A dissection of a large graph takes seconds, and has a good order long before its end.
    pub listener: Option<EarlyListener<'a>>,
    /// The threads that a dissection may use.
    pub threads: usize,
}

/// The best style of a family, with the width that it gave.
type BestStyle<S> = Option<(usize, S)>;

#[derive(Clone, Default)]
pub struct Constructor {
    scores_tried: usize,
    score: BestStyle<Score>,
    sweep: BestStyle<sweep::SweepStyle>,
    dissection: BestStyle<dissect::DissectionStyle>,
}

impl Constructor {
    /// A new order of a subproblem.
    pub fn construct(
        &mut self,
        family: Family,
        subproblem: &Subproblem,
        request: Request,
        effort: &mut Effort,
    ) -> Result<Rated, Stopped> {
        let (known, teaches) = (request.known, request.is_whole);
        let exploits = |effort: &mut Effort| effort.rng.chance(BEST_STYLE_CHANCE);
        match family {
            Family::Greedy => {
                if teaches
                    && self.scores_tried >= Score::ALL.len()
                    && effort.rng.chance(EXACT_FILL_CHANCE)
                {
                    let budget = EXACT_FILL_WORK_PER_SIZE * subproblem.size() as u64;
                    if let Some(order) = min_fill::order(
                        &subproblem.graph,
                        near(known, SCREENING_MARGIN) - 1,
                        budget,
                        effort,
                    )? {
                        return subproblem.rate(order, effort);
                    }
                }
                let best_style = self
                    .score
                    .filter(|_| self.scores_tried >= Score::ALL.len() && exploits(effort));
                let score = best_style.map_or(
                    Score::ALL[self.scores_tried % Score::ALL.len()],
                    |best_style| best_style.1,
                );
                self.scores_tried += usize::from(best_style.is_none());
                let rated = subproblem.rate(quotient::order(subproblem, score, effort)?, effort)?;
                Ok(learn(&mut self.score, score, rated, teaches))
            }
            Family::Sweep => {
                let embedding = SpectralEmbedding::new(subproblem, effort)?;
                let mut one_sweep = || {
                    let best_style = self.sweep.filter(|_| exploits(effort));
                    let style = best_style
                        .map_or(sweep::SweepStyle::random(&mut effort.rng), |best_style| {
                            best_style.1
                        });
                    let rated = subproblem
                        .rate(sweep::order(subproblem, &embedding, style, effort)?, effort)?;
                    Ok(learn(&mut self.sweep, style, rated, teaches))
                };
                let mut best = one_sweep()?;
                for _ in 1..SWEEPS_PER_EMBEDDING {
                    best = best.better_of(one_sweep()?);
                }
                Ok(best)
            }
            Family::Dissection => {
                let style = match self.dissection.filter(|_| exploits(effort)) {
                    Some((_, best_style)) => best_style.varied(&mut effort.rng),
                    None if teaches && self.dissection.is_none() => {
                        dissect::DissectionStyle::first(subproblem)
                    }
                    None => dissect::DissectionStyle::random(&mut effort.rng),
                };
                let rated = subproblem
                    .rate(dissect::order(subproblem, &style, request, effort)?, effort)?;
                Ok(learn(&mut self.dissection, style, rated, teaches))
            }
        }
    }
}

fn learn<S: Copy>(best_style: &mut BestStyle<S>, style: S, rated: Rated, teaches: bool) -> Rated {
    if teaches && best_style.is_none_or(|(width, _)| rated.rank.0 <= width) {
        *best_style = Some((rated.rank.0, style));
    }
    rated
}
