//! Comparing streams of documents: the changes for people to read, and the patches that sync them.
//!
//! The documents of two streams pair as the elements of an array do. A Kubernetes resource is known
//! by its kind, namespace and name, and a single document pairs with a single document.

mod changes;
mod lists;
mod members;
mod sync;
mod trail;

use jp_value::JsonLike;

use super::comparison::Rules;
use super::pairing::{List, Manner, Pairer};
use super::side::Elements;
use super::{Comparison, Source};
use crate::Error;
pub use changes::{Changed, DocumentChanges};
pub use sync::{Conflict, Planned, Synced, Trust};

const IN_ANY_ORDER: List = List { is_ordered: false, is_stream: true };

/// A comparison that is applied to whole streams.
#[derive(Debug)]
pub struct Streams<'a> {
    comparison: &'a Comparison,
    rules: Rules,
}

impl<'a> Streams<'a> {
    /// With `has_tags`, two YAML nodes differ if their tags do. That costs time for every node.
    pub fn new(comparison: &'a Comparison, has_tags: bool) -> Self {
        Self { comparison, rules: Rules { has_tags, ..comparison.rules.clone() } }
    }

    /// For each old document, the new one that it pairs with.
    ///
    /// # Errors
    ///
    /// If a query fails, or the documents pass the depth limit.
    pub fn partners<'doc>(
        &self,
        olds: &[impl JsonLike<'doc>],
        news: &[impl JsonLike<'doc>],
    ) -> Result<Vec<Option<usize>>, Error> {
        let (olds, news) = (self.sources(olds)?, self.sources(news)?);
        let mut partners = vec![None; olds.len()];
        let mut olds: Vec<_> = olds.iter().map(Source::side).collect();
        let mut news: Vec<_> = news.iter().map(Source::side).collect();
        let pairing = self.pairer(Manner::Wary).pair(&mut olds, &mut news, IN_ANY_ORDER)?;
        for (y, origin) in pairing.all_origins(news.len()).into_iter().enumerate() {
            if let Some((x, _)) = origin {
                partners[x] = Some(y);
            }
        }
        Ok(partners)
    }

    /// The members by which the caller pairs elements and documents.
    pub fn keys(&self) -> &[jp_pointer::NormalizedPath<'static>] {
        &self.rules.keys
    }

    fn pairer(&self, manner: Manner) -> Pairer<'_> {
        Pairer::new(&self.rules, self.comparison.limits, manner)
    }

    fn sources<'doc, J: JsonLike<'doc>>(&self, roots: &[J]) -> Result<Vec<Source<J>>, Error> {
        roots.iter().map(|&root| self.comparison.marked(Source::new(root))).collect()
    }
}

fn documents<'doc, J: JsonLike<'doc>>(sources: &[Source<J>]) -> Elements<'_, J> {
    Elements::new(sources.iter().map(Source::side), sources.len())
}
