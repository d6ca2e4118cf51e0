//! The man page, written from the same declarations as `--help`.
//!
//! It is one page for all commands, so that it installs as one file and the options that many
//! commands take stand once. `clap_mangen` would write a page for each.

use std::io::Write;

use clap::{Arg, CommandFactory};
use jp_layout::LeanSort;
use roff::{Inline, Roff, bold, italic, roman};

use crate::args::Command;
use crate::failure::{Result, Status};
use crate::output::Stdout;

const DESCRIPTION: &str = "\
jp selects values with a JSONPath query, and prints or changes them. An edit prints the new \
document, or with -i rewrites the file, and keeps the comments and layout of all that it need not \
touch.

A file is YAML if its name ends in .yaml or .yml, TOML if in .toml, and otherwise JSON, which may \
have comments and several documents. Each document is queried or edited in turn. Files and pipes \
may be packed with gzip or zstd.";

const LAST_SECTIONS: &str = "\
Environment:
  NO_COLOR   If set and not empty, --color auto means never
  TMPDIR     Where large output waits for the end of its document

See also: docs/guide.md and docs/cli.md in jp's repository; RFC 9535 (JSONPath), RFC 6901 (JSON \
Pointer), RFC 6902 (JSON Patch) and RFC 7396 (JSON Merge Patch).";

pub(super) fn run() -> Result<Status> {
    let mut jp = Command::command().disable_help_subcommand(true);
    jp.build();
    let shared = shared_options(&jp);
    let mut page = Roff::new();

    let source = jp.render_version();
    page.control("TH", ["JP", "1", "\"\"", source.trim_end()]);
    // Neither broken nor stretched lines, and no accents for `^` and `~`: examples get pasted.
    page.control("nh", []).control("ad", ["l"]).control("tr", [r"^\(ha~\(ti`\(ga"]);
    let about = jp.get_about().unwrap_or_default();
    page.control("SH", ["NAME"]).text([roman(format!("jp - {about}"))]);
    page.control("SH", ["SYNOPSIS"]);
    usage(&mut page, &jp);
    page.control("SH", ["DESCRIPTION"]);
    for text in DESCRIPTION.split("\n\n") {
        paragraph(&mut page, text);
    }

    page.control("SH", ["COMMANDS"]);
    for command in jp.get_subcommands() {
        describe(&mut page, command, &shared);
    }
    page.control("SH", ["OPTIONS"]);
    jp.get_arguments().for_each(|option| entry(&mut page, option));
    for group in shared.chunk_by(|a, b| a.get_help_heading() == b.get_help_heading()) {
        page.control("SS", group[0].get_help_heading());
        for option in group {
            entry(&mut page, option);
        }
    }

    let sections = format!("{}\n\n{LAST_SECTIONS}", jp.get_after_help().unwrap_or_default());
    for section in sections.split("\n\n") {
        let (title, text) = section.split_once(':').unwrap_or(("Notes", section));
        page.control("SH", [&*title.to_uppercase()]);
        paragraph(&mut page, text);
    }
    Stdout.write_all(page.render().as_bytes())?;
    Ok(Status::Done)
}

/// The options under a heading that several commands take, once each and heading by heading.
fn shared_options(jp: &clap::Command) -> Vec<&Arg> {
    let all: Vec<_> = jp.get_subcommands().flat_map(clap::Command::get_arguments).collect();
    let mut shared: Vec<&Arg> = Vec::new();
    for &option in all.iter().filter(|option| option.get_help_heading().is_some()) {
        if count(option, &all) > 1 && count(option, &shared) == 0 {
            shared.push(option);
        }
    }
    shared.lean_sort_by_key(|option| option.get_help_heading());
    shared
}

/// How many of `options` have the name and the meaning of `option`.
fn count(option: &Arg, options: &[&Arg]) -> usize {
    let key = (option.get_id(), option.get_help());
    options.iter().filter(|other| (other.get_id(), other.get_help()) == key).count()
}

fn describe(page: &mut Roff, command: &clap::Command, shared: &[&Arg]) {
    page.control("SS", [command.get_name()]);
    usage(page, command);
    paragraph(page, &format!("{}.", command.get_about().unwrap_or_default()));
    let visible = command.get_arguments().filter(|it| !it.is_hide_set() && it.get_id() != "help");
    let (others, mut own): (Vec<_>, Vec<_>) = visible.partition(|it| count(it, shared) > 0);
    own.lean_sort_by_key(|argument| !argument.is_positional());
    for argument in own {
        entry(page, argument);
    }
    let others: Vec<_> = others.iter().filter_map(|option| option.get_long()).collect();
    if !others.is_empty() {
        paragraph(page, &format!("From OPTIONS: --{}.", others.join(", --")));
    }
    for text in command.get_after_help().unwrap_or_default().to_string().split_terminator("\n\n") {
        paragraph(page, text);
    }
}

fn usage(page: &mut Roff, command: &clap::Command) {
    let usage = command.clone().render_usage().to_string();
    page.control("nf", []);
    for form in usage.trim_start_matches("Usage:").lines() {
        page.text([bold(form.trim())]);
    }
    page.control("fi", []);
}

/// An option or operand, with its help below it.
fn entry(page: &mut Roff, argument: &Arg) {
    let short = argument.get_short().map(|short| format!("-{short}, ")).unwrap_or_default();
    let mut term: Vec<Inline> =
        argument.get_long().map(|long| bold(format!("{short}--{long} "))).into_iter().collect();
    let mut help = argument.get_help().unwrap_or_default().to_string();
    if argument.get_action().takes_values() {
        term.push(italic(argument.get_value_names().unwrap_or_default().join(" ")));
        let values = argument.get_possible_values();
        let values: Vec<_> = values.iter().map(clap::builder::PossibleValue::get_name).collect();
        if !values.is_empty() {
            help = format!("{help} [{}]", values.join(", "));
        }
        if let [default] = argument.get_default_values() {
            help = format!("{help} [default: {}]", default.display());
        }
    }
    page.control("TP", []).text(term).text([roman(help)]);
}

/// Running text, and then any indented lines as they are.
fn paragraph(page: &mut Roff, text: &str) {
    let (prose, lines) = text.split_once("\n  ").unwrap_or((text, ""));
    page.control("PP", []);
    if !prose.is_empty() {
        page.text([roman(prose.trim())]);
    }
    if !lines.is_empty() {
        page.control("RS", ["2"]).control("nf", []);
        page.text([roman(lines.replace("\n  ", "\n"))]);
        page.control("fi", []).control("RE", []);
    }
}
