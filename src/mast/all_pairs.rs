//! The matrix of agreement sizes over many trees. It does not depend on the number of threads.

use super::trees::Trees;
use crate::formats::quote;
use crate::support::{Control, Stopped};
use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
struct Entry {
    size: AtomicU32,
    shared: AtomicU32,
}

pub struct Matrix<'a> {
    trees: &'a Trees,
    /// The pairs below the diagonal, row by row.
    entries: Vec<Entry>,
}

fn place(row: usize, column: usize) -> usize {
    row * row.saturating_sub(1) / 2 + column
}

impl<'a> Matrix<'a> {
    pub fn new(trees: &'a Trees, threads: usize, control: &Control) -> Result<Self, Stopped> {
        const PAIRS_PER_REPORT: usize = 64;
        let pairs = place(trees.len(), 0);
        let entries: Vec<Entry> = (0..pairs).map(|_| Entry::default()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            let mut row = 1;
            loop {
                let pair = next.fetch_add(1, Relaxed);
                let Some(entry) = entries.get(pair) else { return Ok(()) };
                while place(row + 1, 0) <= pair {
                    row += 1;
                }
                if pair.is_multiple_of(PAIRS_PER_REPORT) {
                    control.set_status(format!("{pair} of {pairs} pairs"));
                }
                let (size, statistics) = trees.size_with_statistics(pair - place(row, 0), row, control)?;
                entry.size.store(size as u32, Relaxed);
                entry.shared.store(statistics.shared_taxa as u32, Relaxed);
            }
        };
        std::thread::scope(|scope| {
            // A thread that the system refuses leaves its share to the others.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..threads.min(pairs)).map_while(spawn).collect();
            let join = |other: std::thread::ScopedJoinHandle<'_, _>| {
                other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            work().and(others.into_iter().try_for_each(join))
        })?;
        Ok(Self { trees, entries })
    }

    /// The number of pairs in which some taxon is in one tree only.
    pub fn pairs_with_unshared_taxa(&self) -> usize {
        let taxa = |tree: usize| self.trees.members[tree].leaves.len() as u32;
        let pairs = (0..self.trees.len()).flat_map(|row| (0..row).map(move |column| (row, column)));
        pairs.filter(|&(row, column)| self.entry(row, column).1 < taxa(row).max(taxa(column))).count()
    }

    /// The size of the agreement and the number of shared taxa.
    fn entry(&self, row: usize, column: usize) -> (u32, u32) {
        if row == column {
            let member = &self.trees.members[row];
            return (member.tree.reach().into_iter().max().unwrap_or(0), member.leaves.len() as u32);
        }
        let entry = &self.entries[place(row.max(column), row.min(column))];
        (entry.size.load(Relaxed), entry.shared.load(Relaxed))
    }

    /// Writes TSV with the trees' names in the first row and column.
    pub fn write(&self, normalised: bool, out: &mut impl Write) -> io::Result<()> {
        let names = self.names();
        writeln!(out, "tree\t{}", names.join("\t"))?;
        for (row, name) in names.iter().enumerate() {
            out.write_all(name.as_bytes())?;
            for column in 0..names.len() {
                match self.entry(row, column) {
                    (size, _) if !normalised => write!(out, "\t{size}")?,
                    (_, 0) => write!(out, "\tNA")?,
                    (size, shared) => write!(out, "\t{:.6}", f64::from(size) / f64::from(shared))?,
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// A name that was used before gets the number of its tree.
    fn names(&self) -> Vec<String> {
        let mut used = HashSet::new();
        let distinct = |(member, number): (&super::trees::Member, usize)| {
            let mut name = member.name.replace(char::is_control, " ");
            while !used.insert(name.clone()) {
                name = format!("{name}.{number}");
            }
            quote::cell(&name, '\t').into_owned()
        };
        self.trees.members.iter().zip(1..).map(distinct).collect()
    }
}
