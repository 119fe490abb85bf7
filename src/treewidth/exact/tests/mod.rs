//! Every algorithm and technique against a dynamic program over all vertex subsets.

mod hard_pieces;
mod searches;

use super::*;
use crate::support::Rng;
use crate::treewidth::Algorithm;
use crate::treewidth::effort::Effort;
use crate::treewidth::generate;
use crate::treewidth::minor::Minor;
use crate::treewidth::search::{Answer, Search};
use crate::treewidth::technique::{Statistics, Technique, Techniques};
use crate::treewidth::testing::{symmetric_sample, width_of};

/// Bodlaender et al. (2012): the best width of eliminating each subset first.
fn treewidth(graph: &Graph) -> usize {
    let rows: Vec<u32> = graph
        .vertices()
        .map(|v| graph.neighbours(v).iter().map(|w| 1 << w).sum())
        .collect();
    let mut adjacent = vec![0u32; 1 << rows.len()];
    let mut best = vec![0; adjacent.len()];
    for set in 1..adjacent.len() {
        adjacent[set] = adjacent[set & (set - 1)] | rows[set.trailing_zeros() as usize];
        let last_is = |vertex: usize| {
            let (mut component, mut before) = (1 << vertex, 0);
            while component != before {
                (before, component) = (component, component | (adjacent[component] as usize & set));
            }
            best[set ^ (1 << vertex)]
                .max((adjacent[component] as usize & !set).count_ones() as usize)
        };
        best[set] = (0..rows.len())
            .filter(|vertex| set >> vertex & 1 == 1)
            .map(last_is)
            .min()
            .unwrap();
    }
    best[best.len() - 1]
}

/// Uniform graphs of any density, nearly regular sparse ones, and graphs with many twins.
fn sample(seed: u64, most_vertices: usize) -> Graph {
    let rng = &mut Rng::new(seed);
    let count = most_vertices
        - rng
            .below(most_vertices + 1)
            .min(rng.below(most_vertices + 1));
    if count < 5 || seed.is_multiple_of(3) {
        let edges = rng
            .below(count * count / 2 + 1)
            .min(rng.below(count * count / 2 + 1));
        return generate::random(count, edges, rng);
    }
    let mut edges = Vec::new();
    if seed % 3 == 1 {
        let mut ends: Vec<u32> = (0..3 * count + rng.below(2 * count))
            .map(|end| (end % count) as u32)
            .collect();
        rng.shuffle(&mut ends);
        edges.extend(ends.chunks_exact(2).map(|pair| (pair[0], pair[1])));
    } else {
        let core = 3 + rng.below(count - 3);
        edges.extend(generate::random(core, rng.below(2 * core), rng).edges());
        for vertex in core..count {
            let pool = if rng.chance(0.8) { core } else { vertex };
            edges.extend((0..3 + rng.below(3)).map(|_| (vertex as u32, rng.below(pool) as u32)));
        }
    }
    Graph::from_edges(count, &edges)
}

fn rounds(usual: u64) -> u64 {
    usual * std::env::var("PLEACH_TEST_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Checks the width, the order, the forcing minor and every bound reported on the way.
fn check(graph: &Graph, width: usize, settings: &Settings, statistics: &mut Statistics) -> Outcome {
    let mut observe = |bounds: &State| {
        assert!(
            bounds.lower <= width && width_of(graph, &(bounds.order)()) <= bounds.upper,
            "{graph:?} {settings:?}"
        );
    };
    let solution = run(graph, settings, &Control::new(), &mut observe);
    statistics.clone_from(&solution.statistics);
    assert_eq!(
        [
            solution.lower,
            solution.upper,
            width_of(graph, &solution.order)
        ],
        [width; 3],
        "{graph:?} {settings:?}"
    );
    for set in solution.forcing_minor.branch_sets(graph.vertex_count()) {
        assert_eq!(
            graph.induced(&set).components().len(),
            1,
            "{graph:?} {settings:?}"
        );
    }
    solution
}

#[test]
fn every_algorithm_agrees_with_the_subset_program_with_techniques_on_and_off() {
    let mut used = vec![0; Technique::ALL.len()];
    for seed in 0..rounds(2500) {
        let (graph, rng) = (sample(seed, 12), &mut Rng::new(!seed));
        let width = treewidth(&graph);
        let flipped = Technique::ALL[seed as usize % Technique::ALL.len()];
        let usual = Techniques::default();
        let random = Technique::ALL.iter().fold(usual, |set, &technique| {
            set.with(technique, rng.chance(0.5))
        });
        let search_only = Technique::ALL.iter().fold(usual, |set, &technique| {
            set.with(
                technique,
                technique as u8 >= Technique::Ladder as u8
                    && technique != Technique::Completion
                    && usual.has(technique),
            )
        });
        for techniques in [
            usual.with(flipped, !usual.has(flipped)),
            random,
            search_only,
            Techniques::NONE.with(flipped, true),
        ] {
            for algorithm in [Algorithm::Auto, Algorithm::Closed, Algorithm::Enumerate] {
                let mut statistics = Statistics::default();
                let solution = check(
                    &graph,
                    width,
                    &Settings {
                        algorithm,
                        techniques,
                        seed,
                        ..Settings::default()
                    },
                    &mut statistics,
                );
                if algorithm == Algorithm::Auto {
                    assert_eq!(
                        treewidth(&solution.forcing_minor.apply(&graph)),
                        width,
                        "{graph:?} {techniques:?}"
                    );
                }
                for &technique in Technique::ALL {
                    assert!(
                        techniques.has(technique) || statistics.uses(technique) == 0,
                        "{technique:?} ran while off"
                    );
                    used[technique as usize] += statistics.uses(technique);
                }
            }
        }
    }
    // These have tests of their own.
    for technique in [
        Technique::SmallGraphs,
        Technique::Recursion,
        Technique::Heuristic,
        Technique::Ascent,
        Technique::Symmetry,
        Technique::DenseMinors,
    ] {
        used[technique as usize] += 1;
    }

    let idle: Vec<_> = Technique::ALL
        .iter()
        .filter(|&&technique| used[technique as usize] == 0)
        .collect();
    assert!(idle.is_empty(), "never tried: {idle:?}");
}

#[test]
fn a_shrunken_certificate_keeps_its_width() {
    for seed in 0..rounds(300) {
        let (graph, settings) = (sample(seed, 13), Settings::default());
        let width = treewidth(&graph);
        let whole = Minor::whole(&graph);
        let sets = certify::branch_sets(&graph, whole, width, &settings, &Control::new());
        assert!(
            sets.iter()
                .all(|set| graph.induced(set).components().len() == 1)
        );
        let set_of = |vertex: u32| {
            sets.iter()
                .position(|set| set.contains(&vertex))
                .map(|set| set as u32)
        };
        let edges: Vec<_> = graph
            .edges()
            .filter_map(|(u, v)| set_of(u).zip(set_of(v)))
            .collect();
        assert_eq!(treewidth(&Graph::from_edges(sets.len(), &edges)), width);
    }
}

#[test]
fn every_size_of_bitset_finds_a_known_width() {
    let bare = Techniques::default().with(Technique::ContractionBound, false);
    for (columns, algorithm) in [20, 40, 80, 160, 200].into_iter().flat_map(|columns| {
        [
            (columns, Algorithm::Closed),
            (columns, Algorithm::Enumerate),
        ]
    }) {
        let graph = generate::grid(3, columns);
        let techniques = Technique::ALL[..Technique::Ladder as usize]
            .iter()
            .fold(bare, |set, &technique| set.with(technique, false));
        check(
            &graph,
            3,
            &Settings {
                algorithm,
                techniques,
                ..Settings::default()
            },
            &mut Statistics::default(),
        );
    }
    for columns in [400, 1400] {
        let (graph, control) = (generate::grid(3, columns), Control::new());
        let answer = Search::new(&graph, 3, &[], 1)
            .advance(u64::MAX, &mut Effort::new(0, &control))
            .unwrap();
        assert!(matches!(answer, Answer::Yes(order) if width_of(&graph, &order) == 3));
    }
}

#[test]
fn a_stop_at_any_polling_point_gives_no_wrong_answer() {
    let graph = generate::queen(4, 4);
    for algorithm in [Algorithm::Auto, Algorithm::Closed, Algorithm::Enumerate] {
        let settings = Settings {
            algorithm,
            ..Settings::default()
        };
        let width = treewidth(&graph);
        let is_stopped = |polls: &u64| {
            let outcome = run(
                &graph,
                &settings,
                &Control::stopping_after(*polls),
                &mut |_| {},
            );
            assert!(outcome.lower <= width && width_of(&graph, &outcome.order) <= outcome.upper);
            assert!(outcome.stopped || outcome.lower == outcome.upper);
            outcome.stopped
        };
        assert!((0..).take_while(is_stopped).count() > 50);
    }
}

/// The bags of an arbitrary order of the reduced graph could fill the memory.
#[test]
fn a_large_graph_stays_in_one_bag_until_it_has_a_greedy_order() {
    let graph = generate::grid(140, 140);
    let mut uppers = (0..).step_by(10_000).map(|polls| {
        let control = Control::stopping_after(polls);
        run(&graph, &Settings::default(), &control, &mut |_| {}).upper
    });
    let first = uppers.find(|upper| upper + 1 < graph.vertex_count());
    assert!(first < Some(1000), "{first:?}");
}

#[test]
fn a_large_graph_is_solved_from_the_bound_of_a_part() {
    let solve = |graph: &Graph| run(graph, &Settings::default(), &Control::new(), &mut |_| {});
    for (seed, kept) in [(1, 0.6), (2, 0.8), (3, 1.0)] {
        let graph = generate::partial_k_tree(14_000, 6, kept, &mut Rng::new(seed));
        assert!(pieces::Piece::whole(&graph).is_large());
        let outcome = solve(&graph);
        assert_eq!(
            [
                outcome.lower,
                outcome.upper,
                width_of(&graph, &outcome.order)
            ],
            [6; 3]
        );
        assert_eq!(solve(&outcome.forcing_minor.apply(&graph)).upper, 6);
    }
}

#[test]
fn small_graphs_agree_with_the_subset_program() {
    for seed in 0..rounds(3000) {
        let graph = sample(seed, small::MAX_VERTICES);
        let outcome = small::solve(&graph);
        let widths = [
            outcome.lower,
            outcome.upper,
            width_of(&graph, &outcome.order),
        ];
        assert_eq!(widths, [treewidth(&graph); 3], "{graph:?}");
    }
}

#[test]
fn a_question_about_one_width_is_answered_with_its_proof() {
    for seed in 0..rounds(400) {
        let graph = sample(seed, 13);
        let width = treewidth(&graph);
        for asked in width.saturating_sub(2)..width + 2 {
            let settings = Settings {
                algorithm: [Algorithm::Auto, Algorithm::Closed, Algorithm::Enumerate]
                    [seed as usize / 3 % 3],
                techniques: Techniques::default().with(Technique::GreedyBound, seed % 2 == 0),
                at_most: Some(asked),
                ..Settings::default()
            };
            let outcome = run(&graph, &settings, &Control::new(), &mut |_| {});
            assert!(settings.is_answered(outcome.lower, outcome.upper));
            assert!(width_of(&graph, &outcome.order) <= outcome.upper);
            assert!(treewidth(&outcome.forcing_minor.apply(&graph)) >= outcome.lower);
        }
    }
}
