//! Replacing what a pattern matches within a text.

mod sweep;

use std::ops::Range;
use std::sync::Arc;

use regex_syntax::hir::{Hir, HirKind};

use self::sweep::Sweep;
use super::engine::{Bounds, Engine, Groups};
use super::size::Size;
use super::{PatternCompiler, PatternError, PatternOptions};

/// An engine keeps the bounds of every group for every position of the pattern.
const MAX_BOUNDS: usize = 10_000_000;

/// The engine is the faster, so it goes on until it may have read the text this many times, and this
/// many bytes. Then a [`Sweep`] takes over.
const ENGINE_PASSES: usize = 32;
const ENGINE_BYTES: usize = 1 << 16;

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
    finder: Finder,
    template: Vec<Insert>,
}

#[derive(Clone, Debug)]
enum Finder {
    Literal(Box<str>),
    /// With the tree for a [`Sweep`], if the engine alone could take quadratic time.
    Pattern {
        engine: Engine,
        sweep: Option<Arc<Hir>>,
    },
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
        let (template, engine) = (template(text, &groups)?, Engine::new(&tree, Groups::Kept)?);
        let sweep = can_overshoot(&tree, true).then(|| Arc::new(tree));
        Ok(Self { finder: Finder::Pattern { engine, sweep }, template })
    }

    /// Replaces a plain text. Neither it nor its replacement has special characters.
    ///
    /// ```
    /// let fill = jp_functions::pattern::Substitution::literal("${PRICE}", "$5");
    /// assert_eq!(fill.apply("only ${PRICE}").as_deref(), Some("only $5"));
    /// ```
    pub fn literal(old: &str, new: &str) -> Self {
        Self { finder: Finder::Literal(old.into()), template: vec![Insert::Text(new.into())] }
    }

    /// `text` with every occurrence replaced, or `None` if there is none. The time is linear in the
    /// text and the result.
    pub fn apply(&self, text: &str) -> Option<String> {
        self.apply_within(text, usize::MAX).ok()?
    }

    /// The same, for a pattern or a replacement that is not trusted to leave the text short.
    ///
    /// # Errors
    ///
    /// If the result, or the search for it, takes more than `max_bytes`.
    pub fn apply_within(
        &self,
        text: &str,
        max_bytes: usize,
    ) -> Result<Option<String>, PatternError> {
        let (mut new, mut copied) = (String::new(), None);
        let mut push = |part: &str| {
            let fits = part.len() <= max_bytes - new.len();
            fits.then(|| new += part).ok_or(PatternError::MemoryLimit)
        };
        self.finder.for_each_match(text, max_bytes, |group| {
            let Range { start, end } = group(0).unwrap_or_default();
            push(&text[copied.replace(end).unwrap_or(0)..start])?;
            self.template.iter().try_for_each(|insert| match insert {
                Insert::Text(literal) => push(literal),
                Insert::Group(number) => push(&text[group(*number).unwrap_or_default()]),
            })
        })?;
        let Some(copied) = copied else { return Ok(None) };
        push(&text[copied..])?;
        Ok(Some(new))
    }
}

impl Finder {
    fn for_each_match(
        &self,
        text: &str,
        max_bytes: usize,
        mut visit: impl FnMut(Bounds<'_>) -> Result<(), PatternError>,
    ) -> Result<(), PatternError> {
        let (engine, sweep) = match self {
            Self::Pattern { engine, sweep } => (engine, sweep),
            Self::Literal(old) => {
                let mut starts = text.match_indices(&**old).map(|(start, _)| start);
                return starts.try_for_each(|start| visit(&|_| Some(start..start + old.len())));
            }
        };
        let mut allowance = text.len().saturating_mul(ENGINE_PASSES).max(ENGINE_BYTES);
        let (mut outcome, mut rest) = (Ok(()), None);
        engine.for_each_match(text, |group| {
            outcome = visit(group);
            if let (Some(tree), Some(Range { end, .. })) = (sweep, group(0)) {
                allowance = allowance.saturating_sub(text.len() - end);
                rest = (allowance == 0).then_some((tree, end));
            }
            outcome.is_ok() && rest.is_none()
        });
        outcome?;
        rest.map_or(Ok(()), |(tree, end)| {
            Sweep::new(tree).for_each_match(text, end, max_bytes, visit)
        })
    }
}

/// Whether a search can read any distance past the match that it then reports. A repeat that ends
/// the pattern cannot, since each of its rounds is a longer match.
fn can_overshoot(tree: &Hir, is_last: bool) -> bool {
    match tree.kind() {
        HirKind::Repetition(repeat) => {
            let is_single = repeat.max == Some(1);
            repeat.max.is_none() && !is_last || can_overshoot(&repeat.sub, is_last && is_single)
        }
        HirKind::Concat(parts) => parts
            .iter()
            .rev()
            .enumerate()
            .any(|(after, it)| can_overshoot(it, is_last && after == 0)),
        kind => kind.subs().iter().any(|part| can_overshoot(part, is_last)),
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
