//! One rooted question: reduce, then give each piece to the chosen algorithm.

use super::reduce::{Piece, Remainder};
use super::switching::Switching;
use super::tree::Tree;
use super::width::{self, Shape};
use super::{Algorithm, Options, Tally, botch, brute, labelling};
use crate::formats::embedding::{Record, Refutation};
use crate::phylo::network::Network;
use crate::support::{Control, Stopped};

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
        let mut label = |piece: &Piece, proof: &mut Vec<Record>| {
            labelling::solve(piece, options.seed, proof, &mut searched, control)
        };
        whole().recording().decide(options.reduce, &mut label, tally)
    } else if options.reduce {
        whole().decide(true, &mut |piece, _| by_thesis(&piece.network, &piece.tree), tally)
    } else {
        by_thesis(network, tree).map(Outcome::from)
    };
    tally.add(&searched);
    outcome
}
