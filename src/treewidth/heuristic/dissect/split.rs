//! Chooses the separator of one subproblem, and the side of it that is eliminated first.

use super::cut::{Balance, CutSide, VertexCut};
use super::{DissectionStyle, flow, multilevel};
use crate::support::{Rng, Stopped};
use crate::treewidth::effort::Effort;
use crate::treewidth::heuristic::subproblem::Subproblem;
use crate::treewidth::heuristic::tunables::STRAIGHTENING_BAND;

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
    let balance = balance(subproblem, style, most_size, &mut effort.rng);
    let Some(cut) = best_cut(subproblem, &balance, style, effort)? else {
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

fn balance(
    subproblem: &Subproblem,
    style: &DissectionStyle,
    most_size: usize,
    rng: &mut Rng,
) -> Balance {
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
        ignored: subproblem
            .halo_clique()
            .filter(|_| rng.chance(style.through_halo)),
    }
}

fn best_cut(
    subproblem: &Subproblem,
    balance: &Balance,
    style: &DissectionStyle,
    effort: &mut Effort,
) -> Result<Option<VertexCut>, Stopped> {
    let by_flow = balance.most_size <= style.flow_width;
    let mut best: Option<VertexCut> = None;
    for _ in 0..style.tries {
        let to_beat = best.as_ref().map_or(f64::INFINITY, |cut| cut.score);
        let found = if by_flow {
            let [source, target] = terminals(subproblem, balance, &mut effort.rng);
            flow::separate(subproblem, balance, [&[source], &[target]], to_beat, effort)?
        } else {
            Some(multilevel::separate(
                subproblem,
                balance,
                style.coarsest_nodes,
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

/// A random vertex, or one far from it, and a vertex that is fairly far from that.
fn terminals(subproblem: &Subproblem, balance: &Balance, rng: &mut Rng) -> [u32; 2] {
    let among_farthest = |from: u32, part: usize, rng: &mut Rng| {
        let by_distance = balance.distances(subproblem, &[from]).1;
        by_distance[by_distance.len() - 1 - rng.below(by_distance.len().div_ceil(part))]
    };
    let start = rng.below(subproblem.vertex_count()) as u32;
    let (source, part) = if rng.chance(0.5) {
        (among_farthest(start, 50, rng), 8)
    } else {
        (start, 2)
    };
    [source, among_farthest(source, part, rng)]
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
    use crate::treewidth::generate;
    use crate::treewidth::heuristic::tests::{RUNNING, subproblems};

    fn style(flow_width: usize, rng: &mut Rng) -> DissectionStyle {
        DissectionStyle {
            flow_width,
            through_halo: 0.0,
            ..DissectionStyle::random(rng)
        }
    }

    #[test]
    fn no_edge_or_clique_crosses_a_separator() {
        let mut found = 0;
        for (subproblem, mut effort) in subproblems(600, 200) {
            for flow_width in [0, 1000] {
                let style = style(flow_width, &mut effort.rng);
                let balance = balance(
                    &subproblem,
                    &style,
                    subproblem.vertex_count(),
                    &mut effort.rng,
                );
                let Some(cut) = best_cut(&subproblem, &balance, &style, &mut effort).unwrap()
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
        for (subproblem, mut effort) in subproblems(1500, 11) {
            let (torso, count) = (subproblem.torso(), subproblem.vertex_count() as u32);
            let [source, target] = [0; 2].map(|_| effort.rng.below(count as usize) as u32);
            let separates = |set: &u32| {
                let mut reached = 1u32 << source;
                for _ in 0..count {
                    let next = torso
                        .edges()
                        .flat_map(|(u, v)| [(u, v), (v, u)])
                        .filter(|&(u, _)| reached >> u & 1 == 1);
                    reached |= next.fold(0, |all, (_, v)| all | 1 << v) & !set;
                }
                (set >> source | set >> target | reached >> target) & 1 == 0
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
            let balance = balance(&subproblem, &style, count as usize, &mut effort.rng);
            let cut = flow::separate(
                &subproblem,
                &balance,
                [&[source], &[target]],
                f64::INFINITY,
                &mut effort,
            )
            .unwrap();
            assert_eq!(
                cut.map(|cut| cut
                    .sides
                    .iter()
                    .filter(|&&side| side == CutSide::Separator)
                    .count()),
                least
            );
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
                &balance(&subproblem, &style, 100, &mut effort.rng),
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
