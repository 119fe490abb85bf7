//! Nested dissection (George 1973), widest subproblem first.
//!
//! A separator becomes a clique in the subproblems on both sides, and any orders of those subproblems join to
//! an order of the whole. All but the largest subproblems also have a greedy order, and keep it if splitting
//! is no better.

mod cut;
mod flow;
mod multilevel;
mod split;

use super::embedding::SpectralEmbedding;
use super::quotient::{self, Score};
use super::subproblem::{Rated, Subproblem};
use super::sweep;
use super::tunables::{
    CANDIDATE_MARGIN, DISSECTION_LEAST_BUDGET, DISSECTION_NARROW_SHARE, DISSECTION_OVERRUN,
    DISSECTION_WORK_PER_SIZE, EARLY_ORDER_AFTER, EARLY_ORDER_GAIN, EARLY_ORDER_WORK_PER_SIZE,
    QUICK_DISSECTION_SIZE, STYLE_MUTATION_CHANCE, near,
};
use crate::support::{Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::NONE;
use std::collections::BinaryHeap;
use std::ops::Range;

/// The work of one separator per node and arc: by flow, also per vertex of the separator.
const FLOW_WORK: usize = 3;
const MULTILEVEL_WORK: usize = 150;

/// The random choices behind a dissection. Which are best depends much on the graph.
#[derive(Clone, Copy, Debug)]
pub struct DissectionStyle {
    /// How much balance counts against size; see `Balance`.
    power: f64,
    least_share: f64,
    /// The separators to choose from, per subproblem.
    tries: usize,
    /// The chance that a separator may part the halo, which then joins it in one bag.
    through_halo: f64,
    /// The chance that a separator is sought between the two largest cliques. Such separators follow each other
    /// as in a path decomposition, and no bag has to hold three of them.
    between_cliques: f64,
    /// What the members of cliques weigh together, against all vertices.
    clique_weight: f64,
    /// Subproblems up to this width are cut by flows alone, and wider ones on several levels.
    flow_width: usize,
    /// The nodes of the coarsest of those levels.
    coarsest_nodes: usize,
    /// Whether a multilevel separator is then improved by flows.
    straighten: bool,
    /// The sweeps that each subproblem tries beside its greedy order.
    sweeps: usize,
    /// Subproblems above this share of the whole are split before they get an order. That saves most of the
    /// work, and loses if the order would have been narrower.
    unordered_share: f64,
}

impl DissectionStyle {
    /// The style to try first. On a large graph it saves the orders of the top two levels.
    pub fn first(whole: &Subproblem) -> Self {
        let is_large = whole.size() > QUICK_DISSECTION_SIZE;
        Self {
            power: 0.5,
            least_share: 0.15,
            tries: 1,
            through_halo: 0.0,
            between_cliques: 1.0,
            clique_weight: 0.5,
            flow_width: 400,
            coarsest_nodes: 2500,
            straighten: false,
            sweeps: 0,
            unordered_share: if is_large { 0.3 } else { 0.9 },
        }
    }

    pub fn random(rng: &mut Rng) -> Self {
        let mut pick = |values: &[f64]| values[rng.below(values.len())];
        Self {
            power: pick(&[0.3, 0.5, 0.5, 0.7, 1.0]),
            least_share: pick(&[0.05, 0.1, 0.1, 0.2, 0.3]),
            tries: pick(&[1.0, 2.0, 4.0]) as usize,
            through_halo: pick(&[0.0, 0.0, 0.5, 1.0]),
            between_cliques: pick(&[0.0, 0.0, 0.8, 1.0, 1.0]),
            clique_weight: pick(&[0.0, 0.3, 1.0]),
            flow_width: pick(&[30.0, 150.0, 400.0]) as usize,
            coarsest_nodes: pick(&[300.0, 1000.0, 2500.0, 2500.0, 2500.0]) as usize,
            straighten: pick(&[0.0, 1.0]) > 0.0,
            sweeps: pick(&[0.0, 0.0, 4.0]) as usize,
            unordered_share: pick(&[0.15, 0.4, 0.9, 0.9]),
        }
    }

    /// The style with fewer tries, and without flows, as far as one separator is to cost only `budget`.
    fn within(mut self, budget: u64, subproblem: &Subproblem, most_size: usize) -> Self {
        let per_size = (budget / subproblem.size().max(1) as u64) as usize;
        let flows = per_size / (FLOW_WORK * most_size).max(1);
        self.straighten &= per_size >= most_size;
        if flows == 0 {
            self.flow_width = 0;
        }
        let affordable = if most_size <= self.flow_width {
            flows
        } else {
            per_size / MULTILEVEL_WORK
        };
        self.tries = self.tries.min(affordable.max(1));
        self
    }

    /// A style that takes about one choice in three from a random one.
    pub fn varied(self, rng: &mut Rng) -> Self {
        let new = Self::random(rng);
        let mut either = || {
            if rng.chance(STYLE_MUTATION_CHANCE) {
                new
            } else {
                self
            }
        };
        Self {
            power: either().power,
            least_share: either().least_share,
            tries: either().tries,
            through_halo: either().through_halo,
            between_cliques: either().between_cliques,
            clique_weight: either().clique_weight,
            flow_width: either().flow_width,
            coarsest_nodes: either().coarsest_nodes,
            straighten: either().straighten,
            sweeps: either().sweeps,
            unordered_share: either().unordered_share,
        }
    }
}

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

/// Hears of orders that are narrower than the known width, before the construction ends.
pub type EarlyListener<'a> = &'a mut dyn FnMut(&[u32]);

/// Dissects a subproblem, for which width `known` has been reached before.
pub fn order(
    whole: &Subproblem,
    style: &DissectionStyle,
    known: usize,
    budget: u64,
    mut listener: Option<EarlyListener>,
    effort: &mut Effort,
) -> Result<Vec<u32>, Stopped> {
    let deadline = effort.spent
        + (DISSECTION_OVERRUN * budget.max(DISSECTION_LEAST_BUDGET))
            .max(DISSECTION_WORK_PER_SIZE * whole.size() as u64);
    let root = Subproblem {
        names: (0..whole.vertex_count() as u32).collect(),
        ..whole.clone()
    };
    let most_ordered = (style.unordered_share * whole.size() as f64) as usize;
    let mut regions = vec![Region::new(root, usize::MAX)];
    // Regions without an order come first, and then the widest.
    let mut open = BinaryHeap::from([(usize::MAX, 0)]);
    // The whole cannot become narrower than this.
    let mut stuck = 0;
    let (mut told, mut next_telling) = (known, effort.spent + EARLY_ORDER_AFTER);
    while let Some((width, index)) = open.pop() {
        let narrow = DISSECTION_NARROW_SHARE * stuck as f64;
        let (is_late, has_order) = (effort.spent > deadline, width < usize::MAX);
        if has_order && (is_late || width as f64 <= narrow) {
            break;
        }
        if let Some(listener) = &mut listener
            && has_order
            && effort.spent > next_telling
        {
            let reached = least_widths(&regions)[0];
            if near(reached, EARLY_ORDER_GAIN) < told {
                listener(&assemble(&regions));
                effort.spend(15 * whole.size())?;
                told = reached;
                next_telling = effort.spent + EARLY_ORDER_WORK_PER_SIZE * whole.size() as u64;
            }
        }
        let Some(subproblem) = regions[index].subproblem.take() else {
            continue;
        };
        if !has_order && (is_late || subproblem.size() <= most_ordered) {
            regions[index].find_order(&subproblem, style, narrow, effort)?;
            regions[index].subproblem = Some(subproblem);
            open.push((regions[index].width, index));
            continue;
        }
        let most_size = width.min(near(known, CANDIDATE_MARGIN) - 1);
        let per_separator = budget.max(DISSECTION_LEAST_BUDGET) / 2;
        let affordable = style.within(per_separator, &subproblem, most_size);
        let parts = split_subproblem(&subproblem, &affordable, most_size, effort)?;
        if parts.is_empty() {
            if !has_order {
                regions[index].find_order(&subproblem, style, narrow, effort)?;
            }
            stuck = stuck.max(regions[index].fallback);
        }
        regions[index].parts = regions.len()..regions.len() + parts.len();
        for mut part in parts {
            for name in part.names.iter_mut() {
                *name = subproblem.names[*name as usize];
            }
            open.push((usize::MAX, regions.len()));
            regions.push(Region::new(part, regions[index].fallback));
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
    fn new(subproblem: Subproblem, fallback: usize) -> Self {
        Self {
            subproblem: Some(subproblem),
            order: Vec::new(),
            width: usize::MAX,
            fallback,
            parts: 0..0,
        }
    }

    /// A greedy order, or a sweep if the style has any and that order is wider than `narrow`.
    fn find_order(
        &mut self,
        subproblem: &Subproblem,
        style: &DissectionStyle,
        narrow: f64,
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
