//! Editing the documents of a JSON stream as the elements of one array.

use std::cmp::Reverse;

use jp_eval::split::Split;
use jp_layout::LeanSort;
use jp_patch::Payload;
use jp_patch::draft::{Draft, DraftNode};
use jp_text::{Document, Repaired};
use jp_value::{JsonLike, Kind, to_json_string};

use super::step::{Action, Verb, is_removal};
use super::{Edit, JsonRun};
use crate::error::Result;

/// How much of a stream an edit of its array has to see at once.
#[derive(Debug)]
pub enum Slurped {
    /// One document: it comes to the same as this edit of each.
    Each(Edit),
    /// None: it adds one to the end.
    Append {
        /// It adds nothing if a document equals this.
        unless: Option<Payload>,
    },
    /// All.
    Whole,
}

/// A document of the new stream.
#[derive(Debug)]
pub struct Element {
    /// Which old one stood here, unless the place is new. Places ascend.
    pub place: Option<usize>,
    /// Its text, unless that is the old one's.
    pub text: Option<Vec<u8>>,
}

impl Edit {
    /// How to make this edit on the array of a stream's documents.
    pub fn slurped(&self) -> Slurped {
        if let [step] = &self.steps[..]
            && let Action::Each(target, verb @ (Verb::Append(value) | Verb::AppendUnique(value))) =
                &step.action
            && target.query.to_string() == "$"
        {
            let unless = matches!(verb, Verb::AppendUnique(_)).then(|| value.clone());
            return Slurped::Append { unless };
        }
        let steps = self.steps.iter().map(|step| {
            let split = match &step.action {
                Action::Each(target, _) => target.split(),
                Action::At(query, _) | Action::Inside(query, _) => Split::new(query),
                _ => return None,
            };
            Some(step.with_query(split.for_each_element()?))
        });
        steps.collect::<Option<_>>().map_or(Slurped::Whole, |steps| Slurped::Each(Self { steps }))
    }

    /// The documents that this makes of the elements of `array`, each written as if it stood alone.
    ///
    /// # Errors
    ///
    /// If a step fails.
    pub fn edited_elements(&self, array: &Document<'_>, run: &mut JsonRun) -> Result<Vec<Element>> {
        let (root, patch) = (array.root(), self.json_patch(array, run)?);
        if is_removal(&patch) {
            return Ok(Vec::new());
        }
        let steps = self.steps.iter().take_while(|_| array.repeats_a_name());
        let queries: Vec<_> = steps.flat_map(|step| step.redacting_queries(&patch)).collect();
        let mut draft = Draft::without_shadowed(root, &Vec::from_iter(&queries))?;
        draft.apply(&patch)?;
        if !draft.comments().is_empty() {
            let reason = "a comment cannot be set where a document is chosen by its place";
            return Err(jp_patch::ErrorKind::from(jp_patch::BuildError::new(reason)).into());
        }
        let new = draft.root();
        run.report.is_changed |= new.unchanged().is_none();
        let is_same_array = new.origin().is_some_and(|it| it.identity() == root.identity());
        let values = match new.kind() {
            Kind::Array => new
                .children()
                .into_iter()
                .map(|it| (it.place.filter(|_| is_same_array), it.value))
                .collect(),
            _ => vec![(None, new)],
        };
        let (old, limit) =
            (root.elements().into_iter().flatten().collect::<Vec<_>>(), patch.limits());
        // Elements that are put in order trade their places.
        let mut slots: Vec<_> = values.iter().filter_map(|(place, _)| *place).collect();
        slots.lean_sort_by_key(|place| Reverse(*place));
        let write = |(own, value): (Option<usize>, DraftNode<'_, '_, _>)| {
            let place = own.and_then(|_| slots.pop());
            if value
                .unchanged()
                .zip(place)
                .is_some_and(|(new, at): (jp_text::Node<'_>, usize)| new.span() == old[at].span())
            {
                return Ok(Element { place, text: None });
            }
            let text = match old.get(own.unwrap_or(0)) {
                Some(model) => model.rewritten(value, limit)?,
                None => to_json_string(value),
            };
            let text =
                if array.is_repaired() { Repaired::restore(text.as_bytes()) } else { text.into() };
            Ok(Element { place, text: Some(text) })
        };
        values.into_iter().map(write).collect()
    }
}
