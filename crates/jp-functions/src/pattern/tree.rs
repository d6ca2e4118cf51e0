//! Parsing a translated pattern into the tree that the engines run.

use jp_syntax::ast::RegexFlags;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{
    Ast, ClassBracketed, ClassSet, ClassSetItem, ClassSetRange, ClassSetUnion, ErrorKind, Literal,
    LiteralKind,
};
use regex_syntax::hir::translate::{Translator, TranslatorBuilder};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::PatternError;

/// Groups, repeats, sequences and alternations each count as a level. The engines recurse on them.
const MAX_NESTING: u32 = 100;

/// The characters on either side of the surrogates.
const SHORES: [char; 2] = ['\u{d7ff}', '\u{e000}'];

/// A pattern in the syntax of `regex-syntax`, with nothing left that an engine could read its own
/// way.
pub(super) struct Translation {
    pub(super) text: String,
    /// How many of its classes are slow to build, which is known before they are built.
    pub(super) large_classes: usize,
}

pub(super) fn syntax(text: &str) -> Result<Ast, PatternError> {
    let parsed = ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(text);
    parsed.map_err(|error| refusal(&error.into()))
}

pub(super) fn parse(text: &str, flags: RegexFlags) -> Result<Hir, PatternError> {
    let mut ast = syntax(text)?;
    bridge_surrogates(&mut ast, text);
    let mut translator = TranslatorBuilder::new()
        .case_insensitive(flags.ignore_case)
        .multi_line(flags.multi_line)
        .dot_matches_new_line(flags.dot_all)
        .build();
    translator.translate(text, &ast).map_err(|error| refusal(&error.into()))
}

/// `regex-syntax` sees a hole between a range that ends at U+D7FF and one that starts at U+E000, as
/// in `[^\p{Cn}\p{Co}]`, and negates that hole into those two characters. A range from one to the
/// other adds nothing to such a class, but closes the hole.
fn bridge_surrogates(ast: &mut Ast, text: &str) {
    let parts = match ast {
        Ast::Concat(concat) => &mut concat.asts[..],
        Ast::Alternation(alternation) => &mut alternation.asts[..],
        Ast::Group(group) => std::slice::from_mut(&mut *group.ast),
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::ClassBracketed(class) if class.negated && lists_both_shores(class, text) => {
            return add_bridge(class);
        }
        _ => return,
    };
    for part in parts {
        bridge_surrogates(part, text);
    }
}

fn lists_both_shores(class: &ClassBracketed, text: &str) -> bool {
    let listed = Ast::class_bracketed(ClassBracketed { negated: false, ..class.clone() });
    let Ok(listed) = Translator::new().translate(text, &listed) else { return false };
    let HirKind::Class(Class::Unicode(listed)) = listed.kind() else { return false };
    SHORES.iter().all(|shore| listed.iter().any(|it| (it.start()..=it.end()).contains(shore)))
}

fn add_bridge(class: &mut ClassBracketed) {
    let span = class.span;
    let [start, end] = SHORES.map(|c| Literal { span, kind: LiteralKind::Verbatim, c });
    if let ClassSet::Item(listed) = &mut class.kind {
        let items = vec![listed.clone(), ClassSetItem::Range(ClassSetRange { span, start, end })];
        *listed = ClassSetItem::Union(ClassSetUnion { span, items });
    }
}

fn refusal(error: &regex_syntax::Error) -> PatternError {
    match error {
        regex_syntax::Error::Parse(error) => match error.kind() {
            ErrorKind::NestLimitExceeded(_) | ErrorKind::DecimalInvalid => PatternError::SizeLimit,
            reason => PatternError::Invalid(reason.to_string()),
        },
        regex_syntax::Error::Translate(error) => PatternError::Invalid(error.kind().to_string()),
        other => PatternError::Invalid(other.to_string()),
    }
}
