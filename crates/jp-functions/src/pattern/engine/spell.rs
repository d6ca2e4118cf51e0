//! Spells a translated pattern for `regex-lite`, with every class as plain ranges.

use std::fmt::{self, Display, Formatter};

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::Groups;

pub(super) fn spell(tree: &Hir, groups: Groups) -> impl Display {
    Spelled(tree, groups)
}

struct Spelled<'t>(&'t Hir, Groups);

impl Display for Spelled<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_tree(f, self.0, self.1)
    }
}

/// Groups go by name, since one that the tree has lost, as in `(a){0}`, would shift the numbers.
pub(super) fn group_name(number: usize) -> String {
    format!("g{number}")
}

fn write_tree(f: &mut Formatter<'_>, tree: &Hir, groups: Groups) -> fmt::Result {
    match tree.kind() {
        HirKind::Empty => Ok(()),
        HirKind::Literal(text) => {
            f.write_str(&regex_lite::escape(&String::from_utf8_lossy(&text.0)))
        }
        HirKind::Class(class) if class.is_empty() => f.write_str(r"[^\x00-\x{10ffff}]"),
        HirKind::Class(class) => {
            f.write_str("[")?;
            write_ranges(f, class)?;
            f.write_str("]")
        }
        HirKind::Look(look) => f.write_str(assertion(*look)),
        HirKind::Capture(group) if groups == Groups::Kept => {
            write!(f, "(?<{}>{})", group_name(group.index as usize), spell(&group.sub, groups))
        }
        HirKind::Capture(group) => write_tree(f, &group.sub, groups),
        HirKind::Repetition(repeat) => {
            let max = repeat.max.map(|max| max.to_string()).unwrap_or_default();
            let lazy = if repeat.greedy { "" } else { "?" };
            write!(f, "(?:{}){{{},{max}}}{lazy}", spell(&repeat.sub, groups), repeat.min)
        }
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| write_tree(f, part, groups)),
        HirKind::Alternation(branches) => {
            for (number, branch) in branches.iter().enumerate() {
                write!(f, "{}{}", if number == 0 { "(?:" } else { "|" }, spell(branch, groups))?;
            }
            f.write_str(")")
        }
    }
}

fn write_ranges(f: &mut Formatter<'_>, class: &Class) -> fmt::Result {
    let mut write_range = |start: u32, end: u32| write!(f, r"\x{{{start:x}}}-\x{{{end:x}}}");
    match class {
        Class::Unicode(class) => {
            class.iter().try_for_each(|range| write_range(range.start().into(), range.end().into()))
        }
        Class::Bytes(class) => {
            class.iter().try_for_each(|range| write_range(range.start().into(), range.end().into()))
        }
    }
}

fn assertion(look: Look) -> &'static str {
    match look {
        Look::Start => r"\A",
        Look::End => r"\z",
        Look::StartLF => "(?m:^)",
        Look::EndLF => "(?m:$)",
        Look::StartCRLF => "(?mR:^)",
        Look::EndCRLF => "(?mR:$)",
        Look::WordAscii | Look::WordUnicode => r"\b",
        Look::WordAsciiNegate | Look::WordUnicodeNegate => r"\B",
        Look::WordStartAscii | Look::WordStartUnicode => r"\b{start}",
        Look::WordEndAscii | Look::WordEndUnicode => r"\b{end}",
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => r"\b{start-half}",
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => r"\b{end-half}",
    }
}
