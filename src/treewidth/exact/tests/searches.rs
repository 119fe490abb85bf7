//! Each search on its own, asked for the treewidth and for one less.

use super::*;
use crate::treewidth::exact::context::Context;
use crate::treewidth::exact::dense_minors::DenseMinors;
use crate::treewidth::exact::pieces::Improvement;
use crate::treewidth::exact::recursion::{Recursion, Witness};
use crate::treewidth::exact::side::{Side, SideTurn};
use crate::treewidth::exact::uncontraction::Uncontraction;
use crate::treewidth::symmetry::{self, Group};

/// The closure depends on the numbering and the root, so both vary. The graphs are beyond the
/// subset program; the enumeration, which shares no pruning with it, gives the width.
#[test]
fn closed_blocks_decide_as_the_enumeration_does_from_any_root() {
    let control = Control::new();
    for seed in 0..rounds(400) {
        let graph = sample(seed, 26);
        let enumerate = Settings {
            algorithm: Algorithm::Enumerate,
            ..Settings::default()
        };
        let width = run(&graph, &enumerate, &control, &mut |_| {}).upper;
        check(
            &graph,
            width,
            &Settings {
                seed,
                ..Settings::default()
            },
            &mut Statistics::default(),
        );
        let effort = &mut Effort::new(seed, &control);
        for root in graph.vertices().step_by(3) {
            let mut decide = |width| {
                Search::new(&graph, width, &[root], 1)
                    .advance(u64::MAX, effort)
                    .unwrap()
            };
            assert!(
                matches!(decide(width), Answer::Yes(order) if width_of(&graph, &order) == width),
                "{graph:?} {root}"
            );
            assert!(
                width == 0 || decide(width - 1) == Answer::No,
                "{graph:?} {root}"
            );
        }
    }
}

#[test]
fn the_recursion_finds_an_order_or_a_minor_that_is_too_wide() {
    let (control, mut most_searches) = (Control::new(), 0);
    for seed in 0..rounds(150) {
        let graph = sample(seed, 12);
        let (width, Some(edge)) = (treewidth(&graph), graph.edges().next()) else {
            continue;
        };
        let settings = &Settings {
            threads: 1 + seed as usize % 3,
            // In haste, a level that does not answer at once is left for the next stop.
            haste: [1, 1000, 1_000_000, 1_000_000][seed as usize % 4],
            ..Settings::default()
        };
        let context = &mut Context::new(settings, seed, &control);
        for asked in [width - 1, width] {
            let mut recursion = Recursion::new(
                graph.clone(),
                asked,
                vec![graph.vertices().collect()],
                edge.into(),
            );
            match recursion.advance(u64::MAX, context).unwrap().unwrap() {
                Witness::Order(order) => assert!(width_of(&graph, &order) <= asked),
                Witness::Obstruction(minor) => assert!(treewidth(&minor.apply(&graph)) > asked),
            }
        }
        most_searches = context.statistics.searches.max(most_searches);
    }
    assert!(most_searches > 10, "no recursion went deep");
}

/// A loan comes back after a few turns, by which time its minor may be settled.
#[test]
fn an_uncontraction_whose_searches_are_on_loan_finds_the_width() {
    let (control, mut loans, mut answered) = (Control::new(), 0, 0);
    let settings = &Settings {
        haste: 1_000_000,
        ..Settings::default()
    };
    let plain = Settings {
        algorithm: Algorithm::Closed,
        ..Settings::default()
    };
    let width_of_graph = |graph: &Graph| run(graph, &plain, &control, &mut |_| {}).upper;
    for seed in 0..rounds(60) {
        let graph = generate::random(40, 85, &mut Rng::new(seed));
        let graph = graph.induced(&graph.components().into_iter().max_by_key(Vec::len).unwrap());
        let context = &mut Context::new(settings, seed, &control);
        let mut uncontraction = Uncontraction::new(&graph, 0, context).unwrap();
        let mut lower = 0;
        let order = 'turns: loop {
            let loan = uncontraction.lend(context);
            for _ in 0..=seed % 3 {
                let deadline = context.effort.spent + 1;
                match uncontraction
                    .advance(&graph, lower, deadline, context)
                    .unwrap()
                {
                    Some(Improvement::Lower(bound)) => {
                        assert!(bound.width <= width_of_graph(&bound.minor.apply(&graph)));
                        lower = bound.width;
                    }
                    Some(Improvement::Upper(order)) => break 'turns order,
                    None => {}
                }
            }
            if let Some(mut loan) = loan {
                loan.due_work <<= seed % 8;
                loan.advance(context).unwrap();
                uncontraction.take_back(loan);
                loans += 1;
                answered += usize::from(uncontraction.has_answer());
            }
        };
        assert_eq!(
            [lower, width_of(&graph, &order)],
            [width_of_graph(&graph); 2]
        );
    }
    assert!(
        answered > 10 && loans > 2 * answered,
        "{answered} of {loans}"
    );
}

#[test]
fn rivals_find_the_width_in_turns_of_any_length() {
    let (control, settings) = (Control::new(), Settings::default());
    for seed in 0..rounds(100) {
        let graph = sample(seed, 14);
        if graph.edge_count() == 0 || graph.components().len() > 1 {
            continue;
        }
        let (width, mut side) = (treewidth(&graph), Side::new(&graph));
        let mut turn = SideTurn {
            rivals: 1 + seed as usize % 3,
            work: 1 << (seed % 25),
            target: 0,
            seed,
        };
        let mut upper = usize::MAX;
        while upper == usize::MAX {
            for (improvement, _) in side.take_turn(turn, &settings, &control).0 {
                match improvement {
                    Improvement::Lower(bound) => {
                        assert!(bound.width <= treewidth(&bound.minor.apply(&graph)));
                        turn.target = turn.target.max(bound.width);
                    }
                    Improvement::Upper(order) => upper = width_of(&graph, &order),
                }
            }
        }
        assert_eq!((turn.target, upper), (width, width), "{graph:?}");
    }
}

#[test]
fn dense_minors_are_as_wide_as_the_bounds_that_they_prove() {
    let (control, mut proved) = (Control::new(), 0);
    let settings = Settings {
        haste: 1000,
        ..Settings::default()
    };
    for seed in 0..rounds(100) {
        let (graph, context) = (
            symmetric_sample(seed, 20),
            &mut Context::new(&settings, seed, &control),
        );
        let (mut minors, mut lower) = (DenseMinors::default(), 1);
        minors.earn(1 << 40, lower);
        while minors.is_due(&graph, lower) {
            if let Some(bound) = minors.advance(&graph, lower, u64::MAX, context).unwrap() {
                for set in bound.minor.branch_sets(graph.vertex_count()) {
                    assert_eq!(graph.induced(&set).components().len(), 1);
                }
                assert!(
                    lower < bound.width && bound.width <= treewidth(&bound.minor.apply(&graph))
                );
                (lower, proved) = (bound.width, proved + 1);
            }
        }
    }
    assert!(proved > 100);
}

fn assert_orbits_decide(graph: &Graph, width: usize, seed: u64) {
    let control = Control::new();
    let effort = &mut Effort::new(seed, &control);
    let whole = symmetry::automorphisms(graph, u64::MAX, effort).unwrap();
    let part = symmetry::automorphisms(graph, 20_000, effort).unwrap();
    for group in [whole, part, Group::trivial(graph.vertex_count())] {
        let mut decide = |width| {
            Search::by_orbits(graph, &group, width, 1 + seed as usize % 8 / 7)
                .advance(u64::MAX, effort)
                .unwrap()
        };
        assert!(
            matches!(decide(width), Answer::Yes(order) if width_of(graph, &order) == width),
            "{graph:?}"
        );
        assert!(width == 0 || decide(width - 1) == Answer::No, "{graph:?}");
    }
}

#[test]
fn the_search_by_orbits_agrees_with_the_subset_program_under_any_group() {
    for seed in 0..rounds(400) {
        for graph in [symmetric_sample(seed, 14), sample(seed, 12)] {
            if graph.components().len() == 1 {
                assert_orbits_decide(&graph, treewidth(&graph), seed);
            }
        }
    }
}

#[test]
fn the_search_by_orbits_agrees_with_the_plain_search_on_larger_graphs() {
    let plain = Settings {
        algorithm: Algorithm::Closed,
        ..Settings::default()
    };
    for seed in 0..rounds(60) {
        let graph = symmetric_sample(seed, 32);
        assert_orbits_decide(
            &graph,
            run(&graph, &plain, &Control::new(), &mut |_| {}).upper,
            seed,
        );
    }
}
