//! JSONTestSuite; and the query and patch suites on JSON text.

use std::fs;

use cts::cutting::Cutting;
use cts::report::Report;
use cts::{data, query_suite};
use jp_eval::Environment;
use jp_text::{Document, Error, Parser, Patch, Scanner};
use jp_value::check_contract;
use serde_json::Value;

/// Reads a text with each scanner, and checks that they agree.
#[track_caller]
fn read(text: &[u8]) -> Result<Document<'_>, Error> {
    let outcomes = [Scanner::PORTABLE, Scanner::detect()]
        .map(|scanner| Parser::new().scanner(scanner).into_document(text));
    let [portable, fastest] = outcomes
        .each_ref()
        .map(|outcome| outcome.as_ref().map(|it| (it.root().to_string(), it.index_size())));
    assert_eq!(portable, fastest, "{}", text.escape_ascii());
    let [_, fastest] = outcomes;
    fastest
}

/// Runs `check` on the files whose names have a prefix, and counts them.
fn parsing_files(prefix: &str, check: fn(&[u8]) -> Result<(), String>) -> Option<usize> {
    let mut report = Report::default();
    for file in fs::read_dir(data::public("JSONTestSuite", "JSONTestSuite/test_parsing")?).unwrap()
    {
        let file = file.unwrap();
        let name = file.file_name().to_string_lossy().into_owned();
        if name.starts_with(prefix) {
            report.record(&name, check(&fs::read(file.path()).unwrap()));
        }
    }
    Some(report.finish(&format!("JSONTestSuite {prefix}")))
}

#[test]
fn json_test_suite_accepted() {
    let check = |text: &[u8]| {
        let document = read(text).map_err(|error| error.to_string())?;
        let expected = serde_json::from_slice(text).unwrap();
        check_contract(document.root(), &expected).map_err(|error| error.to_string())
    };
    let Some(count) = parsing_files("y_", check) else { return };
    assert_eq!(count, 95);
}

#[test]
fn json_test_suite_rejected() {
    let check = |text: &[u8]| read(text).map_or(Ok(()), |_| Err("accepted".into()));
    let Some(count) = parsing_files("n_", check) else { return };
    // Some copies of the suite leave out its two large files, so those are made here.
    assert!(count == 186 || count == 188, "{count} files");
    check("[".repeat(100_000).as_bytes()).unwrap();
    check(("[{\"\":".repeat(50_000) + "\n").as_bytes()).unwrap();
}

/// RFC 8259 leaves these open. Every number is read, with its spelling, and any depth. Text that is
/// not Unicode in UTF-8 is refused.
#[test]
fn json_test_suite_left_open() {
    let check = |text: &[u8]| {
        let is_structural = |byte: &u8| byte.is_ascii_graphic() && *byte != b'"';
        match (read(text), text.iter().all(is_structural)) {
            (Ok(document), true) if document.root().to_string().as_bytes() == text => Ok(()),
            (Err(error), false) if error.offset() < text.len() => Ok(()),
            (outcome, _) => Err(format!("{outcome:?}")),
        }
    };
    let Some(count) = parsing_files("i_", check) else { return };
    assert_eq!(count, 35);
}

#[test]
fn json_patch_tests() {
    for spell in [Value::to_string, |old: &Value| format!("{old:#}")] {
        let count =
            cts::patch_suite::run("JSON text", |old, patch| {
                let text = spell(old);
                let new = Patch::from_json(patch)
                    .and_then(|it| Document::parse(&text).unwrap().patched(&it));
                Some(new.map(|new| {
                    jp_value::to_value(read(new.as_bytes()).unwrap().root(), 99).unwrap()
                }))
            });
        assert_eq!(count.unwrap_or(108), 108);
    }
}

#[test]
fn a_real_document_reads_as_serde_json_reads_it() {
    let Some(path) = data::public("json-benchmark", "json-benchmark/data/twitter.json") else {
        return;
    };
    let text = fs::read(&path).unwrap();
    let document = read(&text).unwrap();
    assert!(jp_value::equal(document.root(), &data::read::<Value>(&path)));
    assert!(document.index_size() < text.len());
}

#[test]
fn the_suites_pass_with_a_cut_at_every_byte() {
    let official = query_suite::official().unwrap_or_default();
    let cases = official.into_iter().chain(query_suite::standard()).chain(query_suite::extended());
    let environment = Environment::builder().extended().build();
    let mut cut = 0;
    for case in cases {
        let Ok(query) = environment.compile(&case.selector) else { continue };
        let text = case.document.to_string();
        for piece_size in [1, 7, 20] {
            let cutting =
                Cutting { text: text.as_bytes(), comments: false, push_size: 1, piece_size };
            cut += usize::from(cutting.check_query(&query) > 2);
        }
    }
    assert!(cut > 200);
}
