//! A topology-free query as a graph with coloured vertices: a colour is a pattern vertex, or the insertions.

use std::ops::Range;

/// The least value, which stands for what is impossible.
pub const LOWEST: f64 = f64::NEG_INFINITY;

#[derive(Clone)]
pub struct Graph {
    /// The colours below this are taken once. This one is that of the insertions.
    pub wild: usize,
    pub insertions: usize,
    /// By vertex: the colours that it may have, with their scores.
    pub colours: Vec<Vec<(usize, f64)>>,
    /// The arcs are grouped by their tails. Each edge gives two.
    starts: Vec<usize>,
    pub heads: Vec<u32>,
    pub weights: Vec<f64>,
    pub reverses: Vec<u32>,
}

impl Graph {
    /// No pair of vertices may have two edges.
    pub fn new(
        wild: usize,
        insertions: usize,
        colours: Vec<Vec<(usize, f64)>>,
        edges: &[(u32, u32, f64)],
    ) -> Self {
        let mut starts = vec![0; colours.len() + 1];
        for &(u, v, _) in edges {
            starts[u as usize + 1] += 1;
            starts[v as usize + 1] += 1;
        }
        for vertex in 0..colours.len() {
            starts[vertex + 1] += starts[vertex];
        }
        let (count, mut next) = (2 * edges.len(), starts.clone());
        let (mut heads, mut weights, mut reverses) =
            (vec![0; count], vec![0.0; count], vec![0; count]);
        for &(u, v, weight) in edges {
            let (there, back) = (next[u as usize], next[v as usize]);
            (next[u as usize], next[v as usize]) = (there + 1, back + 1);
            (heads[there], weights[there], reverses[there]) = (v, weight, back as u32);
            (heads[back], weights[back], reverses[back]) = (u, weight, there as u32);
        }
        Self {
            wild,
            insertions,
            colours,
            starts,
            heads,
            weights,
            reverses,
        }
    }

    /// The number of vertices of a match.
    pub fn match_size(&self) -> usize {
        self.wild + self.insertions
    }

    pub fn vertices(&self) -> Range<usize> {
        0..self.colours.len()
    }

    #[inline]
    pub fn arcs(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex]..self.starts[vertex + 1]
    }

    /// Cuts the vertices into `count` runs with about as many arcs each, and gives each run with its arcs.
    pub fn runs(&self, count: usize) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let border = move |run: usize| match run == count {
            true => self.colours.len(),
            false => self
                .starts
                .partition_point(|&start| start < self.heads.len() * run / count),
        };
        (0..count).map(move |run| {
            let (first, end) = (border(run), border(run + 1));
            (first..end, self.starts[first]..self.starts[end])
        })
    }

    /// The same vertices with the edges whose lower end, with its arc, passes a test.
    pub fn with_edges(&self, keep: impl Fn(usize, usize) -> bool) -> Self {
        let mut edges = Vec::new();
        for vertex in self.vertices() {
            for arc in self
                .arcs(vertex)
                .filter(|&arc| self.heads[arc] as usize > vertex && keep(vertex, arc))
            {
                edges.push((vertex as u32, self.heads[arc], self.weights[arc]));
            }
        }
        Self::new(self.wild, self.insertions, self.colours.clone(), &edges)
    }
}
