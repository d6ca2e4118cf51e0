//! Makes random edits on each YAML and TOML file under some folders, and counts how they come out.
#![forbid(unsafe_code)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use cts::formats::Format;
use cts::verdict::{self, Verdict};
use fastrand::Rng;

const EDITS_PER_FILE: usize = 10;

fn main() -> ExitCode {
    let seed = env::var("JP_SEED")
        .ok()
        .and_then(|seed| seed.parse().ok())
        .unwrap_or_else(|| fastrand::u64(..));
    let (mut rng, mut is_all_clean) = (Rng::with_seed(seed), true);
    println!("JP_SEED={seed}");
    for folder in env::args_os().skip(1).map(PathBuf::from) {
        let mut counts = BTreeMap::<&str, usize>::new();
        for file in files_under(&folder) {
            for (outcome, complaint) in survey(&file, &mut rng) {
                *counts.entry(outcome).or_default() += 1;
                if let Some(complaint) = complaint {
                    eprintln!("{outcome}: {}: {complaint}", file.display());
                    is_all_clean = false;
                }
            }
        }
        let counts: Vec<_> =
            counts.iter().map(|(outcome, count)| format!("{count} {outcome}")).collect();
        println!("{}: {}", folder.display(), counts.join(", "));
    }
    if is_all_clean { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// What became of the file and of each edit, with the details if that was not as it should be.
fn survey(file: &Path, rng: &mut Rng) -> Vec<(&'static str, Option<String>)> {
    let (Some(format), Ok(text)) = (Format::of(file), fs::read_to_string(file)) else {
        return Vec::new();
    };
    let (documents, theirs) = match (format.read(&text), format.second_opinion(&text)) {
        (Ok(documents), theirs) => (documents, theirs),
        (Err(error), Some(_)) => return vec![("files refused", Some(error))],
        (Err(_), None) => return vec![("files invalid to both readers", None)],
    };
    let mut outcomes =
        vec![(if theirs.is_some() { "files" } else { "files without a second reader" }, None)];
    for _ in (0..EDITS_PER_FILE).filter(|_| !documents.is_empty()) {
        let document = rng.usize(..documents.len());
        let Some(operation) = verdict::operation(rng, &documents[document]) else { continue };
        let edit = format!("{operation} in document {document}");
        outcomes.push(match verdict::judge(format, &text, document, &operation) {
            Verdict::Clean(_) => ("edits clean", None),
            Verdict::Noisy(_) => ("edits noisy", Some(edit)),
            Verdict::Refused(error) => ("edits refused", Some(format!("{edit}: {error}"))),
            Verdict::Wrong(_) => ("edits wrong", Some(edit)),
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
