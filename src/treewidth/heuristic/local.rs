//! Improves an elimination tree within windows around its widest bags. No step makes it wider.

use super::construct::{Constructor, Family, Request};
use super::subproblem::{Rated, Subproblem};
use super::tunables::{
    ANNEALED_LEAST_WIDTHS, ANNEALED_MOST_VERTICES, ANNEALED_MOST_WIDTHS, ANNEALING_STEP_SHARE,
    ANNEALING_WORK_PER_VERTEX, CANDIDATE_MARGIN, EXACT_STEP_SHARE, EXACT_WINDOW_LEAST,
    EXACT_WINDOW_MOST, LEAST_BORDER, LEAST_SPREAD, MINIMALISING_PARTS, MOST_BORDER, MOST_SPREAD,
    REBUILDING_STEP_SHARE, near,
};
use super::window::{self, WindowShape};
use super::{Objective, anneal, minimal};
use crate::support::{Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::search::{Answer, Search};

/// The free vertices of an annealed window at most, which leaves as many for its halo.
const MOST_ANNEALED: usize = ANNEALED_MOST_VERTICES / 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Anneal,
    /// Order whole branches anew with a family of orders.
    Rebuild {
        family: Family,
        then_anneal: bool,
    },
    Exact,
}

impl Operator {
    pub fn name(self) -> &'static str {
        match self {
            Self::Anneal => "annealing",
            Self::Rebuild { .. } => "rebuilding",
            Self::Exact => "local exact search",
        }
    }

    /// The part of a local search's budget that one step may take. Annealing needs long runs.
    pub fn share(self) -> f64 {
        match self {
            Self::Anneal => ANNEALING_STEP_SHARE,
            Self::Rebuild { .. } => REBUILDING_STEP_SHARE,
            Self::Exact => EXACT_STEP_SHARE,
        }
    }

    fn shape(self, tree: &Elimination, budget: u64, rng: &mut Rng) -> WindowShape {
        let (count, width) = (tree.order.len(), tree.width);
        let spread = LEAST_SPREAD + (MOST_SPREAD - LEAST_SPREAD) * rng.unit();
        match self {
            Self::Anneal => {
                let affordable = ((budget / ANNEALING_WORK_PER_VERTEX) as usize)
                    .max((ANNEALED_LEAST_WIDTHS - 1) * width)
                    .min(MOST_ANNEALED);
                let capacity = between(
                    ANNEALED_LEAST_WIDTHS * width,
                    ANNEALED_MOST_WIDTHS * width,
                    rng,
                )
                .min(affordable);
                let takes_all = 2 * capacity > count && count <= MOST_ANNEALED;
                if takes_all {
                    WindowShape::Widest {
                        capacity: count,
                        spread: 0.0,
                    }
                } else {
                    WindowShape::Widest { capacity, spread }
                }
            }
            Self::Rebuild { .. } => {
                let most_separator = ((LEAST_BORDER + (MOST_BORDER - LEAST_BORDER) * rng.unit())
                    * width as f64) as usize;
                WindowShape::Separated {
                    most_separator,
                    beyond: between(width.min(count / 8), count / 2, rng),
                }
            }
            Self::Exact => WindowShape::Widest {
                capacity: between(EXACT_WINDOW_LEAST, EXACT_WINDOW_MOST, rng),
                spread,
            },
        }
    }
}

/// Log-uniform, so that each scale is as likely.
pub fn between(low: usize, high: usize, rng: &mut Rng) -> usize {
    let low = low.max(2) as f64;
    (low * (high as f64 / low).max(1.0).powf(rng.unit())) as usize
}

/// Takes one step of about `budget` work, for a search with this `objective`. When stopped, it keeps what the
/// windows have gained.
pub fn improve(
    whole: &Subproblem,
    tree: &mut Elimination,
    operator: Operator,
    objective: Objective,
    budget: u64,
    constructor: &mut Constructor,
    effort: &mut Effort,
) -> Result<(), Stopped> {
    let shape = operator.shape(tree, budget, &mut effort.rng);
    let windows = window::cut(whole, tree, shape, effort)?;
    let free_in_all: usize = windows.iter().map(|window| window.free).sum();
    let mut changes = Vec::new();
    for window in windows {
        let share = (budget as f64 * window.free as f64 / free_in_all as f64) as u64;
        match improve_window(&window, operator, objective, share, constructor, effort) {
            Ok(Some(order)) => changes.push((window, order)),
            Ok(None) => {}
            Err(Stopped) => break,
        }
    }
    if !changes.is_empty() {
        let spliced = Elimination::new(&whole.graph, &window::splice(tree, &changes));
        assert!(spliced.width <= tree.width, "a window widened the tree");
        *tree = spliced;
        effort.spent += 15 * whole.size() as u64;
    }
    Ok(())
}

fn improve_window(
    window: &Subproblem,
    operator: Operator,
    objective: Objective,
    budget: u64,
    constructor: &mut Constructor,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>, Stopped> {
    let present = window.rate((0..window.free as u32).collect(), effort)?;
    let rank = present.rank;
    let found = match operator {
        Operator::Anneal => Some(polish(window, present, objective, budget, effort)),
        Operator::Rebuild {
            family,
            then_anneal,
        } => {
            let before = effort.spent;
            let built = constructor.construct(
                family,
                window,
                Request {
                    known: rank.0,
                    budget,
                    is_whole: false,
                    listener: None,
                    threads: 1,
                },
                effort,
            )?;
            let is_close = built.rank.0 <= near(rank.0, CANDIDATE_MARGIN);
            let affordable =
                (window.free as u64 * ANNEALING_WORK_PER_VERTEX).max(effort.spent - before);
            is_close.then(|| {
                if then_anneal && affordable <= budget {
                    polish(window, built, objective, affordable, effort)
                } else {
                    built
                }
            })
        }
        Operator::Exact => narrower_by_search(window, &present, budget, effort)?,
    };
    Ok(found
        .filter(|found| found.rank <= rank)
        .map(|found| found.order))
}

/// Anneals, and then drops the fill that annealing leaves in narrow bags, if that is cheap enough.
fn polish(
    window: &Subproblem,
    start: Rated,
    objective: Objective,
    budget: u64,
    effort: &mut Effort,
) -> Rated {
    let schedule = anneal::width::Schedule::random(objective, &mut effort.rng);
    let mut order = anneal::width::improve(window, start, schedule, budget, effort).order;
    if minimal::cost(window) < budget / MINIMALISING_PARTS {
        order = minimal::order(window, &order, effort).unwrap_or(order);
    }
    Rated {
        rank: window.rank(&order),
        order,
    }
}

/// Asks the exact search for a width of one less, starting it off with the bags that are small enough.
fn narrower_by_search(
    window: &Subproblem,
    present: &Rated,
    budget: u64,
    effort: &mut Effort,
) -> Result<Option<Rated>, Stopped> {
    let width = present.rank.0;
    if window
        .cliques()
        .any(|clique| window.graph.degree(clique) >= width)
        || window.vertex_count() > 4 * EXACT_WINDOW_MOST
    {
        return Ok(None);
    }
    let torso = window.torso();
    effort.spend(100 * torso.edge_count() + 100_000)?;
    let mut search = Search::new(&torso, width - 1, &Vec::from_iter(window.halo()), 1);
    search.add_pool(&[torso.vertices().collect()]);
    let Answer::Yes(mut order) = search.advance(budget, effort)? else {
        return Ok(None);
    };
    // The search ends with its root clique, which holds the halo.
    order.retain(|&vertex| (vertex as usize) < window.free);
    let found = window.rate(order, effort)?;
    assert!(found.rank.0 < width, "the exact search broke its bound");
    Ok(Some(found))
}
