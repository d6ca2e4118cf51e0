//! Syncs files to the values that people committed, and compares the result with what they wrote.

use std::path::Path;
use std::process::Command;

use jp_edit::{Comparison, Differences, Edit, ErrorKind, Format, Payload, Text, Wanted};
use similar::{ChangeTag, TextDiff};

use crate::Finding;

/// How many changes of a file, and how many merges, are taken from one repository, evenly spaced.
const SAMPLE: usize = 200;
const LARGEST_FILE: usize = 300_000;
const PATHS: [&str; 5] = ["--", "*.json", "*.toml", "*.yaml", "*.yml"];

/// A file that differs between two commits.
struct Modified {
    path: String,
    /// The names of the old and the new blob.
    blobs: [String; 2],
}

/// Gives sync the old text and only the new value.
pub(crate) fn commits(repository: &Path) -> Vec<Finding> {
    let all = modified(repository, &["log", "--all", "--no-merges", "--format="]);
    let survey = |Modified { path, blobs }: &Modified| {
        let format = Format::of_path(path).ok()?;
        let [old, new] = blobs.each_ref().map(|name| blob(repository, name));
        let (old, new) = (old?, new?);
        let (before, after) = (Text::parse(&old, format).ok()?, Text::parse(&new, format).ok()?);
        if values(&after).is_empty() || values(&before) == values(&after) {
            return None;
        }
        let json: Vec<_> = after.documents().map(|root| root.to_string()).collect();
        let json = json.join("\n");
        let wanted = Wanted::of_text(&Text::parse(&json, Format::JsonLines).ok()?).forced();
        let (outcome, details) = match before.edited(&Edit::new().sync(wanted)) {
            Err(error) => ("commits refused", error.to_string()),
            Ok(synced) if synced.text() == new => return Some(Finding::good("commits identical")),
            Ok(synced) => {
                let is_right = Text::parse(synced.text(), format)
                    .is_ok_and(|it| values(&it) == values(&after));
                let is_longer = changed_lines(&old, synced.text()) > changed_lines(&old, &new);
                let outcome = match (is_right, is_longer) {
                    (false, _) => "commits wrong",
                    (true, true) => "commits with more changed lines",
                    (true, false) => "commits laid out otherwise",
                };
                (outcome, unified(&new, synced.text()))
            }
        };
        let is_fault = matches!(outcome, "commits refused" | "commits wrong");
        Some(Finding {
            outcome,
            is_fault,
            details: format!("{path} {}: {details}", blobs.join(" ")),
        })
    };
    sample(&all).filter_map(survey).collect()
}

/// Carries one parent's changes to a file over to the other parent, where both have changed it.
pub(crate) fn merges(repository: &Path) -> Vec<Finding> {
    let log = git(repository, &["log", "--all", "--merges", "--format=%H %P"]).unwrap_or_default();
    let mut findings = Vec::new();
    for line in log.lines() {
        let [merge, ours, theirs] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        let since_base =
            |from: &str, to: &str| modified(repository, &["diff", &format!("{from}...{to}")]);
        let wanted = since_base(ours, theirs);
        let own = if wanted.is_empty() { Vec::new() } else { since_base(theirs, ours) };
        for Modified { path, blobs: [base, wanted] } in &wanted {
            let Some(own) = own.iter().find(|it| it.path == *path && it.blobs[1] != *wanted) else {
                continue;
            };
            let names = [base, wanted, &own.blobs[1], &format!("{merge}:{path}")];
            let finding = merged(path, &names.map(|name| blob(repository, name)));
            findings.extend(
                finding
                    .map(|it| Finding { details: format!("{merge} {path}: {}", it.details), ..it }),
            );
        }
        if findings.len() >= SAMPLE {
            break;
        }
    }
    findings
}

/// People also change a file while they merge it, so another value is no fault.
fn merged(path: &str, sources: &[Option<String>; 4]) -> Option<Finding> {
    let format = Format::of_path(path).ok()?;
    let [base, wanted, own, committed] =
        sources.each_ref().map(|it| Text::parse(it.as_ref()?, format).ok());
    let (wanted, committed) =
        (Wanted::of_text(&wanted?).since(Wanted::of_text(&base?)), committed?);
    let (outcome, details) = match own?.edited(&Edit::new().sync(wanted)) {
        Err(error) if matches!(error.kind(), ErrorKind::Conflicts(_)) => {
            ("merges in conflict", error.to_string())
        }
        Err(error) => ("merges refused", error.to_string()),
        Ok(synced) if synced.text() == committed.as_str() => {
            return Some(Finding::good("merges identical"));
        }
        Ok(synced) => {
            let read = Text::parse(synced.text(), format).ok()?;
            let differences = Differences::of_texts(&committed, &read, &Comparison::new()).ok()?;
            if differences.is_empty() {
                ("merges laid out otherwise", unified(committed.as_str(), synced.text()))
            } else {
                ("merges with another value", format!("\n{differences}"))
            }
        }
    };
    Some(Finding { outcome, is_fault: outcome == "merges refused", details })
}

fn values(text: &Text<'_>) -> Vec<Payload> {
    text.documents().map(Payload::copy_of).collect()
}

fn changed_lines(old: &str, new: &str) -> usize {
    TextDiff::from_lines(old, new)
        .iter_all_changes()
        .filter(|it| it.tag() != ChangeTag::Equal)
        .count()
}

fn unified(theirs: &str, ours: &str) -> String {
    format!("\n{}", TextDiff::from_lines(theirs, ours).unified_diff().context_radius(1))
}

fn sample<T>(all: &[T]) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(SAMPLE).max(1))
}

fn modified(repository: &Path, command: &[&str]) -> Vec<Modified> {
    let options = ["--raw", "--no-abbrev", "--no-renames", "--diff-filter=M"];
    let raw = git(repository, &[command, &options, &PATHS].concat()).unwrap_or_default();
    let read = |line: &str| {
        let (fields, path) = line.split_once('\t')?;
        let [_, _, old, new, _] = fields.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Modified { path: path.to_owned(), blobs: [old, new].map(str::to_owned) })
    };
    raw.lines().filter_map(read).collect()
}

fn blob(repository: &Path, name: &str) -> Option<String> {
    git(repository, &["cat-file", "blob", name]).filter(|text| text.len() <= LARGEST_FILE)
}

fn git(repository: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").arg("-C").arg(repository).args(arguments).output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}

/// Whether `folder` is the top of a repository, bare or not.
pub(crate) fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists() || folder.join("HEAD").is_file()
}
