//! Finds the automorphisms of a graph by individualisation and refinement (McKay 1981).
//!
//! Base vertices get colours of their own, one after the other, until refinement leaves no two vertices
//! alike. Then, from the last level up, a search tries each other vertex of the base's colour in its place.
//! The search is exhaustive, so each finished level holds the whole orbit. If the work runs out, the levels
//! finished so far are still the chain of a group: the one that fixes the other bases.
//!
//! *Twins* have the same neighbours apart from each other. Swapping them makes a huge group that fixes most
//! blocks, so it costs much and saves little. Twins therefore start with different colours.

use super::{Group, Level, Permutation, compose};
use crate::graph::Graph;
use crate::support::Stopped;
use crate::support::hash::{HashMap, mix};
use crate::support::permutation::inverse;
use crate::treewidth::effort::Effort;

/// Colours are hashes that do not depend on the numbering. A collision only weakens them.
type Colouring = Vec<u64>;

struct Finder<'a, 'b> {
    graph: &'a Graph,
    bases: Vec<u32>,
    /// The colouring before each base is individualised, and after the last.
    path: Vec<Colouring>,
    deadline: u64,
    effort: &'a mut Effort<'b>,
}

enum Halt {
    OutOfWork,
    Stopped,
}

/// The automorphisms that keep twins in their order, or a subgroup if that takes more than `budget` units of work.
pub fn find(graph: &Graph, budget: u64, effort: &mut Effort) -> Result<Group, Stopped> {
    let mut finder = Finder {
        graph,
        bases: Vec::new(),
        path: Vec::new(),
        deadline: effort.spent.saturating_add(budget),
        effort,
    };
    let mut levels = Vec::new();
    if let Err(Halt::Stopped) = finder.add_levels(&mut levels) {
        return Err(Stopped);
    }
    levels.retain(|level| level.to_base.len() > 1);
    levels.reverse();
    Ok(Group {
        vertex_count: graph.vertex_count(),
        levels,
    })
}

/// For each vertex, how many of its twins have a smaller number.
fn earlier_twins(graph: &Graph) -> Colouring {
    let mut seen: HashMap<Vec<u32>, u64> = HashMap::default();
    let mut counts = vec![0; graph.vertex_count()];
    for vertex in graph.vertices() {
        let open = graph.neighbours(vertex).to_vec();
        let mut closed = open.clone();
        closed.insert(open.partition_point(|&other| other < vertex), vertex);
        for neighbourhood in [open, closed] {
            let earlier = seen.entry(neighbourhood).or_default();
            counts[vertex as usize] += *earlier;
            *earlier += 1;
        }
    }
    counts
}

fn sorted(colours: &[u64]) -> Colouring {
    let mut sorted = colours.to_vec();
    sorted.sort_unstable();
    sorted
}

fn alike(colours: &[u64], colour: u64) -> Vec<u32> {
    let vertices = (0u32..).zip(colours).filter(|(_, own)| **own == colour);
    vertices.map(|(vertex, _)| vertex).collect()
}

impl Finder<'_, '_> {
    /// Adds the levels, the last one first.
    fn add_levels(&mut self, levels: &mut Vec<Level>) -> Result<(), Halt> {
        let mut colours = self.refine(earlier_twins(self.graph))?;
        loop {
            let sorted = sorted(&colours);
            let largest = sorted
                .chunk_by(|a, b| a == b)
                .max_by_key(|class| class.len());
            self.path.push(colours);
            let (Some(&[colour, _, ..]), Some(last)) = (largest, self.path.last().cloned()) else {
                break;
            };
            let base = alike(&last, colour)[0];
            self.bases.push(base);
            colours = self.individualise(last, base)?;
        }
        let mut generators: Vec<Permutation> = Vec::new();
        for depth in (0..self.bases.len()).rev() {
            let base = self.bases[depth];
            let mut from_base = self.orbit(base, &generators)?;
            let mut ruled_out = vec![false; self.graph.vertex_count()];
            for vertex in alike(&self.path[depth], self.path[depth][base as usize]) {
                if from_base[vertex as usize].is_some() || ruled_out[vertex as usize] {
                    continue;
                }
                if let Some(automorphism) = self.search(depth, vertex)? {
                    generators.push(automorphism);
                    from_base = self.orbit(base, &generators)?;
                    debug_assert!(from_base[vertex as usize].is_some());
                    continue;
                }
                for (out, element) in ruled_out.iter_mut().zip(self.orbit(vertex, &generators)?) {
                    *out |= element.is_some();
                }
            }
            let reached = (0u32..).zip(from_base);
            let to_base =
                reached.filter_map(|(vertex, element)| Some((vertex, inverse(&element?))));
            levels.push(Level {
                base,
                to_base: to_base.collect(),
            });
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.effort.spend(work).map_err(|Stopped| Halt::Stopped)?;
        if self.effort.spent > self.deadline {
            Err(Halt::OutOfWork)
        } else {
            Ok(())
        }
    }

    fn individualise(&mut self, mut colours: Colouring, vertex: u32) -> Result<Colouring, Halt> {
        colours[vertex as usize] = mix(!colours[vertex as usize]);
        self.refine(colours)
    }

    /// Mixes each colour with those of the neighbours, until that tells no more vertices apart.
    fn refine(&mut self, mut colours: Colouring) -> Result<Colouring, Halt> {
        let class_count = |colours: &[u64]| sorted(colours).chunk_by(|a, b| a == b).count();
        let mut classes = class_count(&colours);
        loop {
            self.spend(30 * colours.len() + 2 * self.graph.edge_count())?;
            let mixed = Vec::from_iter(colours.iter().map(|colour| mix(colour.wrapping_add(1))));
            for (vertex, colour) in (0u32..).zip(&mut colours) {
                let around = self
                    .graph
                    .neighbours(vertex)
                    .iter()
                    .map(|&other| mixed[other as usize]);
                *colour = around.fold(mix(*colour), u64::wrapping_add);
            }
            let before = std::mem::replace(&mut classes, class_count(&colours));
            if classes <= before {
                return Ok(colours);
            }
        }
    }

    /// An automorphism that fixes the bases before `depth`, and takes that base to `vertex`.
    fn search(&mut self, depth: usize, vertex: u32) -> Result<Option<Permutation>, Halt> {
        let mut stack = vec![(self.path[depth].clone(), vec![vertex])];
        while let Some((colours, choices)) = stack.last_mut() {
            let Some(choice) = choices.pop() else {
                stack.pop();
                continue;
            };
            let colours = self.individualise(colours.clone(), choice)?;
            let reached = depth + stack.len();
            if sorted(&colours) != sorted(&self.path[reached]) {
                continue;
            }
            if let Some(&base) = self.bases.get(reached) {
                let choices = alike(&colours, self.path[reached][base as usize]);
                stack.push((colours, choices));
                continue;
            }
            let by_colour = |colours: &[u64]| {
                let mut vertices = Vec::from_iter(self.graph.vertices());
                vertices.sort_unstable_by_key(|&vertex| colours[vertex as usize]);
                vertices
            };
            let map = compose(
                &inverse(&by_colour(&self.path[reached])),
                &by_colour(&colours),
            );
            let image = |vertex: u32| map[vertex as usize];
            if self
                .graph
                .edges()
                .all(|(u, v)| self.graph.has_edge(image(u), image(v)))
                && self.bases[..depth].iter().all(|&base| image(base) == base)
                && image(self.bases[depth]) == vertex
            {
                return Ok(Some(map));
            }
        }
        Ok(None)
    }

    /// For each vertex in the orbit of `start`, a product of the generators that takes `start` there.
    fn orbit(
        &mut self,
        start: u32,
        generators: &[Permutation],
    ) -> Result<Vec<Option<Permutation>>, Halt> {
        let mut reached = vec![None; self.graph.vertex_count()];
        let mut pending = vec![(start, Vec::from_iter(self.graph.vertices()))];
        reached[start as usize] = Some(pending[0].1.clone());
        while let Some((vertex, element)) = pending.pop() {
            self.spend(2 * element.len() + generators.len())?;
            for generator in generators {
                let image = generator[vertex as usize];
                if reached[image as usize].is_none() {
                    let product = compose(&element, generator);
                    reached[image as usize] = Some(product.clone());
                    pending.push((image, product));
                }
            }
        }
        Ok(reached)
    }
}
