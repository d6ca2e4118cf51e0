//! Reading the file of `jp patch`.

use std::path::Path;
use std::sync::Arc;

use jp_edit::{Edit, ExtendedPatch, Patch, Tree};
use jp_value::{JsonLike, Kind};

use super::{language, limits};
use crate::args::EditArgs;
use crate::failure::{Failure, Result};
use crate::language::{self, Language};
use crate::{formats, input};

/// One patch is for every document. Several, as `jp diff` prints them, are for one document each.
pub(super) fn read(file: &Path, args: &EditArgs) -> Result<Edit> {
    let language = language(args)?;
    formats::read_operand(file, args.input, |text| {
        let lists: Vec<_> = text.documents().map(|root| root.tree().0).collect();
        let [only] = lists[..] else {
            let patches = lists.into_iter().map(|list| standard(list, &language));
            return Ok(Edit::new().patches(patches.collect::<Result<Vec<_>>>()?));
        };
        if !language.is_extended {
            return Ok(Edit::new().patch(standard(only, &language)?));
        }
        let patch = extended(only, &language)?;
        patch.queries().for_each(|query| language::warn(query, Some(&input::name_of(file))));
        let patch = patch.with_context(Arc::clone(&language.context)).with_limits(limits(args));
        Ok(Edit::new().extended_patch(patch))
    })
}

fn standard(list: Tree<'_>, language: &Language) -> Result<Patch> {
    refuse_repeats(list)?;
    Patch::from_json(list).map_err(|error| explain(error, list, language))
}

fn extended(list: Tree<'_>, language: &Language) -> Result<ExtendedPatch> {
    refuse_repeats(list)?;
    ExtendedPatch::from_json(list, &language.environment).map_err(|it| explain(it, list, language))
}

fn explain(error: jp_patch::Error, list: Tree<'_>, language: &Language) -> Failure {
    let failure = Failure::from(error);
    match list.kind() {
        Kind::Object if list.member("op").is_some() => {
            failure.hint("put the operation in `[` and `]`")
        }
        Kind::Object => failure.hint("`jp merge` applies a merge patch"),
        _ if !language.is_extended
            && ExtendedPatch::from_json(list, &language.environment).is_ok() =>
        {
            failure.hint("-x allows queries as paths, `addne` and `addap`")
        }
        _ => failure,
    }
}

fn refuse_repeats(list: Tree<'_>) -> Result {
    list.ambiguous_operation().map_or(Ok(()), |(index, copy)| {
        Err(Failure::new(format_args!("operation {index}: `{}` is given twice", copy.name)))
    })
}
