//! Each technique on seeded subproblems, against the plain elimination game.

use super::construct::{Constructor, Family, Request};
use super::local::{self, Operator};
use super::minimal;
use super::subproblem::Subproblem;
use super::width::{self, Narrower, WidthGoal};
use super::window::{self, WindowShape};
use crate::graph::Graph;
use crate::support::{Control, Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::elimination::Elimination;
use crate::treewidth::testing::{later_neighbours, samples, width_of};
use crate::treewidth::{generate, optimal_decomposition};
use std::collections::BTreeSet;

pub static RUNNING: Control = Control::new();

fn request(subproblem: &Subproblem, is_whole: bool) -> Request<'static> {
    Request {
        known: subproblem.free,
        budget: 100_000_000,
        is_whole,
        listener: None,
        threads: 1,
    }
}

fn random_shape(tree: &Elimination, rng: &mut Rng) -> WindowShape {
    let count = tree.order.len();
    match rng.chance(0.5) {
        true => WindowShape::Widest {
            capacity: 1 + rng.below(count + 1),
            spread: rng.unit(),
        },
        false => WindowShape::Separated {
            most_separator: rng.below(tree.width + 1),
            beyond: rng.below(count / 2 + 1),
        },
    }
}

/// Windows of random graphs under random orders, so with halos and cliques of every kind.
pub fn subproblems(
    count: u64,
    most_vertices: usize,
) -> impl Iterator<Item = (Subproblem, Effort<'static>)> {
    samples(count, most_vertices).filter_map(|(graph, order, mut rng)| {
        let tree = Elimination::new(&graph, &order);
        let mut effort = Effort::new(rng.next_u64(), &RUNNING);
        let subproblem = window::cut(
            &Subproblem::whole(graph),
            &tree,
            random_shape(&tree, &mut rng),
            &mut effort,
        )
        .unwrap()
        .pop()?;
        Some((subproblem, effort))
    })
}

/// By vertex: its later neighbours when the subproblem's cliques are spelt out and the halo comes last.
pub fn filled(subproblem: &Subproblem, order: &[u32]) -> Vec<BTreeSet<u32>> {
    later_neighbours(
        &subproblem.torso(),
        &Vec::from_iter(order.iter().copied().chain(subproblem.halo())),
    )
}

fn fill_edges(subproblem: &Subproblem, order: &[u32]) -> BTreeSet<(u32, u32)> {
    let rows = (0u32..).zip(filled(subproblem, order));
    rows.flat_map(|(u, row)| row.into_iter().map(move |v| (u.min(v), u.max(v))))
        .collect()
}

#[test]
fn a_window_has_the_degrees_that_it_has_in_the_whole() {
    for (graph, order, mut rng) in samples(600, 40) {
        let tree = Elimination::new(&graph, &order);
        let whole = Subproblem::whole(graph.clone());
        let windows = window::cut(
            &whole,
            &tree,
            random_shape(&tree, &mut rng),
            &mut Effort::new(0, &RUNNING),
        )
        .unwrap();
        let mut expected: Vec<usize> = tree.degree.iter().map(|&degree| degree as usize).collect();
        let mut changes = Vec::new();
        for window in windows {
            let mut order: Vec<u32> = (0..window.free as u32).collect();
            assert_eq!(window.rank(&order).0, tree.width);
            rng.shuffle(&mut order);
            let rows = filled(&window, &order);
            for local in 0..window.free {
                expected[window.names[local] as usize] = rows[local].len();
            }
            changes.push((window, order));
        }
        let spliced = later_neighbours(&graph, &window::splice(&tree, &changes));
        assert!(spliced.iter().map(BTreeSet::len).eq(expected));
    }
}

#[test]
fn every_family_gives_an_order_of_the_rank_that_it_states() {
    for (subproblem, mut effort) in subproblems(900, 70) {
        for family in Family::ALL {
            let rated = Constructor::default()
                .construct(
                    family,
                    &subproblem,
                    request(&subproblem, false),
                    &mut effort,
                )
                .unwrap();
            let degrees: Vec<usize> = filled(&subproblem, &rated.order)[..subproblem.free]
                .iter()
                .map(BTreeSet::len)
                .collect();
            let width = *degrees.iter().max().unwrap();
            assert_eq!(
                rated.rank,
                (
                    width,
                    degrees.iter().filter(|&&degree| degree == width).count()
                )
            );
        }
    }
}

#[test]
fn each_family_finds_the_structure_that_it_is_for() {
    let best = |graph: Graph, family: Family| {
        let (subproblem, mut constructor, effort) = (
            Subproblem::whole(graph),
            Constructor::default(),
            &mut Effort::new(0, &RUNNING),
        );
        (0..6)
            .map(|_| {
                constructor
                    .construct(family, &subproblem, request(&subproblem, true), effort)
                    .unwrap()
                    .rank
                    .0
            })
            .min()
            .unwrap()
    };
    assert!(best(generate::grid(30, 90), Family::Greedy) > 38);
    assert!(best(generate::grid(30, 90), Family::Sweep) <= 31);
    assert!(best(generate::grid(40, 40), Family::Dissection) <= 48);
}

#[test]
fn a_long_dissection_tells_of_ever_narrower_orders_before_it_ends() {
    let (graph, mut widths) = (generate::grid(130, 130), Vec::new());
    let whole = Subproblem::whole(graph.clone());
    let request = Request {
        listener: Some(&mut |order| widths.push(Elimination::new(&graph, order).width)),
        ..request(&whole, true)
    };
    let effort = &mut Effort::new(0, &RUNNING);
    let last = Constructor::default().construct(Family::Dissection, &whole, request, effort);
    assert!(
        widths.len() > 1 && widths.is_sorted_by(|a, b| a > b),
        "{widths:?}"
    );
    assert!(widths.last() >= Some(&last.unwrap().rank.0));
}

#[test]
fn a_dissection_on_threads_is_narrow_and_repeats() {
    let whole = Subproblem::whole(generate::grid(40, 40));
    for threads in [2, 5] {
        let [first, second] = [(); 2].map(|()| {
            let request = Request {
                threads,
                ..request(&whole, true)
            };
            let effort = &mut Effort::new(0, &RUNNING);
            let rated =
                Constructor::default().construct(Family::Dissection, &whole, request, effort);
            (rated.unwrap().order, effort.spent)
        });
        assert_eq!(first, second);
        assert!(whole.rank(&first.0).0 <= 48);
    }
}

#[test]
fn minimalising_keeps_only_fill_that_no_chordal_graph_within_can_lose() {
    for (subproblem, mut effort) in subproblems(400, 25) {
        let old: Vec<u32> = (0..subproblem.free as u32).collect();
        let edges = fill_edges(
            &subproblem,
            &minimal::order(&subproblem, &old, &mut effort).unwrap(),
        );
        assert!(edges.is_subset(&fill_edges(&subproblem, &old)));
        // Rose, Tarjan and Lueker: in a minimal triangulation each fill edge is a 4-cycle's only chord.
        let (torso, chordal) = (
            subproblem.torso(),
            Graph::from_edges(subproblem.vertex_count(), &Vec::from_iter(edges)),
        );
        for (u, v) in chordal.edges().filter(|&(u, v)| !torso.has_edge(u, v)) {
            let common: Vec<u32> = chordal
                .neighbours(u)
                .iter()
                .copied()
                .filter(|&w| chordal.has_edge(v, w))
                .collect();
            assert!(
                common
                    .iter()
                    .any(|&a| common.iter().any(|&b| a != b && !chordal.has_edge(a, b)))
            );
        }
    }
}

#[test]
fn each_local_step_narrows_bad_orders_and_widens_none() {
    let rebuild = Family::ALL.map(|family| Operator::Rebuild {
        family,
        then_anneal: family == Family::Greedy,
    });
    for operator in [Operator::Anneal, Operator::Exact]
        .into_iter()
        .chain(rebuild)
    {
        let mut narrowed = 0;
        for (graph, order, _) in samples(60, 50).filter(|sample| sample.0.edge_count() > 0) {
            let mut tree = Elimination::new(&graph, &order);
            let (before, whole) = (tree.rank(), Subproblem::whole(graph));
            local::improve(
                &whole,
                &mut tree,
                operator,
                super::Objective::Width,
                1_000_000,
                &mut Constructor::default(),
                &mut Effort::new(1, &RUNNING),
            )
            .unwrap();
            assert!(tree.rank() <= before && tree.width == width_of(&whole.graph, &tree.order));
            narrowed += usize::from(tree.width < before.0);
        }
        assert!(narrowed >= 20, "{operator:?} narrowed {narrowed}");
    }
}

/// Checks every report, and gives the last bounds and order.
fn checked_solve(
    graph: &Graph,
    threads: usize,
    budget: u64,
    control: &Control,
) -> (Result<(), Stopped>, (usize, usize), Vec<u32>) {
    let (mut bounds, mut last) = ((0, usize::MAX), Vec::new());
    let goal = WidthGoal {
        budget,
        ..WidthGoal::LEAST
    };
    let mut observer = |&Narrower {
                            order,
                            lower,
                            upper,
                            ..
                        }: &Narrower| {
        assert!(bounds.0 <= lower && lower <= upper && upper <= bounds.1);
        assert!(width_of(graph, order) <= upper);
        (bounds, last) = ((lower, upper), order.to_vec());
    };
    let end = width::search(
        graph,
        goal,
        threads,
        &mut Effort::new(5, control),
        &mut observer,
    );
    assert!(end.upper == bounds.1 && width_of(graph, &end.order) <= end.upper);
    (
        if end.is_stopped { Err(Stopped) } else { Ok(()) },
        bounds,
        last,
    )
}

#[test]
fn small_graphs_end_at_their_treewidth() {
    for (graph, _, mut rng) in samples(200, 26) {
        let treewidth = optimal_decomposition(&graph, &RUNNING).unwrap().width();
        let (outcome, bounds, _) = checked_solve(&graph, 1 + rng.below(3), u64::MAX, &RUNNING);
        assert_eq!((outcome, bounds), (Ok(()), (treewidth, treewidth)));
    }
}

#[test]
fn the_widest_of_several_components_is_worked_on_and_a_run_repeats() {
    let (grid, rng) = (generate::grid(12, 12), &mut Rng::new(0));
    let mut edges: Vec<(u32, u32)> = (0..3)
        .flat_map(|copy| {
            grid.edges()
                .map(move |(u, v)| (u + 144 * copy, v + 144 * copy))
        })
        .collect();
    edges.extend((432..450).map(|leaf| (leaf, rng.below(432) as u32)));
    let graph = Graph::from_edges(455, &edges);
    for threads in [1, 3] {
        let first = checked_solve(&graph, threads, 60_000_000, &RUNNING);
        assert_eq!(first.1.1, 12);
        assert_eq!(checked_solve(&graph, threads, 60_000_000, &RUNNING), first);
    }
}

#[test]
fn a_stop_at_any_point_leaves_a_greedy_order_or_better() {
    let graph = generate::random(90, 260, &mut Rng::new(1));
    let polls = std::iter::successors(Some(0), |polls| Some(polls + polls / 12 + 1))
        .take_while(|&polls| polls < 30_000);
    for polls in polls {
        let (outcome, (_, upper), _) =
            checked_solve(&graph, 1, u64::MAX, &Control::stopping_after(polls));
        assert!(
            outcome == Err(Stopped) && upper <= 32,
            "after {polls} polls: {upper}"
        );
    }
}

#[test]
fn a_large_narrow_graph_is_settled_in_its_first_round() {
    let graph = generate::partial_k_tree(20_000, 8, 0.6, &mut Rng::new(1));
    let (goal, mut last) = (WidthGoal::LEAST, "");
    let effort = &mut Effort::new(0, &RUNNING);
    let end = width::search(&graph, goal, 1, effort, &mut |found| last = found.technique);
    assert_eq!((end.lower, end.upper, last), (8, 8, "exact solver"));
    assert_eq!(Elimination::new(&graph, &end.order).width, 8);
    assert!(effort.spent < 15_000 * 20_000, "{}", effort.spent);
}
