//! Finding a name among others that differ from it only in letter case or in the encoding of accents.

use super::taxa::{Taxa, Taxon, TaxonNames};
use crate::formats::accents::decomposed;

/// An index of the names in a [`Taxa`] by a key that their variants share. It grows with them.
#[derive(Clone, Default)]
pub(super) struct Variants<const IGNORES_CASE: bool> {
    keys: TaxonNames,
    /// The first taxon with each key.
    first: Vec<Taxon>,
    indexed: Taxon,
}

impl<const IGNORES_CASE: bool> Variants<IGNORES_CASE> {
    /// The first of `taxa` that is a variant of `name`. Every call must pass the same `taxa`.
    pub fn find(&mut self, name: &str, taxa: &Taxa) -> Option<Taxon> {
        for taxon in self.indexed..taxa.len() as Taxon {
            let name = taxa.name(taxon);
            if (IGNORES_CASE || !name.is_ascii())
                && self.keys.intern(&Self::key(name)) as usize == self.first.len()
            {
                self.first.push(taxon);
            }
        }
        self.indexed = taxa.len() as Taxon;
        debug_assert_eq!(self.keys.len(), self.first.len());
        Some(self.first[self.keys.find(&Self::key(name))? as usize])
    }

    fn key(name: &str) -> String {
        match IGNORES_CASE {
            true => decomposed(name).to_lowercase(),
            false => decomposed(name),
        }
    }
}
