//! The dynamic program of Bouchitté and Todinca (2001) over a pool of bags.
//!
//! A component left by one bag is feasible if another bag holds its boundary, cuts into it, and
//! leaves only feasible components inside it. The bags may come from different decompositions.

use super::Decision;
use super::store::{Step, Store};
use crate::graph::bitset::{Bits, accelerated};
use crate::support::permutation::inverse;
use crate::treewidth::block::{BitGraph, Block, BlockTable};

/// Adds the maximal bags of an elimination order.
pub(super) fn add_bags<const W: usize>(
    graph: &BitGraph<W>,
    order: &[u32],
    pool: &mut Vec<Bits<W>>,
) {
    assert_eq!(order.len(), graph.vertex_count());
    let position = inverse(order);
    // By position: the union of the children's boundaries, and the size of the largest.
    let mut inherited = vec![(Bits::EMPTY, 0); order.len()];
    let mut later = graph.all;
    accelerated(
        #[inline(always)]
        || {
            for (now, &vertex) in order.iter().enumerate() {
                later = later.without(vertex);
                let (below, largest) = inherited[now];
                let boundary = (below | graph.neighbours(vertex)) & later;
                if boundary.len() >= largest {
                    pool.push(boundary.with(vertex));
                }
                let mut parent = usize::MAX;
                for member in boundary {
                    parent = parent.min(position[member as usize] as usize);
                }
                if let Some((below, largest)) = inherited.get_mut(parent) {
                    *below |= boundary;
                    *largest = boundary.len().max(*largest);
                }
            }
        },
    );
}

/// Records every block that the pool proves feasible. Returns the new ones and the work.
pub(super) fn record_feasible<const W: usize>(
    decision: &Decision<W>,
    pool: &[Bits<W>],
    store: &mut Store<W>,
) -> (Vec<u32>, u64) {
    let graph = &decision.graph;
    let mut blocks = BlockTable::<W>::new();
    let mut components: Vec<Block<W>> = Vec::new();
    let mut left_by: Vec<Vec<u32>> = Vec::with_capacity(pool.len() + 1);
    let mut holding: Vec<Vec<u32>> = vec![Vec::new(); graph.vertex_count()];
    for (index, bag) in (0u32..).zip(pool.iter().chain([&decision.root])) {
        graph.components(graph.all - *bag, &mut components);
        let eligible = |block: &&Block<W>| {
            !block.inlet.meets(&decision.root) && block.boundary.len() < decision.bag_limit
        };
        if components
            .iter()
            .any(|block| !block.inlet.meets(&decision.root) && !eligible(&block))
        {
            left_by.push(Vec::new());
            continue;
        }
        left_by.push(
            components
                .iter()
                .filter(eligible)
                .map(|block| blocks.insert(block).unwrap_or_else(|known| known))
                .collect(),
        );
        for vertex in *bag {
            holding[vertex as usize].push(index);
        }
    }
    let blocks = blocks.blocks;
    let mut work = (pool.len() * graph.vertex_count() / 8) as u64;

    let mut ascending: Vec<usize> = (0..blocks.len()).collect();
    ascending.sort_by_cached_key(|&index| blocks[index].inlet.len());
    let mut stored_as: Vec<Option<u32>> = vec![None; blocks.len()];
    let (mut new, mut children) = (Vec::new(), Vec::new());
    for index in ascending {
        let block = &blocks[index];
        let shortest = block
            .boundary
            .into_iter()
            .map(|vertex| &holding[vertex as usize])
            .min_by_key(|bags| bags.len());
        let candidates = shortest.map_or(&[][..], Vec::as_slice);
        work += 2 + candidates.len() as u64 / 8;
        children.clear();
        let feasible = block.reach().len() <= decision.bag_limit
            || candidates.iter().any(|&candidate| {
                let bag = pool.get(candidate as usize).unwrap_or(&decision.root);
                let inside = |part: &&u32| blocks[**part as usize].inlet.meets(&block.inlet);
                children.clear();
                block.boundary.is_subset(bag)
                    && bag.meets(&block.inlet)
                    && left_by[candidate as usize]
                        .iter()
                        .filter(inside)
                        .all(|&part| {
                            children.extend(stored_as[part as usize]);
                            stored_as[part as usize].is_some()
                        })
            });
        if feasible {
            let recorded = store.record(block, Step::Bag, &children);
            new.extend(recorded.ok());
            stored_as[index] = Some(recorded.unwrap_or_else(|known| known));
        }
    }
    (new, work)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Decomposition;
    use crate::support::Rng;
    use crate::treewidth::testing::samples;

    #[test]
    fn the_bags_of_an_order_are_those_of_its_decomposition() {
        for (graph, ..) in samples(300, 40) {
            let (mut order, mut pool) = (Vec::from_iter(graph.vertices()), Vec::new());
            Rng::new(graph.edge_count() as u64).shuffle(&mut order);
            add_bags(&BitGraph::<1>::new(&graph), &order, &mut pool);
            let mut bags = Vec::from_iter(pool.into_iter().map(Vec::from_iter));
            let mut expected = Decomposition::from_order(&graph, &order).bags;
            bags.sort();
            expected.sort();
            assert_eq!(bags, expected);
        }
    }
}
