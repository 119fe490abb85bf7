//! Annealing for the width. The energy is a sum over the boundaries that rises steeply with their size.

use super::boltzmann::Draw;
use super::lift::Lift;
use super::sink::Sink;
use super::tree::{AnnealedTree, Scale};
use super::{Dice, Energy, MOVES_PER_POLL, Mover};
use crate::graph::bitset::{self, BitMatrix};
use crate::support::{Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::Objective;
use crate::treewidth::heuristic::subproblem::{Rank, Rated, Subproblem};
use crate::treewidth::heuristic::tunables::{
    ANNEALED_MOST_VERTICES, ANNEALING_STAGES, FIRST_HEIGHT_LEAST, FIRST_HEIGHT_MOST, LAST_HEIGHT,
    LAST_POWER, LEAST_COOLING, LEAST_POWER,
};

/// So cold that no move goes uphill.
const QUENCH_HEIGHT: f64 = 1e4;
/// The slope rises to at most this multiple of its value at the width, which keeps sums precise.
const STEEPEST: f64 = 1e6;

/// Measures sets by the number of their vertices.
pub struct Counts {
    /// By size: the number of boundaries.
    histogram: Vec<u32>,
    /// No boundary is larger.
    width: usize,
}

impl Counts {
    /// The width, and the number of boundaries that reach it.
    #[inline(always)]
    fn rank(&mut self) -> Rank {
        while self.width > 0 && self.histogram[self.width] == 0 {
            self.width -= 1;
        }
        (self.width, self.histogram[self.width] as usize)
    }
}

impl Scale for Counts {
    type Measure = u32;

    #[inline(always)]
    fn vertex(&self, _: u32) -> u32 {
        1
    }

    #[inline(always)]
    fn word(&self, _: u32, bits: u64) -> u32 {
        bits.count_ones()
    }

    #[inline(always)]
    fn resized(&mut self, old: u32, new: u32) {
        self.histogram[old as usize] -= 1;
        self.histogram[new as usize] += 1;
        self.width = self.width.max(new as usize);
    }
}

/// By boundary size: its energy, in units of the temperature.
pub struct Steepness(Vec<f64>);

impl Steepness {
    /// One more vertex in a boundary of size `width` costs `slope`, and that falls with the size to the
    /// given power.
    fn shape(&mut self, width: usize, slope: f64, power: i32) {
        let mut total = 0.0;
        for (size, energy) in self.0.iter_mut().enumerate() {
            let steepness = if size > 2 * width {
                STEEPEST
            } else {
                (size as f64 / width as f64).powi(power)
            };
            total += slope * steepness.min(STEEPEST);
            *energy = total;
        }
    }

    #[inline(always)]
    pub fn energy(&self, size: u32) -> f64 {
        self.0[size as usize]
    }
}

/// The energy of one boundary at the width, in units of the temperature, goes from `first_height` to
/// `last_height`. Smaller boundaries count less by their size to a power, which goes from `power` to `last_power`.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    first_height: f64,
    last_height: f64,
    power: i32,
    last_power: f64,
}

impl Schedule {
    pub fn random(objective: Objective, rng: &mut Rng) -> Self {
        let first_height =
            FIRST_HEIGHT_LEAST * (FIRST_HEIGHT_MOST / FIRST_HEIGHT_LEAST).powf(rng.unit());
        let power = LEAST_POWER << rng.below(4);
        Self {
            first_height,
            last_height: LAST_HEIGHT.max(LEAST_COOLING * first_height),
            power,
            // A steep end leaves many bags just below the width, which a sum of tables pays for.
            last_power: match objective {
                Objective::Width => LAST_POWER.max(f64::from(power)),
                Objective::Cost => f64::from(power),
            },
        }
    }
}

struct Annealer<'a> {
    tree: AnnealedTree<'a, Counts>,
    steepness: Steepness,
    mover: Mover,
}

/// An order that ranks no worse than `start`. When stopped it gives the best so far, so that a long
/// run is not lost.
pub fn improve(
    subproblem: &Subproblem,
    start: Rated,
    schedule: Schedule,
    budget: u64,
    effort: &mut Effort,
) -> Rated {
    if subproblem.free < 2
        || subproblem.vertex_count() > ANNEALED_MOST_VERTICES
        || effort.control.check().is_err()
    {
        return start;
    }
    let matrix = subproblem.matrix();
    effort.spent += (15 * subproblem.size() + 30 * matrix.size() * matrix.words() + 50_000) as u64;
    let mut annealer = Annealer::new(&matrix, &start.order, &mut effort.rng);
    let mut best = Rated {
        rank: annealer.tree.scale.rank(),
        order: start.order,
    };
    let cooling =
        (schedule.last_height / schedule.first_height).powf(1.0 / (ANNEALING_STAGES - 2) as f64);
    for stage in 0..ANNEALING_STAGES {
        // The last stage takes only steps that cost nothing.
        let height = if stage + 1 == ANNEALING_STAGES {
            QUENCH_HEIGHT
        } else {
            schedule.first_height * cooling.powi(stage as i32)
        };
        let width = best.rank.0.max(1);
        let progress = stage as f64 / (ANNEALING_STAGES - 1) as f64;
        let rise = schedule.last_power / f64::from(schedule.power);
        let power = f64::from(schedule.power) * rise.powf(progress.powi(2));
        annealer
            .steepness
            .shape(width, height * power / width as f64, power as i32);
        effort.spent += 5 * matrix.size() as u64;
        if annealer
            .run(budget / ANNEALING_STAGES, &mut best, effort)
            .is_err()
        {
            break;
        }
        if annealer.tree.scale.rank() <= best.rank {
            best = annealer.snapshot();
        }
    }
    debug_assert_eq!(
        subproblem.rank(&best.order).0,
        best.rank.0,
        "the tree is that of its order"
    );
    best
}

impl<'a> Annealer<'a> {
    fn new(matrix: &'a BitMatrix, order: &[u32], rng: &mut Rng) -> Self {
        let mut histogram = vec![0; matrix.size() + 1];
        histogram[0] = matrix.size() as u32;
        let halo = order.len() as u32..matrix.size() as u32;
        Self {
            tree: AnnealedTree::new(
                matrix,
                order,
                halo,
                Counts {
                    histogram,
                    width: 0,
                },
            ),
            steepness: Steepness(vec![0.0; matrix.size() + 1]),
            mover: Mover::new(matrix, rng),
        }
    }

    fn snapshot(&mut self) -> Rated {
        Rated {
            rank: self.tree.scale.rank(),
            order: self.tree.order(),
        }
    }

    fn run(&mut self, budget: u64, best: &mut Rated, effort: &mut Effort) -> Result<(), Stopped> {
        let deadline = effort.spent + budget;
        while effort.spent < deadline {
            bitset::accelerated(
                #[inline(always)]
                || {
                    for _ in 0..MOVES_PER_POLL {
                        self.try_move(Dice(effort.rng.next_u64()));
                        if self.tree.scale.rank().0 < best.rank.0 {
                            *best = self.snapshot();
                        }
                    }
                },
            );
            let work = self.mover.take_work();
            effort.spend(40 * MOVES_PER_POLL + 3 * work / 2)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn try_move(&mut self, dice: Dice) {
        self.mover.try_move(&mut self.tree, &self.steepness, dice);
    }
}

impl Energy<Counts> for Steepness {
    #[inline(always)]
    fn plan_lift(&self, lift: &mut Lift, tree: &AnnealedTree<Counts>, dice: Dice, draw: &mut Draw) {
        lift.plan_by_width(tree, dice.vertex(tree.free), self, draw);
    }

    #[inline(always)]
    fn plan_sink(&self, sink: &mut Sink, tree: &AnnealedTree<Counts>, dice: Dice, draw: &mut Draw) {
        sink.plan_by_width(tree, dice.vertex(tree.free), dice.salt(), self, draw);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::treewidth::heuristic::tests::{filled, subproblems};

    fn in_present_order<'a>(
        window: &Subproblem,
        matrix: &'a BitMatrix,
        rng: &mut Rng,
    ) -> Annealer<'a> {
        Annealer::new(matrix, &Vec::from_iter(0..window.free as u32), rng)
    }

    #[test]
    fn after_each_move_the_tree_is_that_of_its_order() {
        let mut changes = 0;
        for (subproblem, mut effort) in subproblems(150, 90) {
            let matrix = subproblem.matrix();
            let mut annealer = in_present_order(&subproblem, &matrix, &mut effort.rng);
            annealer.steepness.shape(subproblem.vertex_count(), 0.3, 1);
            let mut order = annealer.tree.order();
            for _ in 0..10 {
                for _ in 0..12 {
                    annealer.try_move(Dice(effort.rng.next_u64()));
                }
                changes +=
                    usize::from(std::mem::replace(&mut order, annealer.tree.order()) != order);
                let (rows, fresh) = (
                    filled(&subproblem, &order),
                    Annealer::new(&matrix, &order, &mut effort.rng).tree,
                );
                for (vertex, row) in (0..).zip(&rows) {
                    assert!(
                        bitset::members(annealer.tree.boundaries.row(vertex))
                            .eq(row.iter().copied())
                    );
                    let node = annealer.tree.node(vertex);
                    assert_eq!(
                        (node.size as usize, node.parent),
                        (row.len(), fresh.node(vertex).parent)
                    );
                }
                assert_eq!(
                    annealer.tree.scale.rank().0,
                    rows.iter().map(|row| row.len()).max().unwrap()
                );
            }
        }
        assert!(changes > 700);
    }

    #[test]
    fn a_planned_move_costs_what_it_does() {
        for (subproblem, mut effort) in subproblems(150, 90) {
            let matrix = subproblem.matrix();
            let mut annealer = in_present_order(&subproblem, &matrix, &mut effort.rng);
            // So cold that no noise can pay for a rise in the sum of the squared sizes.
            annealer.steepness.shape(subproblem.vertex_count(), 1e6, 1);
            let sizes = |tree: &AnnealedTree<Counts>| {
                (0..subproblem.free as u32)
                    .map(|vertex| tree.node(vertex).size)
                    .collect::<Vec<_>>()
            };
            let energy = |tree: &AnnealedTree<Counts>| {
                sizes(tree)
                    .iter()
                    .map(|size| size * (size + 1))
                    .sum::<u32>()
            };
            for _ in 0..200 {
                let before = energy(&annealer.tree);
                annealer.try_move(Dice(effort.rng.next_u64()));
                assert!(energy(&annealer.tree) <= before);
            }
        }
    }
}
