//! One rooted question: reduce, then give each piece to the chosen algorithm.

use super::reduce::{Piece, Remainder};
use super::switching::Switching;
use super::tree::Tree;
use super::width::{self, Shape};
use super::{Algorithm, Options, Tally, botch, brute, labelling};
use crate::formats::embedding::{Record, Refutation};
use crate::phylo::network::Network;
use crate::support::{Control, Stopped};

/// Labelling takes a bit for each arc and tree node. Past this many the dynamic program, which is
/// linear on a narrow piece, has the first try.
const LARGE_PIECE_BITS: u64 = 1 << 27;
/// That try may take about as long as labelling would.
const BITS_PER_SIGNATURE: u64 = 32;
/// Past this many, a NO of the dynamic program stands without a proof: labelling would need gigabytes.
const UNPROVABLE_PIECE_BITS: u64 = 1 << 33;

pub enum Outcome {
    Displayed(Switching),
    /// With the proof, if the algorithm gives one.
    Refuted(Option<Refutation>),
}

impl From<Option<Switching>> for Outcome {
    fn from(found: Option<Switching>) -> Self {
        found.map_or(Self::Refuted(None), Self::Displayed)
    }
}

pub fn solve(
    network: &Network,
    tree: &Tree,
    options: &Options,
    tally: &mut Tally,
    control: &Control,
) -> Result<Outcome, Stopped> {
    let mut searched = Tally::default();
    let mut by_thesis = |network: &Network, tree: &Tree| match options.algorithm {
        Algorithm::Brute => brute::solve(network, tree, control),
        Algorithm::Botch => botch::solve(network, tree, control),
        Algorithm::Pitch => width::solve(network, tree, Shape::Path, options.seed, &mut searched, control),
        _ => width::solve(network, tree, Shape::Tree, options.seed, &mut searched, control),
    };
    let whole = || Remainder::new(network, tree, control);
    let outcome = if options.algorithm == Algorithm::Auto {
        let mut proved = true;
        let mut fastest = |piece: &Piece, proof: &mut Vec<Record>| {
            let bits = piece.network.arc_count() as u64 * piece.tree.node_count() as u64;
            if bits > LARGE_PIECE_BITS {
                let budget = bits / BITS_PER_SIGNATURE;
                match width::solve_if_narrow(
                    &piece.network,
                    &piece.tree,
                    budget,
                    options.seed,
                    &mut searched,
                    control,
                )? {
                    Some(Outcome::Displayed(switching)) => return Ok(Some(switching)),
                    Some(Outcome::Refuted(_)) if bits > UNPROVABLE_PIECE_BITS => {
                        proved = false;
                        return Ok(None);
                    }
                    _ => {}
                }
            }
            labelling::solve(piece, options.seed, proof, &mut searched, control)
        };
        let outcome = whole().recording().decide(options.reduce, &mut fastest, tally);
        outcome.map(|outcome| if proved { outcome } else { Outcome::Refuted(None) })
    } else if options.reduce {
        whole().decide(true, &mut |piece, _| by_thesis(&piece.network, &piece.tree), tally)
    } else {
        by_thesis(network, tree).map(Outcome::from)
    };
    tally.add(&searched);
    outcome
}
