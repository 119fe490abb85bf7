//! Nested dissection (George 1973), widest subproblem first.
//!
//! A separator becomes a clique in the subproblems on both sides, and any orders of those subproblems join to
//! an order of the whole. All but the largest subproblems also have a greedy order, and keep it if splitting
//! is no better. The subproblems are independent, so threads take the widest few at once.

mod cut;
mod flow;
mod multilevel;
mod split;
mod style;

pub use style::DissectionStyle;

use super::construct::Request;
use super::embedding::SpectralEmbedding;
use super::quotient::{self, Score};
use super::subproblem::{Rated, Subproblem};
use super::sweep;
use super::tunables::{
    CANDIDATE_MARGIN, DISSECTION_LEAST_BUDGET, DISSECTION_NARROW_SHARE, DISSECTION_OVERRUN,
    DISSECTION_WORK_PER_SIZE, EARLY_ORDER_AFTER, EARLY_ORDER_GAIN, EARLY_ORDER_WORK_PER_SIZE,
    REGIONS_PER_THREAD, near,
};
use crate::support::{Stopped, parallel};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

struct Region {
    /// Until it is split or left. Its names are those of the whole.
    subproblem: Option<Subproblem>,
    /// Empty, with a width of `usize::MAX`, if it has no order.
    order: Vec<u32>,
    width: usize,
    /// The least width of this region and those that hold it.
    fallback: usize,
    /// The regions that it is split into, first eliminated first.
    parts: Range<usize>,
}

/// What the work on a region goes by.
#[derive(Clone, Copy)]
struct Rules<'a> {
    style: &'a DissectionStyle,
    /// A region without an order gets one before it is split, unless it is larger.
    most_ordered: usize,
    largest_separator: usize,
    work_per_separator: u64,
    /// A region of this width is narrow enough.
    narrow: f64,
}

/// What has become of a region.
enum Step {
    Ordered,
    Split(Vec<Subproblem>),
    /// No separator helps.
    Stuck,
}

pub fn order(
    whole: &Subproblem,
    style: &DissectionStyle,
    mut request: Request,
    effort: &mut Effort,
) -> Result<Vec<u32>, Stopped> {
    let (budget, size) = (
        request.budget.max(DISSECTION_LEAST_BUDGET),
        whole.size() as u64,
    );
    let deadline =
        effort.spent + (DISSECTION_OVERRUN * budget).max(DISSECTION_WORK_PER_SIZE * size);
    let mut rules = Rules {
        style,
        most_ordered: (style.unordered_share * size as f64) as usize,
        largest_separator: near(request.known, CANDIDATE_MARGIN) - 1,
        work_per_separator: budget / 2,
        narrow: 0.0,
    };
    let root = Subproblem {
        names: (0..whole.vertex_count() as u32).collect(),
        ..whole.clone()
    };
    let mut regions = vec![Region::new(Some(root), usize::MAX)];
    // Regions without an order come first, and then the widest.
    let mut open = BinaryHeap::from([(usize::MAX, 0)]);
    let (mut told, mut next_telling) = (request.known, effort.spent + EARLY_ORDER_AFTER);
    loop {
        let is_late = effort.spent > deadline;
        if is_late {
            rules.most_ordered = usize::MAX;
        }
        let is_wanted =
            |width: usize| width == usize::MAX || !is_late && width as f64 > rules.narrow;
        let mut batch = Vec::new();
        while batch.len() <= REGIONS_PER_THREAD * (request.threads - 1)
            && let Some(&(_, index)) = open.peek().filter(|entry| is_wanted(entry.0))
        {
            open.pop();
            batch.push(index);
        }
        if batch.is_empty() {
            break;
        }
        for (index, step) in advance_all(&mut regions, &batch, rules, request.threads, effort)? {
            let fallback = regions[index].fallback;
            match step {
                Step::Ordered => open.push((regions[index].width, index)),
                // The whole cannot become narrower than this region.
                Step::Stuck => {
                    rules.narrow = rules.narrow.max(DISSECTION_NARROW_SHARE * fallback as f64)
                }
                Step::Split(parts) => {
                    regions[index].parts = regions.len()..regions.len() + parts.len();
                    open.extend(regions[index].parts.clone().map(|part| (usize::MAX, part)));
                    regions.extend(
                        parts
                            .into_iter()
                            .map(|part| Region::new(Some(part), fallback)),
                    );
                }
            }
        }
        if let Some(listener) = request
            .listener
            .as_mut()
            .filter(|_| effort.spent > next_telling)
        {
            let reached = least_widths(&regions)[0];
            if near(reached, EARLY_ORDER_GAIN) < told {
                listener(&assemble(&regions));
                effort.spend(15 * whole.size())?;
                (told, next_telling) = (reached, effort.spent + EARLY_ORDER_WORK_PER_SIZE * size);
            }
        }
    }
    let order = assemble(&regions);
    assert_eq!(
        order.len(),
        whole.free,
        "the regions partition the free vertices"
    );
    Ok(order)
}

/// Advances each region of `batch` with random numbers of its own, so that the threads' timing changes nothing.
fn advance_all(
    regions: &mut [Region],
    batch: &[usize],
    rules: Rules,
    threads: usize,
    effort: &mut Effort,
) -> Result<Vec<(usize, Step)>, Stopped> {
    let mut jobs = Vec::new();
    for &index in batch {
        let region = std::mem::replace(&mut regions[index], Region::new(None, 0));
        jobs.push((
            index,
            region,
            Effort::new(effort.rng.next_u64(), effort.control),
            Err(Stopped),
        ));
    }
    jobs.sort_by_key(|job| Reverse(job.1.subproblem.as_ref().map(Subproblem::size)));
    parallel::share(threads, &mut jobs, |_, (_, region, effort, step)| {
        *step = region.advance(rules, effort)
    });
    let mut steps = Vec::new();
    for (index, region, own, step) in jobs {
        regions[index] = region;
        effort.spent += own.spent;
        steps.push((index, step?));
    }
    Ok(steps)
}

/// The lower subproblems and then the upper one, or none if no separator of up to `most_size` helps.
fn split_subproblem(
    subproblem: &Subproblem,
    style: &DissectionStyle,
    most_size: usize,
    effort: &mut Effort,
) -> Result<Vec<Subproblem>, Stopped> {
    let Some(is_lower) = split::lower_side(subproblem, style, most_size, effort)? else {
        return Ok(Vec::new());
    };
    let parts = subproblem.parts(|vertex| is_lower[vertex as usize]);
    if parts
        .first()
        .is_none_or(|part| part.vertices.len() == subproblem.free)
    {
        return Ok(Vec::new());
    }
    effort.spend(40 * subproblem.size())?;
    let scratch = &mut vec![NONE; subproblem.node_count()];
    let kept: Vec<u32> = (0..subproblem.free as u32)
        .filter(|&vertex| !is_lower[vertex as usize])
        .collect();
    let mut subproblems: Vec<Subproblem> = parts
        .iter()
        .map(|part| subproblem.lower(part, scratch))
        .collect();
    subproblems.push(subproblem.upper(&kept, &parts, scratch));
    Ok(subproblems)
}

impl Region {
    fn new(subproblem: Option<Subproblem>, fallback: usize) -> Self {
        Self {
            subproblem,
            order: Vec::new(),
            width: usize::MAX,
            fallback,
            parts: 0..0,
        }
    }

    /// Gives the region an order, or splits it.
    fn advance(&mut self, rules: Rules, effort: &mut Effort) -> Result<Step, Stopped> {
        let subproblem = self.subproblem.take().expect("the region is open");
        let has_order = self.width < usize::MAX;
        if !has_order && subproblem.size() <= rules.most_ordered {
            self.find_order(&subproblem, rules, effort)?;
            self.subproblem = Some(subproblem);
            return Ok(Step::Ordered);
        }
        let most_size = self.width.min(rules.largest_separator);
        let style = rules
            .style
            .within(rules.work_per_separator, &subproblem, most_size);
        let mut parts = split_subproblem(&subproblem, &style, most_size, effort)?;
        if parts.is_empty() {
            if !has_order {
                self.find_order(&subproblem, rules, effort)?;
            }
            return Ok(Step::Stuck);
        }
        for name in parts.iter_mut().flat_map(|part| &mut part.names) {
            *name = subproblem.names[*name as usize];
        }
        Ok(Step::Split(parts))
    }

    /// A greedy order, or a sweep if the style has any and that order is wider than `narrow`.
    fn find_order(
        &mut self,
        subproblem: &Subproblem,
        Rules { style, narrow, .. }: Rules,
        effort: &mut Effort,
    ) -> Result<(), Stopped> {
        let mut best: Rated = subproblem.rate(
            quotient::order(subproblem, Score::MeanFill, effort)?,
            effort,
        )?;
        if style.sweeps > 0 && best.rank.0 as f64 > narrow && best.rank.0 > subproblem.halo().len()
        {
            let embedding = SpectralEmbedding::new(subproblem, effort)?;
            for _ in 0..style.sweeps {
                let order = sweep::order(
                    subproblem,
                    &embedding,
                    sweep::SweepStyle::random(&mut effort.rng),
                    effort,
                )?;
                best = best.better_of(subproblem.rate(order, effort)?);
            }
        }
        self.order = best
            .order
            .iter()
            .map(|&vertex| subproblem.names[vertex as usize])
            .collect();
        self.width = best.rank.0;
        self.fallback = self.fallback.min(self.width);
        Ok(())
    }
}

/// By region: the least width of its own order and of those that its parts make.
fn least_widths(regions: &[Region]) -> Vec<usize> {
    let mut widths = vec![usize::MAX; regions.len()];
    for (index, region) in regions.iter().enumerate().rev() {
        let of_parts = widths[region.parts.clone()].iter().copied().max();
        widths[index] = region.width.min(of_parts.unwrap_or(usize::MAX));
    }
    widths
}

/// The narrowest order that the regions make.
fn assemble(regions: &[Region]) -> Vec<u32> {
    let widths = least_widths(regions);
    let (mut order, mut stack) = (Vec::new(), vec![0]);
    while let Some(index) = stack.pop() {
        let Region { parts, width, .. } = &regions[index];
        if !parts.is_empty() && parts.clone().all(|part| widths[part] <= *width) {
            stack.extend(parts.clone().rev());
        } else {
            order.extend(&regions[index].order);
        }
    }
    order
}
