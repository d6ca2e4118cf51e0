//! Replacing what a pattern matches within a text.

use std::ops::Range;

use regex_syntax::hir::{Hir, HirKind};

use super::engine::{Engine, Groups};
use super::size::Size;
use super::{PatternCompiler, PatternError, PatternOptions};

/// An engine keeps the bounds of every group for every position of the pattern.
const MAX_BOUNDS: usize = 10_000_000;

/// A pattern in the wide syntax, and the text to put in place of each occurrence.
///
/// In the text, `$1` or `${1}` is a group and `$0` the whole occurrence; `$name` or `${name}` is a
/// named group, and `$$` a dollar sign. A group that took no part in the match is empty.
///
/// ```
/// use jp_functions::pattern::Substitution;
///
/// let swap = Substitution::new(r"(\w+)@(?<host>\w+)", "$host/$1")?;
/// assert_eq!(swap.apply("ada@one, bo@two").as_deref(), Some("one/ada, two/bo"));
/// assert_eq!(swap.apply("nobody"), None);
/// # Ok::<(), jp_functions::pattern::PatternError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Substitution {
    engine: Engine,
    template: Vec<Insert>,
}

#[derive(Clone, Debug)]
enum Insert {
    Text(String),
    Group(usize),
}

impl Substitution {
    /// Compiles a pattern and its replacement.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid or too large, or the text refers to a group that it lacks.
    pub fn new(pattern: &str, text: &str) -> Result<Self, PatternError> {
        let tree = PatternCompiler::new(PatternOptions::default()).wide_tree(pattern)?;
        let mut groups = vec![(0, None)];
        list_groups(&tree, &mut groups);
        if groups.len().saturating_mul(Size::of(&tree).positions) > MAX_BOUNDS {
            return Err(PatternError::SizeLimit);
        }
        Ok(Self { template: template(text, &groups)?, engine: Engine::new(&tree, Groups::Kept)? })
    }

    /// `text` with every occurrence replaced, or `None` if there is none.
    pub fn apply(&self, text: &str) -> Option<String> {
        let (mut new, mut copied) = (String::new(), None);
        self.engine.for_each_match(text, |group| {
            let Range { start, end } = group(0).unwrap_or_default();
            new += &text[copied.replace(end).unwrap_or(0)..start];
            new.extend(self.template.iter().map(|insert| match insert {
                Insert::Text(literal) => literal,
                Insert::Group(number) => &text[group(*number).unwrap_or_default()],
            }));
        });
        Some(new + &text[copied?..])
    }
}

/// Appends each group's number and name.
fn list_groups<'a>(tree: &'a Hir, groups: &mut Vec<(usize, Option<&'a str>)>) {
    if let HirKind::Capture(group) = tree.kind() {
        groups.push((group.index as usize, group.name.as_deref()));
    }
    tree.kind().subs().iter().for_each(|part| list_groups(part, groups));
}

fn template(mut text: &str, groups: &[(usize, Option<&str>)]) -> Result<Vec<Insert>, PatternError> {
    let mut inserts = Vec::new();
    while let Some((before, after)) = text.split_once('$') {
        inserts.push(Insert::Text(before.into()));
        let Some((wanted, rest)) = reference(after) else {
            inserts.push(Insert::Text("$".into()));
            text = after.strip_prefix('$').unwrap_or(after);
            continue;
        };
        let found = groups
            .iter()
            .find(|(number, name)| wanted.parse() == Ok(*number) || *name == Some(wanted));
        inserts
            .push(Insert::Group(found.ok_or_else(|| PatternError::NoSuchGroup(wanted.into()))?.0));
        text = rest;
    }
    inserts.push(Insert::Text(text.into()));
    Ok(inserts)
}

/// Splits the number or name of a group off what follows a `$`. A number ends at its last digit, so
/// `$1st` is group 1 and `st`.
fn reference(text: &str) -> Option<(&str, &str)> {
    let up_to = |is_end: fn(char) -> bool| text.split_at(text.find(is_end).unwrap_or(text.len()));
    match text.chars().next()? {
        '{' => Some(text[1..].split_once('}').unwrap_or((text, ""))),
        '0'..='9' => Some(up_to(|next| !next.is_ascii_digit())),
        'a'..='z' | 'A'..='Z' | '_' => Some(up_to(|next| !next.is_alphanumeric() && next != '_')),
        _ => None,
    }
}
