//! The syntax of `=~`: that of `regex-lite`, with Unicode general categories.
//!
//! `regex-syntax` reads a superset of it. This refuses the rest, and respells whatever that crate
//! would give a Unicode meaning.

use jp_syntax::ast::RegexFlags;
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassPerl, ClassPerlKind, ClassSetBinaryOp, ClassSetItem,
    ClassUnicode, ClassUnicodeKind, Flag, Flags, Span,
};

use super::PatternError;
use super::tree::{self, Translation};

type Result<T = ()> = std::result::Result<T, PatternError>;

pub(super) fn translate(pattern: &str, flags: RegexFlags) -> Result<Translation> {
    let out = Translation { text: String::new(), large_classes: 0 };
    let respeller = Respeller { pattern, copied: 0, may_fold: flags.ignore_case, out };
    ast::visit(&tree::syntax(pattern)?, respeller)
}

struct Respeller<'a> {
    pattern: &'a str,
    /// How much of the pattern is in `out`.
    copied: usize,
    may_fold: bool,
    out: Translation,
}

impl Respeller<'_> {
    fn replace<const N: usize>(&mut self, span: Span, parts: [&str; N]) {
        self.out.text.push_str(&self.pattern[self.copied..span.start.offset]);
        self.out.text.extend(parts);
        self.copied = span.end.offset;
    }

    fn category(&mut self, class: &ClassUnicode) -> Result {
        let name = match &class.kind {
            ClassUnicodeKind::OneLetter(letter) => &letter.to_string(),
            ClassUnicodeKind::Named(name) => name,
            ClassUnicodeKind::NamedValue { .. } => {
                return unsupported("properties other than categories");
            }
        };
        self.replace(class.span, [if class.negated { r"\P{gc=" } else { r"\p{gc=" }, name, "}"]);
        self.out.large_classes += 1;
        Ok(())
    }

    fn flags(&mut self, flags: &Flags) -> Result {
        self.may_fold |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
        if flags.flag_state(Flag::Unicode) == Some(false) {
            unsupported("`(?-u)` groups")
        } else {
            Ok(())
        }
    }
}

impl ast::Visitor for Respeller<'_> {
    type Output = Translation;
    type Err = PatternError;

    fn finish(mut self) -> Result<Translation> {
        self.out.text.push_str(&self.pattern[self.copied..]);
        Ok(self.out)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result {
        use AssertionKind::{EndLine, EndText, StartLine, StartText};
        match node {
            Ast::Flags(set) => self.flags(&set.flags)?,
            Ast::Group(group) => group.flags().map_or(Ok(()), |flags| self.flags(flags))?,
            Ast::ClassUnicode(class) => self.category(class)?,
            Ast::ClassPerl(class) => self.replace(class.span, ["(?-i:", ascii(class), ")"]),
            Ast::ClassBracketed(_) => self.out.large_classes += usize::from(self.may_fold),
            Ast::Assertion(edge)
                if !matches!(edge.kind, StartLine | EndLine | StartText | EndText) =>
            {
                let boundary = &self.pattern[edge.span.start.offset..edge.span.end.offset];
                self.replace(edge.span, ["(?-u:", boundary, ")"]);
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result {
        match item {
            ClassSetItem::Unicode(class) => self.category(class)?,
            ClassSetItem::Perl(class) => self.replace(class.span, [ascii(class)]),
            ClassSetItem::Bracketed(_) => unsupported("classes within classes")?,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(&mut self, _: &ClassSetBinaryOp) -> Result {
        unsupported("`&&`, `--` and `~~` in a class")
    }
}

/// A class that is valid both inside and outside brackets.
fn ascii(class: &ClassPerl) -> &'static str {
    match (&class.kind, class.negated) {
        (ClassPerlKind::Digit, false) => "[[:digit:]]",
        (ClassPerlKind::Digit, true) => "[[:^digit:]]",
        (ClassPerlKind::Space, false) => "[[:space:]]",
        (ClassPerlKind::Space, true) => "[[:^space:]]",
        (ClassPerlKind::Word, false) => "[[:word:]]",
        (ClassPerlKind::Word, true) => "[[:^word:]]",
    }
}

fn unsupported(what: &str) -> Result {
    Err(PatternError::Invalid(format!("{what} are not supported")))
}
