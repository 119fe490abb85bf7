//! The bounds, the fixing and the branching against plain enumeration.
//!
//! The heuristics are off here: on small instances they find the best match at once, and would hide
//! a bound that cuts it off.

use super::worker::Budgets;
use super::*;
use crate::formats::Input;
use crate::formats::query::Reading;
use crate::query::generate::{self, Recipe};
use crate::query::run::Counts;
use crate::query::space::{NONE, Space, Way};
use crate::query::{Answer, Edit, Instance, Options};
use crate::support::{Control, Rng};

fn enumerate(shape: &Shape, space: &Space, images: &mut Vec<u32>, goal: &mut Goal) {
    let slot = images.len();
    if slot == shape.len() {
        goal.offer(shape, space, images);
        return;
    }
    let is_adjacent = |vertex: u32| {
        let placed = shape.neighbours[slot]
            .iter()
            .filter_map(|other| images.get(other));
        placed
            .copied()
            .all(|image| image != NONE && space.edge_between(image, vertex, Way::Either).is_some())
    };
    let fits = |&vertex: &u32| {
        space.domain(vertex).has(shape.origins[slot])
            && !images.contains(&vertex)
            && is_adjacent(vertex)
    };
    for vertex in space.vertices().filter(fits).collect::<Vec<_>>() {
        images.push(vertex);
        enumerate(shape, space, images, goal);
        images.pop();
    }
}

fn best_by_enumeration(instance: &Prepared, earlier: &[Answer]) -> Goal {
    let mut goal = Goal::new(instance, earlier);
    let mut visit = |shape: Shape| {
        enumerate(&shape, &instance.space, &mut Vec::new(), &mut goal);
        Ok(())
    };
    edits::for_each_shape(instance, Isolated::Enumerated, &mut visit).unwrap();
    goal
}

fn random_query(rng: &mut Rng) -> Instance {
    let (pattern_vertices, is_wild) = (3 + rng.below(3), rng.chance(0.3));
    let host_vertices = if is_wild { 7 } else { 10 };
    let recipe = Recipe {
        host_vertices,
        host_edges: host_vertices + rng.below(10),
        pattern_vertices,
        trees: 1 + rng.below(pattern_vertices),
        is_path: false,
        candidates: (!is_wild).then(|| 2 + rng.below(3)),
        is_dominant: false,
        is_directed: rng.chance(0.3),
    };
    generated(&recipe, rng)
}

/// With weights that are by turns negative, and coarse enough to tie.
fn generated(recipe: &Recipe, rng: &mut Rng) -> Instance {
    let mut text = Vec::new();
    generate::write(&mut text, recipe, rng.next_u64()).unwrap();
    let reading = Reading {
        directed: recipe.is_directed,
        missing: None,
    };
    let mut query = Instance::read(vec![Input::from_bytes("query", text)], &reading).unwrap();
    let (shift, scale) = (rng.below(2) as f64, [4.0, 1e9][rng.below(2)]);
    for edge in &mut query.edges {
        edge.weight = ((edge.weight - shift) * scale).round() / scale * 3.0;
    }
    query
}

#[test]
fn bounds_alone_lead_to_the_best_match() {
    let mut counts = Counts::default();
    for seed in 0..1200 {
        let rng = &mut Rng::new(seed);
        let (query, mut options) = (random_query(rng), Options::default());
        options.rules.deletions = Edit {
            limit: rng.below(5).saturating_sub(2),
            penalty: rng.unit(),
        };
        let most_insertions = if rng.chance(0.2) {
            6 - query.pattern.len()
        } else {
            0
        };
        options.rules.insertions = Edit {
            limit: most_insertions,
            penalty: 4.0 * rng.unit(),
        };
        options.threads = [1, 1, 2, 4][seed as usize % 4];
        let instance = Prepared::new(&query, &options.rules);
        let budgets = Budgets {
            steps: [1, 5, 30][rng.below(3)],
            walk_per_size: 0,
            greedy_starts: 0,
            work_per_turn: [1, 100_000][rng.below(2)],
            work_before_subsets: None,
            least_shared_arcs: if seed % 32 < 4 { 0 } else { usize::MAX },
            ..Budgets::USUAL
        };
        let mut earlier = Vec::new();
        for _ in 0..2 {
            let mut fast = Goal::new(&instance, &earlier);
            let naive = best_by_enumeration(&instance, &earlier);
            let score = |goal: &Goal| goal.best.as_ref().map_or(-1e6, |found| found.score);
            // With the need just below the optimum, fixing is at its sharpest from the start.
            fast.need = if rng.chance(0.5) {
                score(&naive) - 1e-7
            } else {
                fast.need
            };
            fast.improving = fast.need;
            let mut run = Run {
                options: &options,
                control: &Control::new(),
                counts: &mut counts,
                improved: &mut |_| {},
            };
            search_with(budgets, &instance, &mut fast, &mut run).unwrap();
            assert!((score(&fast) - score(&naive)).abs() < 1e-8, "seed {seed}");
            earlier.push(Answer::so_far(naive.best));
        }
    }
    assert!(counts.nodes > 2000, "{counts:?}");
}

#[test]
fn walks_in_parts_and_beside_the_branching_find_the_best_match_and_repeat() {
    let mut steps = 0;
    for seed in 0..150 {
        let rng = &mut Rng::new(seed);
        let recipe = Recipe {
            host_vertices: 11,
            host_edges: 14 + rng.below(16),
            pattern_vertices: 4 + rng.below(3),
            trees: 1,
            candidates: None,
            ..Recipe::default()
        };
        let (query, mut options) = (generated(&recipe, rng), Options::default());
        options.threads = 2 + rng.below(3);
        let instance = Prepared::new(&query, &options.rules);
        let budgets = Budgets {
            steps: 1,
            walk_per_size: rng.below(2) as u64,
            work_per_turn: 1,
            first_long_walk: [1, 3000, u64::MAX][rng.below(3)],
            least_shared_arcs: 0,
            ..Budgets::USUAL
        };
        let naive = best_by_enumeration(&instance, &[]);
        let [first, second] = [(); 2].map(|()| {
            let (mut goal, mut counts) = (Goal::new(&instance, &[]), Counts::default());
            let mut run = Run {
                options: &options,
                control: &Control::new(),
                counts: &mut counts,
                improved: &mut |_| {},
            };
            search_with(budgets, &instance, &mut goal, &mut run).unwrap();
            assert!(
                (goal.score.max(-1e6) - naive.score.max(-1e6)).abs() < 1e-8,
                "seed {seed}"
            );
            steps += counts.walk_steps;
            format!("{:?} {counts:?}", goal.best)
        });
        assert_eq!(first, second, "seed {seed}");
    }
    assert!(steps > 50_000, "{steps}");
}

/// Its twin is branch and bound, which the test above holds against enumeration.
#[test]
fn the_subset_program_alone_finds_the_best_match() {
    let mut labels = 0;
    for seed in 0..600 {
        let rng = &mut Rng::new(seed);
        let size = 2 + rng.below(7);
        let recipe = Recipe {
            host_vertices: 16,
            host_edges: 15 + rng.below(25),
            pattern_vertices: size,
            trees: size,
            candidates: Some(1 + rng.below(6)),
            is_directed: rng.chance(0.3),
            ..Recipe::default()
        };
        let mut query = generated(&recipe, rng);
        if rng.chance(0.3) {
            query.edges.retain(|_| rng.chance(0.7));
        }
        let mut options = Options::default();
        options.rules.insertions = Edit {
            limit: rng.below(6).saturating_sub(2),
            penalty: 4.0 * rng.unit(),
        };
        let instance = Prepared::new(&query, &options.rules);
        let [with, without] = [true, false].map(|has_subsets| {
            let (mut goal, mut counts) = (Goal::new(&instance, &[]), Counts::default());
            let mut run = Run {
                options: &options,
                control: &Control::new(),
                counts: &mut counts,
                improved: &mut |_| {},
            };
            if has_subsets {
                let mut visit = |shape: Shape| {
                    if !subsets::suits(&shape, &goal) {
                        explore(
                            vec![Node::root(&shape)],
                            Until::Finished,
                            Budgets::USUAL,
                            &shape,
                            &mut goal,
                            &mut run,
                        )?;
                    } else if let Some(mut subsets) = Subsets::new(&shape, &goal, &run)? {
                        // Each turn that runs out of work must lose nothing.
                        let mut outcomes =
                            (5..60).map(|power| subsets.search(&mut goal, &mut run, 1 << power));
                        assert_eq!(
                            outcomes.find(|outcome| *outcome != Ok(Outcome::OutOfWork)),
                            Some(Ok(Outcome::Finished))
                        );
                    }
                    Ok(())
                };
                edits::for_each_shape(&instance, Isolated::Enumerated, &mut visit).unwrap();
            } else {
                search_with(
                    Budgets {
                        work_before_subsets: None,
                        ..Budgets::USUAL
                    },
                    &instance,
                    &mut goal,
                    &mut run,
                )
                .unwrap();
            }
            labels += counts.labels;
            goal.best.map_or(-1e6, |found| found.score)
        });
        assert!(
            (with - without).abs() < 1e-8,
            "seed {seed}: {with} {without}"
        );
    }
    assert!(labels > 100_000, "{labels}");
}
