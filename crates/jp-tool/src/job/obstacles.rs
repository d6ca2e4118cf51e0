//! Telling the user what was in the way of `--create`.

use jp_eval::NormalizedPath;
use jp_eval::split::Part;
use jp_patch::Obstacle;
use jp_value::{JsonLike, Kind};

use crate::failure::Failure;

/// This many are named in one file. The rest are counted.
const NAMED: usize = 10;

#[derive(Debug, Default)]
pub(crate) struct Obstacles {
    /// Each with the number of its document, from 1.
    named: Vec<(usize, NormalizedPath<'static>, Kind)>,
    count: usize,
}

impl Obstacles {
    pub(crate) fn note<'doc, J: JsonLike<'doc>>(
        &mut self,
        document: usize,
        obstacle: &Obstacle<'_, 'doc, J>,
    ) {
        self.count += 1;
        if self.named.len() < NAMED {
            self.named.push((document, obstacle.path().into_owned(), obstacle.value().kind()));
        }
    }

    /// Turns their paths in a piece of a document into those in all of it.
    pub(crate) fn locate(&mut self, part: &Part) {
        self.named.iter_mut().for_each(|(_, path, _)| *path = part.locate(path.clone()));
    }

    /// Takes account of those in a later piece, which has `documents` before it.
    pub(crate) fn add(&mut self, later: Self, documents: usize) {
        self.count += later.count;
        let named = later.named.into_iter().take(NAMED - self.named.len());
        self.named.extend(named.map(|(document, path, kind)| (documents + document, path, kind)));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Warns of those in a file that has this many `documents`.
    pub(crate) fn tell(&self, file: &str, documents: usize) {
        let warn = |message| Failure::new(format_args!("warning: {message}")).in_file(file).tell();
        for (document, path, kind) in &self.named {
            let article = if *kind == Kind::Array { "an" } else { "a" };
            let place =
                if documents > 1 { format!("document {document}: ") } else { String::new() };
            warn(format!("{place}cannot create a member of {path}, which is {article} {kind}"));
        }
        if self.count > NAMED {
            warn(format!("nor in {} more places", self.count - NAMED));
        }
    }
}
