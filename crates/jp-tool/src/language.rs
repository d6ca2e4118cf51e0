//! Queries and JSON values from the command line, with advice where they went wrong.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use clap::CommandFactory;
use jp_eval::{CompileError, CompileErrorKind, Environment, HintKind, Limits, Query};
use jp_layout::Position;
use jp_patch::Payload;
use jp_text::Document;
use serde_json::{Map, Value};

use crate::args::{Command, LanguageArgs, QueryOperand};
use crate::encoding::Charset;
use crate::failure::{Failure, Result};
use crate::message::{Message, Remark};
use crate::{formats, input};

pub(crate) struct Language {
    pub(crate) environment: Environment,
    /// The value of `_`.
    pub(crate) context: Arc<Value>,
    pub(crate) is_extended: bool,
}

/// A query's text, and the file that it came from, if any.
pub(crate) struct QueryText {
    text: String,
    file: Option<String>,
}

impl From<&str> for QueryText {
    fn from(text: &str) -> Self {
        Self { text: text.to_owned(), file: None }
    }
}

impl QueryOperand {
    /// The query, and the operand that was parsed in its place if it comes from a file.
    pub(crate) fn read(&self, declared: Option<Charset>) -> Result<(QueryText, Option<OsString>)> {
        let Some(path) = &self.query_file else {
            let text = self.query.as_deref().unwrap_or_default().to_str();
            return Ok((text.ok_or_else(|| Failure::new("the query is not UTF-8"))?.into(), None));
        };
        let name = input::name_of(path);
        let mut text = input::read_companion(path, declared).map_err(|it| it.in_file(&name))?;
        for line_end in ["\n", "\r"] {
            text.truncate(text.strip_suffix(line_end).unwrap_or(&text).len());
        }
        Ok((QueryText { text, file: Some(name) }, self.query.clone()))
    }
}

impl Language {
    pub(crate) fn new(args: &LanguageArgs, max_depth: usize) -> Result<Self> {
        let mut context = Map::new();
        for [name, text] in args.arg.as_chunks().0 {
            context.insert(name.clone(), text.as_str().into());
        }
        for [name, text] in args.argjson.as_chunks().0 {
            let value = json_operand(text, &format!("--argjson {name}"), "--arg")?;
            let value = jp_value::to_value(value.root(), max_depth);
            context.insert(name.clone(), value.map_err(Failure::too_deep)?);
        }
        let mut limits = Limits::default().max_depth(max_depth);
        if let Some(steps) = args.max_steps {
            limits = limits.max_steps(steps);
        }
        let is_extended = args.extended || !context.is_empty();
        let builder = Environment::builder().limits(limits);
        let environment = if is_extended { builder.extended() } else { builder }.build();
        Ok(Self { environment, context: Arc::new(context.into()), is_extended })
    }

    pub(crate) fn compile(&self, query: &QueryText) -> Result<Query> {
        let compiled = self.environment.compile(&query.text).map_err(|it| explain(&it, query))?;
        let compiled = compiled.with_context(Arc::clone(&self.context));
        warn(&compiled, query.file.as_deref());
        Ok(compiled)
    }

    /// In the extended syntax the empty query is the root, which no edit means to reach that way.
    pub(crate) fn compile_for_edit(&self, query: &QueryText) -> Result<Query> {
        if query.text.trim().is_empty() {
            return Err(Failure::new("refusing an empty query")
                .hint("is a shell variable unset? The whole document is '$'"));
        }
        self.compile(query)
    }
}

/// Parses an operand that is JSON, and says how to give text if it is not.
pub(crate) fn json_operand(text: &str, operand: &str, text_flag: &str) -> Result<Payload> {
    Document::parse(text).map(|value| Payload::copy_of(value.root())).map_err(|error| {
        let offset = error.offset();
        Failure::new(format_args!("{operand} is not JSON: {}", error.kind()))
            .showing(text.as_bytes(), offset..offset)
            .hint(format_args!("to give it as text, use {text_flag}"))
    })
}

/// Tells of each part of a query that can never match. `file` is where the query was read.
pub(crate) fn warn(query: &Query, file: Option<&str>) {
    for warning in query.warnings() {
        let mut remark = shown("warning", &warning, query.source());
        if let Some(file) = file {
            remark = remark.in_file(file);
        }
        warning.hint().into_iter().fold(remark, Remark::hint).tell();
    }
}

fn shown<Kind: Default>(heading: &str, error: &CompileError, text: &str) -> Message<Kind> {
    Message::new(format_args!("{heading}: {}", error.message()))
        .showing(text.as_bytes(), error.span().into())
}

fn explain(error: &CompileError, QueryText { text, file }: &QueryText) -> Failure {
    let mut failure = shown("invalid query", error, text);
    if let Some(file) = file {
        failure = failure.in_file(file).at(Position::after(&text.as_bytes()[..error.span().start]));
    }
    if file.is_none()
        && let Some(hint) = misplaced(text).or_else(|| borrowed(error, text).map(String::from))
    {
        return failure.hint(hint);
    }
    // The library says that the syntax is off, but not how the command switches it on.
    if let Some(hint) = error.hint()
        && error.hint_kind() != Some(HintKind::ExtendedIsOff)
    {
        failure = failure.hint(hint);
    }
    if error.needs_extended() {
        failure = failure.hint("-x allows this, as part of the extended syntax");
    }
    if text.starts_with('/') {
        failure = failure.hint("`jp pointer` follows a JSON Pointer");
    } else if file.is_none() && looks_mangled(error, text) {
        failure = failure.hint(r#"did the shell change it? Quote it like '$[?@.name == "Ada"]'"#);
    }
    failure
}

/// Advice for an operand that was not meant as the query at all.
fn misplaced(text: &str) -> Option<String> {
    let commands = Command::command();
    let given =
        std::env::args_os().nth(1).filter(|first| commands.find_subcommand(first).is_some());
    if looks_like_file(text) {
        let advice = "this looks like a file name; the query comes first, in single quotes";
        return Some(given.map_or_else(|| format!("{advice}: jp '$' {text}"), |_| advice.into()));
    }
    if given.is_some() || text.len() >= 16 || !text.starts_with(char::is_alphabetic) {
        return None;
    }
    let is_meant =
        |name: &&str| strsim::jaro(name, text) > 0.85 || text.len() > 2 && name.starts_with(text);
    if let Some(name) = commands.get_subcommands().map(clap::Command::get_name).find(is_meant) {
        return Some(format!("did you mean `jp {name}`?"));
    }
    let next = std::env::args_os().skip_while(|argument| argument != text).nth(1)?;
    let advice = format!("there is no command `{text}`; to print matches, start with the query");
    next.as_encoded_bytes().starts_with(b"$").then_some(advice)
}

/// Advice for what is written in the language of another tool, and needs more than a query.
fn borrowed(error: &CompileError, text: &str) -> Option<&'static str> {
    let (before, rest) = text.split_at_checked(error.span().start)?;
    let is_word = |word: &str| !word.is_empty() && word.chars().all(char::is_alphabetic);
    let is_piped = |(left, right): (&str, &str)| {
        (before.is_empty() || left.is_empty()) && !right.trim_start().starts_with(['$', '^', '|'])
    };
    Some(if rest.split_once('|').is_some_and(is_piped) {
        "there are no pipes: jq's `.a[] | select(.b > 1) | .c` is `$.a[?@.b > 1].c`"
    } else if rest.starts_with('{') && before.ends_with('.') {
        "to keep some members of each match, add --select '$.a' --select '$.b'"
    } else if text.split_once('(').is_some_and(|(function, _)| is_word(function)) {
        "functions are called only in filters; --count prints the number of matches"
    } else {
        return None;
    })
}

pub(crate) fn looks_like_file(operand: &str) -> bool {
    let path = Path::new(operand);
    path.is_file() || !operand.starts_with(['$', '.']) && formats::named(path).is_some()
}

/// A shell expands a leading `$`, cuts at blanks, and takes quotes away; `cmd.exe` leaves them on.
fn looks_mangled(error: &CompileError, text: &str) -> bool {
    let rest = text.get(error.span().start..).unwrap_or_default();
    let is_cut_short = rest.is_empty() && text.matches('[').count() > text.matches(']').count();
    let before = text[..text.len() - rest.len()].trim_end();
    let is_bare_word = rest.starts_with(char::is_alphabetic)
        && before.ends_with(['[', '=', '<', '>', ','])
        && !text.contains(['\'', '"']);
    let is_from_jq = text == "." || text.contains("[]") || text.contains("\\.");
    let has_lost_root = !is_from_jq
        && !text.starts_with(|first: char| first.is_alphabetic() || "$^{#".contains(first));
    error.kind() == CompileErrorKind::Syntax && (has_lost_root || is_cut_short || is_bare_word)
}
