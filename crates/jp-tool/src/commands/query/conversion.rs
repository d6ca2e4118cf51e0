//! `--to yaml` and `--to toml`: a document for each match.

use std::io::Write;
use std::sync::Arc;

use jp_edit::Tree;
use jp_eval::Selection;
use jp_eval::split::{Part, Split};
use jp_layout::Harmless;
use jp_patch::Payload;
use jp_pointer::Pointer;
use jp_value::JsonLike;

use super::Sources;
use super::search::{Frame, Search, Wanted};
use crate::failure::{Failure, Result, Status};
use crate::files::Entry;
use crate::job::{Job, Subject, Tally};
use crate::output::convert::{Convertible, Notation, SEPARATOR};
use crate::output::printer::Printable;
use crate::output::{Output, Separated, Stdout};
use crate::places::{Place, Places};

#[derive(Clone)]
pub(super) struct Conversion {
    /// What to find, and what is wanted of it. Its label goes into a comment line.
    pub(super) search: Search,
    pub(super) notation: Notation,
}

impl Conversion {
    /// Prints one stream or array for all of `files`, and returns the number of matches.
    pub(super) fn over(mut self, sources: &Sources) -> Result<(Status, usize)> {
        if self.notation == Notation::Toml && self.search.frame == Frame::Array {
            return Err(Failure::new("a TOML document is an object, so it cannot be --array"));
        }
        // A second result is an error in TOML, so the first has to wait.
        let is_single = self.notation == Notation::Toml && self.search.end != 0;
        if is_single {
            self.search.enough = self.search.enough.min(2);
        }
        let (mut held, mut stream) = (Vec::new(), Separated::by(self.separator()));
        let (mut matches, mut any_read) = (0, false);
        let work = |entry: &Entry, sink: &mut dyn Write| {
            let mut job = self.clone();
            if sources.is_labelled {
                job.search.label = Harmless(&entry.name()).to_string();
            }
            sources.read(entry, Arc::new(job), sink)
        };
        let status = sources.files.each(&work, &mut |file| {
            let (start, sink): (_, &mut dyn Write) =
                (held.len(), if is_single { &mut held } else { &mut stream });
            matches += file.print_to(sink).inspect_err(|_| held.truncate(start))?.matches;
            any_read = true;
            Ok(sources.next(matches, self.search.enough))
        });
        if is_single && matches > 1 {
            self.notation.separator().map_err(|it| it.hint("--first takes the first"))?;
        }
        if self.search.frame == Frame::Array && matches == 0 && any_read {
            held.extend(b"[]\n");
        }
        let written = Stdout.write_all(&held).map_err(Failure::from);
        Ok((written.map_or_else(|failure| status.max(failure.report()), |()| status), matches))
    }

    fn separator(&self) -> &'static str {
        let is_stream = self.search.frame != Frame::Array && self.search.end != 0;
        if is_stream && self.notation == Notation::Yaml { SEPARATOR } else { "" }
    }

    fn convert<'doc>(
        &self,
        root: impl Convertible<'doc> + Printable<'doc>,
        places: Option<Places<'_>>,
        output: &mut Output<'_>,
        tally: &mut Tally,
    ) -> Result {
        for found in self.search.query.iter_selections(root).take(self.search.enough) {
            let found = found?;
            let place = places.map(|places| Place::of(&found, places));
            let mut text = self.text(&found, place)?;
            if self.search.end == 0 && self.search.frame != Frame::Array {
                // The last line end of a block scalar is part of its value.
                if text.ends_with('\n') && (self.is_raw() || !text.contains(['|', '>'])) {
                    text.pop();
                }
                text.push('\0');
            }
            output.write([self.separator(), &self.comment(place), &text].concat().as_bytes())?;
            tally.matches += 1;
        }
        Ok(())
    }

    /// The line before a result that says where it is from.
    fn comment(&self, place: Option<Place>) -> String {
        match (&*self.search.label, place.filter(|_| self.search.wanted != Wanted::Located)) {
            ("", None) => String::new(),
            ("", Some(place)) => format!("# {}\n", place.position),
            (file, None) => format!("# {file}\n"),
            (file, Some(place)) => format!("# {file}:{}\n", place.position),
        }
    }

    fn is_raw(&self) -> bool {
        self.search.frame == Frame::BareLines && self.search.wanted == Wanted::Value
    }

    fn text<'doc>(
        &self,
        found: &Selection<'doc, impl Convertible<'doc>>,
        place: Option<Place>,
    ) -> Result<String> {
        let search = &self.search;
        let (Selection::Node(node) | Selection::Name(node)) = found;
        let location = || Pointer::from(search.locate(node.path()));
        let mut value = match (search.wanted, found, &search.projection) {
            (Wanted::Path, ..) => search.describe(found).into(),
            (Wanted::Pointer, ..) => location().as_str().into(),
            (_, Selection::Name(_), _) => node.key().as_ref().and_then(|it| it.as_name()).into(),
            (_, _, Some(projection)) => Payload::copy_of(projection.view(node)?.root()),
            (Wanted::Value, ..)
                if search.frame != Frame::Array
                    && !(self.is_raw() && node.value().as_string().is_some()) =>
            {
                return self.notation.node(node.value(), location);
            }
            _ => Payload::copy_of(node.value()),
        };
        if let Some(text) = value.root().as_string().filter(|_| self.is_raw()) {
            return search.check_for_nul(&text, found).map(|()| format!("{text}\n"));
        }
        if search.wanted == Wanted::Located {
            let mut members = vec![("path", search.describe(found).into())];
            let fields = place.into_iter().flat_map(Place::fields);
            members.extend(
                fields.map(|(name, number)| (name, serde_json::Value::from(number).into())),
            );
            members.push(("value", value));
            value = Payload::object(&members);
        }
        if search.frame == Frame::Array {
            // Block sequences of one element each make one sequence together.
            value = Payload::array(&[value]);
        }
        self.notation.value(value.root(), location)
    }
}

impl Job for Conversion {
    fn run(&self, subject: Subject<'_>, output: &mut Output<'_>, tally: &mut Tally) -> Result {
        match subject.root {
            Tree::Json(root) => self.convert(root, subject.places, output, tally),
            root => {
                let Search { query, selects, enough, .. } = &self.search;
                if self.notation == Notation::Toml {
                    crate::octal::warn_of_matches(root, query, selects, *enough);
                }
                self.convert(root, subject.places, output, tally)
            }
        }
    }

    fn needs_places(&self) -> bool {
        self.search.is_placed
    }

    fn split(&self) -> Option<Split> {
        self.search.split()
    }

    fn in_part(&self, part: &Part) -> Box<dyn Job> {
        Box::new(Self { search: self.search.with_part(part), ..*self })
    }

    fn is_satisfied(&self, tally: &Tally) -> bool {
        self.search.is_satisfied(tally)
    }
}
