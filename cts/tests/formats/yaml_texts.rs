//! Seeded YAML texts in every style.

use std::fmt::Write;

use fastrand::Rng;
use test_support::random::pick;

const KEYS: [&str; 8] = ["a", "b", "c", "'d e'", "\"f\"", "200", "true", "g/h"];
const SCALARS: [&str; 12] = [
    "x",
    "two words",
    "1",
    "-2.50",
    "0x1F",
    "true",
    "~",
    "'it''s'",
    "\"a\\tb\"",
    "''",
    "!t y",
    "!!str 3",
];

pub(crate) fn text(rng: &mut Rng) -> String {
    let mut writer = Writer { rng, text: String::new(), anchors: Vec::new(), count: 0 };
    for number in 0..pick(writer.rng, &[1, 1, 1, 2, 3]) {
        let openings =
            ["---\n", "--- # start\n", "...\n%YAML 1.2\n---\n", "---\n---\n", "", "# top\n\n"];
        let opening = pick(writer.rng, if number > 0 { &openings[..4] } else { &openings[3..] });
        writer.text += opening;
        writer.anchors.clear();
        if writer.rng.u8(..10) == 0 {
            writer.flow(0, 3, true);
            writer.text += "\n";
        } else {
            let is_mapping = writer.rng.u8(..4) > 0;
            writer.block(is_mapping, 0, 3, false);
        }
        writer.between(0);
    }
    match writer.rng.u8(..8) {
        0 => writer.text.replace('\n', "\r\n"),
        1 => writer.text.trim_end().to_owned(),
        _ => writer.text,
    }
}

struct Writer<'r> {
    rng: &'r mut Rng,
    text: String,
    /// The anchors so far, and whether each is on a mapping.
    anchors: Vec<(usize, bool)>,
    count: usize,
}

impl Writer<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    /// Each comment is different, so that none can stand in for another.
    fn comment(&mut self) -> String {
        self.count += 1;
        format!("# note {}", self.count)
    }

    fn end_line(&mut self) {
        let comment = if self.one_in(4) { format!("  {}", self.comment()) } else { String::new() };
        writeln!(self.text, "{comment}").unwrap();
    }

    fn between(&mut self, column: usize) {
        while self.one_in(5) {
            let line =
                if self.rng.bool() { " ".repeat(column) + &self.comment() } else { String::new() };
            writeln!(self.text, "{line}").unwrap();
        }
    }

    fn anchor(&mut self) -> Option<usize> {
        self.count += 1;
        let anchor = self.one_in(6).then_some(self.count)?;
        write!(self.text, "&n{anchor} ").unwrap();
        Some(anchor)
    }

    fn alias(&mut self, to_mapping: bool) -> Option<String> {
        let fitting = self.anchors.iter().filter(|(_, is_mapping)| *is_mapping || !to_mapping);
        self.rng.choice(fitting.collect::<Vec<_>>()).map(|(anchor, _)| format!("*n{anchor}"))
    }

    fn keys(&mut self) -> Vec<&'static str> {
        let (mut keys, count) = (KEYS.to_vec(), self.rng.usize(1..5));
        self.rng.shuffle(&mut keys);
        if self.one_in(30) {
            keys[1] = keys[0];
        }
        keys[..count].to_vec()
    }

    fn block(&mut self, is_mapping: bool, column: usize, depth: usize, is_compact: bool) {
        for (number, key) in self.keys().into_iter().enumerate() {
            if number > 0 || !is_compact {
                self.between(column);
                self.text += &" ".repeat(column);
            }
            if !is_mapping {
                self.text += "-";
            } else if let Some(alias) = self.alias(true).filter(|_| number == 0 && self.rng.bool())
            {
                let second = self.alias(true).filter(|_| self.one_in(4));
                write!(
                    self.text,
                    "<<: {}",
                    second.map_or(alias.clone(), |it| format!("[{alias}, {it}]"))
                )
                .unwrap();
                self.end_line();
                continue;
            } else if number == 0 && depth > 0 && self.one_in(25) {
                self.text += "<<: ";
                let anchor = self.anchor();
                self.end_line();
                self.block(true, column + 2, depth - 1, false);
                self.anchors.extend(anchor.map(|anchor| (anchor, true)));
                continue;
            } else if self.one_in(25) {
                write!(self.text, "? {key}\n{:column$}:", "").unwrap();
            } else {
                write!(self.text, "{key}:").unwrap();
            }
            self.value(is_mapping, column, depth);
        }
    }

    fn value(&mut self, is_under_key: bool, column: usize, depth: usize) {
        self.text += pick(self.rng, &[" ", " ", " ", "   "]);
        if let Some(alias) = self.alias(false).filter(|_| self.one_in(6)) {
            self.text += &alias;
            return self.end_line();
        }
        let (anchor, inner) = (self.anchor(), column + pick(self.rng, &[2, 2, 4]));
        let (pad, mut is_mapping) = (" ".repeat(inner), false);
        match self.rng.u8(..if depth == 0 { 7 } else { 13 }) {
            0..4 => {
                is_mapping = self.flow(column + 1, depth.min(2), false);
                self.end_line();
            }
            4 => {
                let (header, first) = pick(
                    self.rng,
                    &[("|", ""), ("|-", ""), ("|+", ""), (">", ""), (">-", ""), ("|@", " ")],
                );
                self.text += &header.replace('@', &(inner - column).to_string());
                self.end_line();
                write!(self.text, "{pad}{first}one\n\n{pad}# two\n{}", pick(self.rng, &["", "\n"]))
                    .unwrap();
            }
            5 => {
                self.text +=
                    &pick(self.rng, &["one\n@two", "'one\n\n@two'", "\"one\\\n@two\"", "\n@below"])
                        .replace('@', &pad);
                self.end_line();
            }
            6 => {
                self.text.truncate(self.text.trim_end().len());
                self.end_line();
            }
            choice => {
                is_mapping = choice > 8;
                if !is_under_key && anchor.is_none() && !self.one_in(4) {
                    let column = self.text.len() - self.text.rfind('\n').map_or(0, |at| at + 1);
                    return self.block(is_mapping, column, depth - 1, true);
                }
                let tag = if self.one_in(12) { "!t" } else { "" };
                self.text += tag;
                self.text.truncate(self.text.trim_end().len());
                self.end_line();
                let is_flush = is_under_key && !is_mapping && self.rng.bool();
                self.block(is_mapping, if is_flush { column } else { inner }, depth - 1, false);
            }
        }
        self.anchors.extend(anchor.map(|anchor| (anchor, is_mapping)));
    }

    /// Writes a scalar or a collection in brackets, and says whether it is a mapping.
    fn flow(&mut self, column: usize, depth: usize, is_collection: bool) -> bool {
        if depth == 0 || !is_collection && self.rng.bool() {
            self.text += pick(self.rng, &SCALARS);
            return false;
        }
        let (is_mapping, has_lines, padding) =
            (self.rng.bool(), self.one_in(3), pick(self.rng, &["", " "]));
        self.text += if is_mapping { "{" } else { "[" };
        let keys = self.keys();
        for (number, key) in keys.iter().enumerate().skip(1) {
            if has_lines {
                self.end_line();
                self.between(column + 1);
            }
            self.text += &if has_lines {
                " ".repeat(column + 1)
            } else {
                (if number == 1 { padding } else { " " }).to_owned()
            };
            if is_mapping || self.one_in(12) {
                write!(self.text, "{key}: ").unwrap();
            }
            if let Some(alias) = self.alias(false).filter(|_| self.one_in(8)) {
                self.text += &alias;
            } else {
                let anchor = self.anchor();
                let is_mapping = self.flow(column + 1, depth - 1, false);
                self.anchors.extend(anchor.map(|anchor| (anchor, is_mapping)));
            }
            if number + 1 < keys.len() || has_lines && self.rng.bool() {
                self.text += ",";
            }
        }
        if has_lines {
            self.end_line();
        }
        self.text += &if has_lines { " ".repeat(column) } else { padding.to_owned() };
        self.text += if is_mapping { "}" } else { "]" };
        is_mapping
    }
}
