//! Chooses the separator of one subproblem, and the side of it that is eliminated first.

use super::cut::{Balance, CutSide, VertexCut};
use super::{DissectionStyle, flow, multilevel};
use crate::support::{Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::subproblem::Subproblem;
use crate::treewidth::heuristic::tunables::{SMALL_CLIQUE_RATIO, STRAIGHTENING_BAND};
use std::cmp::Reverse;

const VERTEX_WEIGHT: u32 = 16;

/// By vertex: whether it is eliminated before the separator. The halo's side never is, unless the
/// separator parts the halo.
pub fn lower_side(
    subproblem: &Subproblem,
    style: &DissectionStyle,
    most_size: usize,
    effort: &mut Effort,
) -> Result<Option<Vec<bool>>, Stopped> {
    if subproblem.free < 2 {
        return Ok(None);
    }
    let mut balance = balance(subproblem, style, most_size);
    let mut cut = None;
    if !subproblem.cliques().is_empty() && effort.rng.chance(style.between_cliques) {
        let ends = largest_cliques(subproblem, &balance, &mut effort.rng);
        cut = best_cut(subproblem, &balance, Some(ends), style, effort)?;
    }
    if cut.is_none() {
        let halo = subproblem.halo_clique();
        balance.ignored = halo.filter(|_| effort.rng.chance(style.through_halo));
        cut = best_cut(subproblem, &balance, None, style, effort)?;
    }
    let Some(cut) = cut else {
        return Ok(None);
    };
    debug_assert!(
        subproblem
            .graph
            .edges()
            .all(|(u, v)| subproblem.is_clique(v) || !cut.is_crossed_by(u, v))
    );
    let holds_halo = |side: CutSide| {
        subproblem
            .halo()
            .any(|vertex| cut.sides[vertex as usize] == side)
    };
    let upper = match (holds_halo(CutSide::Left), holds_halo(CutSide::Right)) {
        (true, true) => CutSide::Separator,
        (true, false) => CutSide::Left,
        (false, _) => CutSide::Right,
    };
    Ok(Some(
        cut.sides
            .iter()
            .map(|&side| side != upper && side != CutSide::Separator)
            .collect(),
    ))
}

fn balance(subproblem: &Subproblem, style: &DissectionStyle, most_size: usize) -> Balance {
    let members = || {
        subproblem
            .cliques()
            .flat_map(|clique| subproblem.graph.neighbours(clique))
    };
    let plain_total = f64::from(VERTEX_WEIGHT) * subproblem.vertex_count() as f64;
    let extra = (style.clique_weight * plain_total / members().count().max(1) as f64) as u64;
    let mut weights = vec![u64::from(VERTEX_WEIGHT); subproblem.vertex_count()];
    for &member in members() {
        weights[member as usize] += extra;
    }
    Balance {
        total: weights.iter().sum(),
        weights,
        power: style.power,
        least_share: style.least_share,
        most_size,
        ignored: None,
    }
}

/// Between the two nodes `ends`, or else anywhere.
fn best_cut(
    subproblem: &Subproblem,
    balance: &Balance,
    ends: Option<[u32; 2]>,
    style: &DissectionStyle,
    effort: &mut Effort,
) -> Result<Option<VertexCut>, Stopped> {
    let by_flow = balance.most_size <= style.flow_width;
    let mut best: Option<VertexCut> = None;
    // A flow makes no random choice but that of its terminals.
    let tries = if by_flow && ends.is_some() {
        1
    } else {
        style.tries
    };
    for _ in 0..tries {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |cut| cut.score);
        let found = if by_flow {
            let [source, target] =
                ends.unwrap_or_else(|| terminals(subproblem, balance, &mut effort.rng));
            flow::separate(subproblem, balance, [&[source], &[target]], to_beat, effort)?
        } else {
            Some(multilevel::separate(
                subproblem,
                balance,
                style.coarsest_nodes,
                ends,
                effort,
            )?)
            .filter(|cut| cut.score < to_beat)
        };
        best = found.or(best);
    }
    match best {
        Some(cut) if style.straighten && !by_flow => {
            let [left, right] = cores(subproblem, balance, &cut);
            Ok(
                flow::separate(subproblem, balance, [&left, &right], cut.score, effort)?
                    .or(Some(cut)),
            )
        }
        _ => Ok(best),
    }
}

/// A random one among the vertices that are farthest from a node, which make one `part` in so many.
fn among_farthest(
    subproblem: &Subproblem,
    balance: &Balance,
    from: u32,
    part: usize,
    rng: &mut Rng,
) -> u32 {
    let by_distance = balance.distances(subproblem, &[from]).1;
    by_distance[by_distance.len() - 1 - rng.below(by_distance.len().div_ceil(part))]
}

/// The largest clique, and the second largest. If that is small or missing, a far vertex takes its place.
fn largest_cliques(subproblem: &Subproblem, balance: &Balance, rng: &mut Rng) -> [u32; 2] {
    let size = |clique: u32| subproblem.graph.degree(clique);
    let mut cliques = Vec::from_iter(subproblem.cliques());
    cliques.sort_by_key(|&clique| Reverse(size(clique)));
    let (first, second) = (cliques[0], cliques.get(1).copied());
    let second = second.filter(|&second| SMALL_CLIQUE_RATIO * size(second) > size(first));
    [
        first,
        second.unwrap_or_else(|| among_farthest(subproblem, balance, first, 4, rng)),
    ]
}

/// A random vertex, or one far from it, and a vertex that is fairly far from that.
fn terminals(subproblem: &Subproblem, balance: &Balance, rng: &mut Rng) -> [u32; 2] {
    let start = rng.below(subproblem.vertex_count()) as u32;
    let (source, part) = if rng.chance(0.5) {
        (among_farthest(subproblem, balance, start, 50, rng), 8)
    } else {
        (start, 2)
    };
    [
        source,
        among_farthest(subproblem, balance, source, part, rng),
    ]
}

/// Each side without the band next to the separator.
fn cores(subproblem: &Subproblem, balance: &Balance, cut: &VertexCut) -> [Vec<u32>; 2] {
    let on = |side: CutSide| move |&vertex: &u32| cut.sides[vertex as usize] == side;
    let separator: Vec<u32> = (0..subproblem.vertex_count() as u32)
        .filter(on(CutSide::Separator))
        .collect();
    let by_distance = balance.distances(subproblem, &separator).1;
    [CutSide::Left, CutSide::Right].map(|side| {
        let mut vertices: Vec<u32> = by_distance.iter().copied().filter(on(side)).collect();
        vertices.split_off((vertices.len() as f64 * STRAIGHTENING_BAND) as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::treewidth::elimination::NONE;
    use crate::treewidth::generate;
    use crate::treewidth::heuristic::tests::{RUNNING, subproblems};

    fn style(flow_width: usize, rng: &mut Rng) -> DissectionStyle {
        DissectionStyle {
            flow_width,
            ..DissectionStyle::random(rng)
        }
    }

    #[test]
    fn no_edge_or_clique_crosses_a_separator() {
        let mut found = 0;
        for (subproblem, mut effort) in subproblems(600, 200) {
            for flow_width in [0, 1000] {
                let style = style(flow_width, &mut effort.rng);
                let balance = balance(&subproblem, &style, subproblem.vertex_count());
                let ends = (!subproblem.cliques().is_empty() && effort.rng.chance(0.5))
                    .then(|| largest_cliques(&subproblem, &balance, &mut effort.rng));
                let Some(cut) = best_cut(&subproblem, &balance, ends, &style, &mut effort).unwrap()
                else {
                    continue;
                };
                let ends = |(u, v): (u32, u32)| [u, v].map(|vertex| cut.sides[vertex as usize]);
                assert!(
                    subproblem
                        .torso()
                        .edges()
                        .map(ends)
                        .all(|[a, b]| a == b || a == CutSide::Separator || b == CutSide::Separator)
                );
                found += 1;
            }
        }
        assert!(found > 200);
    }

    #[test]
    fn a_flow_separator_is_as_small_as_any_between_its_terminals() {
        let mut least_at_cliques = 0;
        for (subproblem, mut effort) in subproblems(3000, 11) {
            let (torso, count) = (subproblem.torso(), subproblem.vertex_count() as u32);
            let [source, target] = [0; 2].map(|_| effort.rng.below(subproblem.node_count()) as u32);
            if source == target {
                continue;
            }
            // A vertex must stay out of the separator, and a clique's members need not.
            let [(sources, kept_source), (targets, kept_target)] = [source, target].map(|node| {
                let members = subproblem.graph.neighbours(node).iter();
                match subproblem.is_clique(node) {
                    true => (members.map(|member| 1u32 << member).sum(), 0),
                    false => (1 << node, 1 << node),
                }
            });
            let separates = |set: &u32| {
                let mut reached: u32 = sources & !set;
                for _ in 0..count {
                    let next = torso
                        .edges()
                        .flat_map(|(u, v)| [(u, v), (v, u)])
                        .filter(|&(u, _)| reached >> u & 1 == 1);
                    reached |= next.fold(0, |all, (_, v)| all | 1 << v) & !set;
                }
                set & (kept_source | kept_target) == 0 && reached & targets == 0
            };
            let least = (0..1 << count)
                .filter(separates)
                .map(|set| set.count_ones() as usize)
                .min();
            // With no weight on balance, the best separator is a smallest one.
            let style = DissectionStyle {
                power: 0.0,
                least_share: 0.0,
                clique_weight: 0.0,
                ..style(0, &mut effort.rng)
            };
            let balance = balance(&subproblem, &style, count as usize);
            let cut = flow::separate(
                &subproblem,
                &balance,
                [&[source], &[target]],
                f64::INFINITY,
                &mut effort,
            )
            .unwrap();
            let is_in = |side: &&CutSide| **side == CutSide::Separator;
            let size = cut.map(|cut| cut.sides.iter().filter(is_in).count());
            if kept_source != 0 && kept_target != 0 {
                assert_eq!(size, least);
            } else if let Some(size) = size {
                // A least separator may be all of a clique, which leaves a side empty. Then a later one is taken.
                assert!(Some(size) >= least);
                least_at_cliques += usize::from(Some(size) == least);
            }
        }
        assert!(least_at_cliques > 20, "{least_at_cliques}");
    }

    #[test]
    fn a_separator_between_the_cliques_parts_them_though_another_is_smaller() {
        // The first and last columns are cliques, and a large part hangs on one vertex between them.
        let (grid, effort) = (generate::grid(6, 20), &mut Effort::new(0, &RUNNING));
        let mut edges = Vec::from_iter(grid.edges());
        edges
            .extend((120..240).map(|vertex| (if vertex == 120 { 50 } else { vertex - 1 }, vertex)));
        let whole = Subproblem::whole(Graph::from_edges(240, &edges));
        let columns = [0, 19].map(|column| Vec::from_iter((0..6).map(|row| 20 * row + column)));
        let cliques = columns.iter().map(Vec::as_slice);
        let subproblem = whole.cut_out(&Vec::from_iter(0..240), &[], cliques, &mut [NONE; 240]);
        for (between_cliques, are_parted) in [(0.0, false), (1.0, true)] {
            let style = DissectionStyle {
                between_cliques,
                tries: 10,
                ..DissectionStyle::first(&subproblem)
            };
            let is_lower = lower_side(&subproblem, &style, 100, effort)
                .unwrap()
                .unwrap();
            assert_eq!(is_lower[0] != is_lower[19], are_parted);
        }
    }

    #[test]
    fn both_cutters_cross_a_long_grid_the_short_way() {
        let (subproblem, effort) = (
            Subproblem::whole(generate::grid(12, 100)),
            &mut Effort::new(0, &RUNNING),
        );
        for flow_width in [0, 1000] {
            let style = DissectionStyle {
                tries: 4,
                ..style(flow_width, &mut effort.rng)
            };
            let cut = best_cut(
                &subproblem,
                &balance(&subproblem, &style, 100),
                None,
                &style,
                effort,
            )
            .unwrap()
            .unwrap();
            let count = |side: CutSide| cut.sides.iter().filter(|&&other| other == side).count();
            assert!(
                count(CutSide::Separator) == 12
                    && count(CutSide::Left).min(count(CutSide::Right)) > 400
            );
        }
    }
}
