//! No text is taken for an escape, under any combination of the flags that change how it is read.
//!
//! The wanted bytes are made without jp: the stream is put together again from its changed records.

use fastrand::Rng;

use crate::Folder;

/// What a private escape could be made of.
const SUSPECTS: [&str; 9] = [
    "~41",
    "\0",
    "\x01",
    "\x02",
    "\x03AB",
    "\u{fdd0}41\u{fdd1}",
    "\u{f0000}0\u{f0000}",
    "],[",
    "\u{fffd}",
];

#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "one for each flag")]
struct Flags {
    slurp: bool,
    lenient: bool,
    skip_errors: bool,
    legacy: bool,
}

/// A document whose member `a` is a number, and what follows it.
#[derive(Clone)]
struct Record {
    a: Option<u8>,
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Flags {
    fn words(self) -> impl Iterator<Item = &'static str> {
        let all = [
            (self.slurp, "--slurp"),
            (self.lenient, "--lenient"),
            (self.skip_errors, "--skip-errors"),
            (self.legacy, "--encoding=gb18030"),
        ];
        all.into_iter().filter_map(|(is_on, word)| is_on.then_some(word))
    }

    fn encode(self, text: &str) -> Vec<u8> {
        if self.legacy { encoding_rs::GB18030.encode(text).0.into() } else { text.into() }
    }

    fn record(self, random: &mut Rng, line_end: &str) -> Record {
        let mut suspect = || random.choice(SUSPECTS).unwrap();
        let comment = format!("/*{}*/", suspect());
        let comment = if self.skip_errors { "" } else { &comment };
        let mut before =
            self.encode(&format!("{{{comment}\"s\": {}, ", serde_json::Value::from(suspect())));
        let tail = if self.skip_errors {
            format!("{line_end}oops {}", suspect())
        } else {
            format!(" /*{}{line_end}*/", suspect())
        };
        if self.legacy {
            // The euro sign, as the encoder does not spell it.
            before.extend(b"\"e\": \"\x80\", ");
        }
        if self.lenient && random.bool() {
            before.extend(b"\"n\": NaN, \"\\ud800\": 1, \"\\ud801\": 2, ");
            before.extend(if self.legacy { &b""[..] } else { b"\"\xe8\": 1, \"\xe9\": 2, " });
        }
        let tail = if random.bool() { tail } else { String::new() };
        Record {
            a: Some(random.u8(..9)),
            before,
            after: self.encode(&format!("\"z\": 0}}{tail}{line_end}")),
        }
    }
}

fn stream(records: &[Record]) -> Vec<u8> {
    let member = |a| format!("\"a\": {a}, ").into_bytes();
    records
        .iter()
        .flat_map(|it| [it.before.clone(), it.a.map(member).unwrap_or_default(), it.after.clone()])
        .flatten()
        .collect()
}

#[test]
fn an_edit_changes_only_its_own_bytes() {
    let folder = Folder::new();
    for seed in 0..std::env::var("JP_SEEDS").map_or(96, |it| it.parse().unwrap()) {
        let (random, [slurp, lenient, skip_errors, legacy]) =
            (&mut Rng::with_seed(seed), [1, 2, 4, 8].map(|bit| seed & bit != 0));
        let (flags, line_end) =
            (Flags { slurp, lenient, skip_errors, legacy }, random.choice(["\n", "\r\n"]).unwrap());
        let mut records: Vec<_> =
            (0..random.usize(1..5)).map(|_| flags.record(random, line_end)).collect();
        folder.write("a.json", stream(&records));

        let (first, each) = if slurp {
            random.choice([(0, "$[*]"), (records.len() - 1, "$[-1]")]).unwrap()
        } else {
            (0, "$")
        };
        let (query, detour) = (format!("{each}.a"), format!("{each}[?@ == 1 || @ == 2]"));
        let (edit, a) = match seed / 16 % 3 {
            0 => (vec!["set", &query, "9"], Some(9)),
            1 => (vec!["delete", &query], None),
            _ => (vec!["replace", &detour, "x", "y", "--then", "set", &query, "9"], Some(9)),
        };
        records[first..].iter_mut().for_each(|record| record.a = a);
        let outcome = folder.run(&[edit, flags.words().collect(), vec!["-i", "a.json"]].concat());
        let [new, wanted] =
            [folder.read("a.json"), stream(&records)].map(|it| it.escape_ascii().to_string());
        assert_eq!((outcome.status, new), (0, wanted), "seed {seed}: {flags:?} {outcome:?}");
    }
}

#[test]
fn so_does_one_of_a_document_that_is_cut_in_pieces() {
    for lenient in [false, true] {
        let (flags, random) = (
            Flags { slurp: false, lenient, skip_errors: false, legacy: false },
            &mut Rng::with_seed(1),
        );
        let mut records: Vec<_> = (0..9000).map(|_| flags.record(random, "\n")).collect();
        let array = |records: &[Record]| {
            let elements: Vec<_> = records.chunks(1).map(stream).collect();
            [b"[", &elements.join(&b',')[..], b"]"].concat()
        };
        let folder = Folder::with("a.json", array(&records));
        let outcome = folder.run(
            &[vec!["delete", "-i", "--debug", "$[*].a", "a.json"], flags.words().collect()]
                .concat(),
        );
        for record in &mut records {
            record.a = None;
        }
        assert!(outcome.status == 0 && folder.read("a.json") == array(&records), "{outcome:?}");
    }
}
