//! The `jp` command that does what the page does, for a POSIX shell.

use std::borrow::Cow;
use std::fmt::Write;

use crate::file::{File, Syntax};
use crate::task::{Action, Flag, Task};

/// `operand` is the format of a patch, a merge patch or an overlay. There is no line if some part
/// has a NUL, which no shell can pass.
pub(crate) fn line(task: &Task, file: &File, operand: Option<Syntax>) -> Option<String> {
    let syntax = Syntax::from(file.format);
    let name = match task.action {
        Action::Find => "query",
        Action::Set => "set",
        Action::Delete => "delete",
        Action::Rename => "rename",
        Action::Append => "append",
        Action::Replace => "replace",
        Action::Patch => "patch",
        Action::Merge => "merge",
        Action::Overlay => "overlay",
    };
    let document = format!("{}{}", if file.name.starts_with('-') { "./" } else { "" }, file.name);
    let own_file = format!("playground.{name}.{}", operand.unwrap_or(syntax).extension());
    // What a `.json` file is read as has no name on the command line.
    let from = if syntax == Syntax::Json { "jsonc".into() } else { file.format.to_string() };
    let mut words = vec!["jp"];
    // In the extended syntax, a query could be the name of a command.
    words.extend((task.action != Action::Find || !task.query.starts_with('$')).then_some(name));
    words.extend(task.extended.then_some("-x"));
    for flag in &task.flags {
        match flag {
            Flag::String => words.push("--string"),
            Flag::Create => words.push("--create"),
            Flag::Unique => words.push("--unique"),
            Flag::At => words.extend(["--at", &task.query]),
        }
    }
    if !file.is_plain {
        words.extend(["--from", &from]);
    }
    let mut before = String::new();
    if let Some(operand) = operand {
        let printf = format!("printf '%s\\n' {}", quoted(without_line_end(&task.operand)));
        // `--from` speaks of standard input and the document at once.
        let (feed, operands): (_, &[&str]) = match (operand, syntax) {
            (Syntax::Json, _) if file.is_plain => ("|".into(), &["-"]),
            (Syntax::Yaml, Syntax::Yaml) if file.is_plain => ("|".into(), &["--from", "yaml", "-"]),
            _ => (format!("> {own_file} &&"), &[&own_file]),
        };
        before = format!("{printf} {feed}\n  ");
        words.extend(operands);
    } else {
        let takes_operand = !matches!(task.action, Action::Find | Action::Delete);
        let mut operands = vec![task.query.as_str()];
        operands.extend((task.action == Action::Replace).then_some(task.pattern.as_str()));
        operands.extend(takes_operand.then_some(task.operand.as_str()));
        words.extend(operands.iter().any(|it| it.starts_with('-')).then_some("--"));
        words.extend(operands);
    }
    words.push(&document);
    let line = before + &words.into_iter().map(quoted).collect::<Vec<_>>().join(" ");
    (!line.contains('\0')).then_some(line)
}

/// The text to which `printf` adds a line end.
pub(crate) fn without_line_end(operand: &str) -> &str {
    operand.strip_suffix('\n').unwrap_or(operand)
}

/// One word of the shell. What a terminal would obey, or a reader not see, is spelled for `printf`.
fn quoted(word: &str) -> Cow<'_, str> {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "-_./".contains(it);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    if word.contains('\'') && !word.contains(|it| "\"`\\!".contains(it) || is_unseen(it)) {
        return format!("\"{}\"", word.replace('$', r"\$")).into();
    }
    let mut text = String::from("'");
    for character in word.chars() {
        match character {
            '\'' => text.push_str(r"'\''"),
            _ if is_unseen(character) => {
                text.push_str("'\"$(printf '");
                character.to_string().bytes().for_each(|byte| _ = write!(text, "\\{byte:03o}"));
                text.push_str("')\"'");
            }
            _ => text.push(character),
        }
    }
    (text + "'").into()
}

fn is_unseen(character: char) -> bool {
    let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    (character.is_control() || reorders) && !"\n\t\0".contains(character)
}
