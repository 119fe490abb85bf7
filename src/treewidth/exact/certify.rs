//! Shrinks the minor that forces the width, so that a plain algorithm can confirm it.
//!
//! An edge whose contraction lowers the width does so in every later minor too, so each is tried
//! once. The minor keeps its width at every step, and the shrinking may end at any of them.

use super::Options;
use crate::graph::Graph;
use crate::graph::bitset::MAX_BITS;
use crate::support::hash::HashSet;
use crate::support::{Control, Stopped};
use crate::treewidth::contraction;
use crate::treewidth::effort::Effort;
use crate::treewidth::minor::Minor;
use crate::treewidth::search::{Answer, Search};

/// Counted work for all attempts together, and for one of them.
const TOTAL_WORK: u64 = 10_000_000_000;
const WORK_PER_ATTEMPT: u64 = TOTAL_WORK / 5;
/// A minor this small, whose search takes this few blocks, is quick to confirm as it is.
const EASY_VERTICES: usize = 128;
const EASY_BLOCKS: u64 = 1000;

/// The branch sets of a small minor of treewidth `width`, given one such minor.
pub fn branch_sets(
    graph: &Graph,
    mut minor: Minor,
    width: usize,
    options: &Options,
    control: &Control,
) -> Result<Vec<Vec<u32>>, Stopped> {
    let effort = &mut Effort::new(options.seed, control);
    let mut current = minor.apply(graph);
    let mut needed: HashSet<(u32, u32)> = HashSet::default();
    while effort.spent < TOTAL_WORK
        && current.vertex_count() <= MAX_BITS
        && current.vertices().any(|vertex| current.degree(vertex) < width)
    {
        let bound = contraction::chain(&current, effort)?.bound;
        if bound.width >= width {
            minor = minor.then(&bound.minor);
            break;
        }
        let named = |(u, v): (u32, u32)| (minor.kept[u as usize], minor.kept[v as usize]);
        let untried = current.edges().filter(|&edge| !needed.contains(&named(edge)));
        let Some(edge) = untried.min_by_key(|&(u, v)| contraction::damage(&current, u, v)) else { break };
        let step = Minor::contraction(current.vertex_count(), &[edge]);
        let smaller = step.apply(&current);
        effort.spend(200 * current.edge_count())?;
        let mut search = Search::new(&smaller, width - 1, &[], options.threads);
        if search.advance(WORK_PER_ATTEMPT, effort)? != Answer::No {
            needed.insert(named(edge));
            continue;
        }
        (minor, current) = (minor.then(&step), smaller);
        if current.vertex_count() <= EASY_VERTICES.min(4 * width)
            && search.take_counts().blocks <= EASY_BLOCKS
        {
            break;
        }
    }
    Ok(minor.branch_sets(graph.vertex_count()))
}
