//! Checks a pattern against the grammar of RFC 9485 section 3, and translates it.

use std::str::Chars;

use super::PatternError;
use super::tree::Translation;

type Result<T = ()> = std::result::Result<T, PatternError>;

/// Each general category's letter, and the letters of its subcategories.
const CATEGORIES: [(char, &str); 7] = [
    ('L', "lmotu"),
    ('M', "cen"),
    ('N', "dlo"),
    ('P', "cdefios"),
    ('Z', "lps"),
    ('S', "ckmo"),
    ('C', "cfno"),
];

/// Whether a character outside a class stands for something other than itself.
pub(super) fn is_special(character: char) -> bool {
    matches!(character, '('..='+' | '.' | '?' | '['..='^' | '{'..='}' | '$')
}

pub(super) fn translate(pattern: &str) -> Result<Translation> {
    let out = Translation { text: String::with_capacity(pattern.len() * 2), large_classes: 0 };
    let mut translator = Translator { rest: pattern.chars(), out };
    translator.pieces()?;
    Ok(translator.out)
}

struct Translator<'a> {
    rest: Chars<'a>,
    out: Translation,
}

impl<'a> Translator<'a> {
    /// Groups need no stack here: `regex-syntax` checks that their parentheses pair up.
    fn pieces(&mut self) -> Result {
        let mut follows_atom = false;
        while let Some(character) = self.rest.next() {
            match character {
                '*' | '+' | '?' | '{' if !follows_atom => {
                    return Err(self.nothing_to_repeat(character));
                }
                '*' | '+' | '?' | '|' | ')' | '^' | '$' => self.out.text.push(character),
                '{' => self.range_quantifier()?,
                '(' => self.out.text.push_str("(?:"),
                '.' => self.out.text.push_str(r"[^\n\r]"),
                '[' => self.class()?,
                ']' | '}' => return Err(unescaped(character)),
                '\\' if self.category()? => {}
                '\\' => self.escaped(Place::Outside).map(|character| self.literal(character))?,
                _ => self.literal(character),
            }
            follows_atom = !matches!(character, '*' | '+' | '?' | '{' | '|' | '(');
        }
        Ok(())
    }

    fn range_quantifier(&mut self) -> Result {
        let is_count =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let counts = self.up_to_brace().filter(|counts| match counts.split_once(',') {
            Some((min, max)) => is_count(min) && (max.is_empty() || is_count(max)),
            None => is_count(counts),
        });
        let counts = counts.ok_or_else(|| invalid("a count is `{n}`, `{n,}` or `{n,m}`"))?;
        self.out.text.extend(["{", counts, "}"]);
        Ok(())
    }

    fn class(&mut self) -> Result {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.out.text.push_str(opening);
        if self.eat("-") {
            self.literal('-');
        } else {
            self.class_item()?;
        }
        while !self.eat("]") {
            if self.eat("-]") {
                self.literal('-');
                break;
            }
            self.class_item()?;
        }
        self.out.text.push(']');
        Ok(())
    }

    fn class_item(&mut self) -> Result {
        let start = self.rest.clone();
        if self.eat("\\") && self.category()? {
            return Ok(());
        }
        self.rest = start;
        self.class_character()?;
        if !self.rest.as_str().starts_with("-]") && self.eat("-") {
            self.out.text.push('-');
            self.class_character()?;
        }
        Ok(())
    }

    fn class_character(&mut self) -> Result {
        let character = match self.rest.next().ok_or_else(|| invalid("a class is not closed"))? {
            '\\' => self.escaped(Place::InClass)?,
            '[' if self.eat(":") => {
                return Err(invalid("I-Regexp has no named classes; write ranges, as in `[0-9]`"));
            }
            special @ ('-' | '[' | ']') => return Err(unescaped(special)),
            character => character,
        };
        self.literal(character);
        Ok(())
    }

    /// The character that stands after a backslash.
    fn escaped(&mut self, place: Place) -> Result<char> {
        match self.rest.next() {
            Some('n') => Ok('\n'),
            Some('r') => Ok('\r'),
            Some('t') => Ok('\t'),
            Some(character @ ('('..='+' | '-' | '.' | '?' | '['..='^' | '{'..='}')) => {
                Ok(character)
            }
            Some(other) => Err(no_such_escape(other, place)),
            None => Err(invalid("it ends with a backslash")),
        }
    }

    /// Translates `p{..}` or `P{..}` after a backslash, and says whether that was next.
    fn category(&mut self) -> Result<bool> {
        let Some(opening) = ["p{", "P{"].into_iter().find(|opening| self.eat(opening)) else {
            return Ok(false);
        };
        let name = self.up_to_brace().filter(|name| {
            CATEGORIES.iter().any(|&(major, minors)| {
                name.strip_prefix(major)
                    .is_some_and(|minor| minor.len() <= 1 && minors.contains(minor))
            })
        });
        let name =
            name.ok_or_else(|| invalid("a category is a short name in braces, like `\\p{Lu}`"))?;
        self.out.text.extend(["\\", opening, "gc=", name, "}"]);
        self.out.large_classes += 1;
        Ok(true)
    }

    #[cold]
    fn nothing_to_repeat(&self, quantifier: char) -> PatternError {
        let (rest, is_in_group) = (self.rest.as_str(), self.out.text.ends_with("(?:"));
        invalid(match quantifier {
            '?' if is_in_group && rest.starts_with(['=', '!']) => {
                "there is no look-around; join two tests with `&&`".to_owned()
            }
            '?' if is_in_group && rest.starts_with([':', '<', 'P']) => {
                "I-Regexp has only plain groups; write `(...)`".to_owned()
            }
            '?' if is_in_group => {
                "I-Regexp has no flags; write both cases, as in `[Aa]`, or use `=~`".to_owned()
            }
            '?' if self.out.text.ends_with(['*', '+', '?', '}']) => {
                "I-Regexp has no lazy repeats; leave out the `?`, which changes no answer"
                    .to_owned()
            }
            '*' => "`*` has nothing to repeat; write `.*` for any text".to_owned(),
            _ => format!("`{quantifier}` has nothing to repeat; write `[{quantifier}]` for itself"),
        })
    }

    fn literal(&mut self, character: char) {
        regex_syntax::escape_into(character.encode_utf8(&mut [0; 4]), &mut self.out.text);
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.as_str().strip_prefix(token).map(|rest| self.rest = rest.chars()).is_some()
    }

    fn up_to_brace(&mut self) -> Option<&'a str> {
        let (inside, rest) = self.rest.as_str().split_once('}')?;
        self.rest = rest.chars();
        Some(inside)
    }
}

/// Where an escape stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    InClass,
}

#[cold]
fn no_such_escape(letter: char, place: Place) -> PatternError {
    let ranges = match letter.to_ascii_lowercase() {
        'd' => Some("0-9"),
        'w' => Some("A-Za-z0-9_"),
        's' => Some(r" \t\n\r"),
        _ => None,
    };
    let advice = match (ranges, place, letter) {
        (Some(ranges), Place::Outside, 'a'..='z') => format!("write `[{ranges}]`"),
        (Some(ranges), Place::InClass, 'a'..='z') => format!("write `{ranges}` in the class"),
        (Some(ranges), ..) => format!("write `[^{ranges}]`"),
        (_, Place::Outside, '$') => "write `[$]`".to_owned(),
        (.., 'A') => "write `^`".to_owned(),
        (.., 'z' | 'Z') => "write `$`".to_owned(),
        (.., 'b') => {
            "write `(^|[^A-Za-z0-9_])` before a word, `($|[^A-Za-z0-9_])` after".to_owned()
        }
        (.., 'p' | 'P') => format!("write the category in braces, as in `\\{letter}{{L}}`"),
        (.., 'u' | 'x') => "write the character itself".to_owned(),
        (.., '1'..='9') => "there are no back-references".to_owned(),
        _ => format!("for the character itself, write `{letter}`"),
    };
    invalid(format!("I-Regexp has no escape `\\{letter}`; {advice}"))
}

#[cold]
fn unescaped(special: char) -> PatternError {
    invalid(format!("`{special}` must be escaped here; write `\\\\{special}` in a query's string"))
}

fn invalid(reason: impl Into<String>) -> PatternError {
    PatternError::Invalid(reason.into())
}
