//! Makes random edits on each YAML and TOML file under some folders, and counts how they come out.
//! In a git repository, it also replays commits and merges through sync.
#![forbid(unsafe_code)]

mod history;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use cts::rearrangement::Rearrangement;
use cts::verdict::{self, Verdict};
use cts::{Format, formats};
use fastrand::Rng;

const EDITS_PER_FILE: usize = 10;

/// How one file, edit or commit came out.
struct Finding {
    outcome: &'static str,
    is_fault: bool,
    details: String,
}

impl Finding {
    fn good(outcome: &'static str) -> Self {
        Self { outcome, is_fault: false, details: String::new() }
    }
}

fn main() -> ExitCode {
    let seed = env::var("JP_SEED")
        .ok()
        .and_then(|seed| seed.parse().ok())
        .unwrap_or_else(|| fastrand::u64(..));
    let (mut rng, mut is_all_clean) = (Rng::with_seed(seed), true);
    let shows_all = env::var_os("JP_DETAILS").is_some();
    println!("JP_SEED={seed}");
    for folder in env::args_os().skip(1).map(PathBuf::from) {
        let mut counts = BTreeMap::<&str, usize>::new();
        let files = files_under(&folder);
        let mut findings: Vec<_> = files.iter().flat_map(|file| survey(file, &mut rng)).collect();
        if history::is_repository(&folder) {
            findings.extend(history::commits(&folder));
            findings.extend(history::merges(&folder));
        }
        for Finding { outcome, is_fault, details } in findings {
            *counts.entry(outcome).or_default() += 1;
            if is_fault || (shows_all && !details.is_empty()) {
                eprintln!("{outcome}: {details}");
            }
            is_all_clean &= !is_fault;
        }
        let counts: Vec<_> =
            counts.iter().map(|(outcome, count)| format!("{count} {outcome}")).collect();
        println!("{}: {}", folder.display(), counts.join(", "));
    }
    if is_all_clean { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// What became of the file and of each edit, with the details if that was not as it should be.
fn survey(file: &Path, rng: &mut Rng) -> Vec<Finding> {
    let fault = |outcome, details: String| Finding {
        outcome,
        is_fault: true,
        details: format!("{}: {details}", file.display()),
    };
    let (Some(format), Ok(text)) = (
        Format::of_path(file).ok().filter(|it| matches!(it, Format::Yaml | Format::Toml)),
        fs::read_to_string(file),
    ) else {
        return Vec::new();
    };
    let (documents, theirs) =
        match (formats::read(format, &text), formats::second_opinion(format, &text)) {
            (Ok(documents), theirs) => (documents, theirs),
            (Err(error), Some(_)) => return vec![fault("files refused", error)],
            (Err(_), None) => return vec![Finding::good("files invalid to both readers")],
        };
    let mut outcomes = vec![Finding::good(if theirs.is_some() {
        "files"
    } else {
        "files without a second reader"
    })];
    for _ in (0..EDITS_PER_FILE).filter(|_| !documents.is_empty()) {
        let document = rng.usize(..documents.len());
        let Some(operation) = verdict::operation(rng, &documents[document]) else { continue };
        let edit = format!("{operation} in document {document}");
        outcomes.push(match verdict::judge(format, &text, document, &operation) {
            Verdict::Clean(_) => Finding::good("edits clean"),
            Verdict::Noisy(_) => fault("edits noisy", edit),
            Verdict::Refused(error) => fault("edits refused", format!("{edit}: {error}")),
            Verdict::Wrong(_) => fault("edits wrong", edit),
        });
    }
    for _ in (0..EDITS_PER_FILE).filter(|_| !documents.is_empty()) {
        let document = rng.usize(..documents.len());
        let Some(edit) = Rearrangement::random(rng, &documents[document]) else { continue };
        let verdict = edit.judge(format, &text, document);
        let edit = format!("{edit:?} in document {document}");
        outcomes.push(match verdict {
            Verdict::Clean(_) => Finding::good("rearrangements clean"),
            Verdict::Noisy(_) => fault("rearrangements noisy", edit),
            Verdict::Refused(error) => fault("rearrangements refused", format!("{edit}: {error}")),
            Verdict::Wrong(_) => fault("rearrangements wrong", edit),
        });
    }
    outcomes
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let mut paths: Vec<_> =
        entries.flatten().map(|entry| entry.path()).filter(|it| !it.is_symlink()).collect();
    paths.sort();
    paths.iter().flat_map(|path| files_under(path)).collect()
}
