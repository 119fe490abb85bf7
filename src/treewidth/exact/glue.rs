//! Joins the bags of separately solved pieces, by maximum cardinality search on an acyclic
//! hypergraph (Tarjan and Yannakakis 1984).

/// An elimination order of the bags' vertices that adds no edge outside the bags, given that some tree of
/// these bags is a decomposition.
pub(super) fn order(vertex_count: usize, bags: &[&[u32]]) -> Vec<u32> {
    let mut holders: Vec<smallvec::SmallVec<[u32; 4]>> = vec![Default::default(); vertex_count];
    for (index, bag) in (0u32..).zip(bags) {
        for &vertex in *bag {
            holders[vertex as usize].push(index);
        }
    }
    // A bag stands in the bucket of each count of placed vertices that it has had.
    let mut buckets: Vec<Vec<u32>> =
        vec![Vec::new(); 1 + bags.iter().map(|bag| bag.len()).max().unwrap_or(0)];
    buckets[0].extend(0..bags.len() as u32);
    let mut placed_in = vec![0; bags.len()];
    let mut taken = vec![false; bags.len()];
    let mut order = Vec::with_capacity(vertex_count);
    let mut level = Some(0);
    while let Some(current) = level {
        let Some(bag) = buckets[current].pop() else {
            level = current.checked_sub(1);
            continue;
        };
        if std::mem::replace(&mut taken[bag as usize], true) {
            continue;
        }
        for &vertex in bags[bag as usize] {
            let holders = std::mem::take(&mut holders[vertex as usize]);
            if !holders.is_empty() {
                order.push(vertex);
            }
            for other in holders.into_iter().filter(|&other| !taken[other as usize]) {
                placed_in[other as usize] += 1;
                buckets[placed_in[other as usize]].push(other);
                level = level.max(Some(placed_in[other as usize]));
            }
        }
    }
    order.reverse();
    order
}
