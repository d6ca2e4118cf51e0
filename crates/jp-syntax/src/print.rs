//! Printing a syntax tree, in a loop so that its depth costs no stack.

use std::fmt::{self, Display, Formatter, Write};

use crate::ast::{
    Expr, ExprKind, Literal, Path, Query, RegexMatch, Root, Segment, SegmentKind, Selector,
    SelectorKind, SetOperator, SingularStep, Slice,
};
use crate::quote::{is_shorthand, write_quoted};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Canonical,
    Short,
}

/// Where an expression stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A whole filter, or an operand of `||`.
    Test,
    Argument,
    Conjunct,
    Negated,
    Compared,
}

/// Something that is still to be printed.
#[derive(Clone, Copy)]
enum Todo<'a> {
    Text(&'static str),
    Path(&'a Path),
    Segment(&'a Segment),
    Selector(&'a Selector),
    Expr(&'a Expr, Role),
    Regex(&'a RegexMatch),
}

struct Printer<'a, 'f, 'o> {
    out: &'f mut Formatter<'o>,
    form: Form,
    /// The next one is the last.
    pending: Vec<Todo<'a>>,
}

fn print<'a>(
    out: &mut Formatter<'_>,
    form: Form,
    parts: impl IntoIterator<Item = Todo<'a>>,
) -> fmt::Result {
    let mut printer = Printer { out, form, pending: Vec::new() };
    printer.then(parts);
    while let Some(next) = printer.pending.pop() {
        match next {
            Todo::Text(text) => printer.out.write_str(text),
            Todo::Path(path) => printer.path(path),
            Todo::Segment(segment) => printer.segment(segment),
            Todo::Selector(selector) => printer.selector(selector),
            Todo::Expr(expr, role) => printer.expr(expr, role),
            Todo::Regex(regex) => write_regex(printer.out, regex),
        }?;
    }
    Ok(())
}

impl<'a> Printer<'a, '_, '_> {
    /// Has `parts` printed next, before anything that was pending.
    fn then(&mut self, parts: impl IntoIterator<Item = Todo<'a>>) {
        let start = self.pending.len();
        self.pending.extend(parts);
        self.pending[start..].reverse();
    }

    fn path(&mut self, path: &'a Path) -> fmt::Result {
        self.then(path.segments.iter().map(Todo::Segment));
        self.out.write_char(match path.root {
            Root::Document => '$',
            Root::Current => '@',
            Root::Above => '^',
            Root::Context => '_',
        })
    }

    fn segment(&mut self, segment: &'a Segment) -> fmt::Result {
        let (dots, bracket) = match segment.kind {
            SegmentKind::Child => (".", "["),
            SegmentKind::Descendant => ("..", "..["),
        };
        if let (Form::Short, [only]) = (self.form, &segment.selectors[..]) {
            let shorthand = match &only.kind {
                SelectorKind::Name(name) if is_shorthand(name) => Some(("", name.as_str())),
                SelectorKind::NameOf(name) if is_shorthand(name) => Some(("~", name.as_str())),
                SelectorKind::Wildcard => Some(("*", "")),
                SelectorKind::AllNames => Some(("~", "")),
                _ => None,
            };
            if let Some((mark, name)) = shorthand {
                return write!(self.out, "{dots}{mark}{name}");
            }
        }
        let selectors = separated(segment.selectors.iter().map(Todo::Selector), ", ");
        self.then(selectors.chain([Todo::Text("]")]));
        self.out.write_str(bracket)
    }

    fn selector(&mut self, selector: &'a Selector) -> fmt::Result {
        use SelectorKind::{
            AllNames, Filter, Index, Indirect, Name, NameOf, NamesWhere, Variable, Wildcard,
        };
        if let AllNames | NameOf(_) | NamesWhere(_) = selector.kind {
            self.out.write_char('~')?;
        }
        match &selector.kind {
            AllNames => Ok(()),
            Wildcard => self.out.write_char('*'),
            Name(name) | NameOf(name) => write_quoted(self.out, name),
            Index(index) => write!(self.out, "{index}"),
            SelectorKind::Slice(slice) => write!(self.out, "{slice}"),
            Filter(test) | NamesWhere(test) => {
                self.then([Todo::Expr(test, Role::Test)]);
                self.out.write_char('?')
            }
            Indirect(steps) => self.steps(Root::Document, steps),
            Variable(steps) => self.steps(Root::Context, steps),
        }
    }

    fn steps(&mut self, root: Root, steps: &[SingularStep]) -> fmt::Result {
        let path = steps.iter().fold(Path::from(root), |path, step| match step {
            SingularStep::Name(name) => path.child(name.as_str()),
            SingularStep::Index(index) => path.child(*index),
        });
        print(self.out, self.form, [Todo::Path(&path)])
    }

    fn expr(&mut self, written: &'a Expr, role: Role) -> fmt::Result {
        let expr = ungrouped(written);
        if needs_parentheses(written, expr, role) {
            self.then([Todo::Expr(expr, Role::Test), Todo::Text(")")]);
            return self.out.write_char('(');
        }
        let all = |operands: &'a [Expr], role| {
            operands.iter().map(move |operand| Todo::Expr(operand, role))
        };
        let compared = |operand| Todo::Expr(operand, Role::Compared);
        match &expr.kind {
            ExprKind::Literal(literal) => write!(self.out, "{literal}")?,
            ExprKind::Path(path) => self.path(path)?,
            ExprKind::Call(call) => {
                write!(self.out, "{}(", call.name)?;
                let arguments = separated(all(&call.arguments, Role::Argument), ", ");
                self.then(arguments.chain([Todo::Text(")")]));
            }
            ExprKind::Comparison(test) => {
                let symbol = Todo::Text(test.comparator.symbol());
                self.then(separated([compared(&test.left), symbol, compared(&test.right)], " "));
            }
            ExprKind::RegexMatch(test) => self.then([compared(&test.subject), Todo::Regex(test)]),
            ExprKind::Not(test) => {
                self.then([Todo::Text("!"), Todo::Expr(test, Role::Negated)]);
            }
            // The grammar has no bare `true`, but the root always exists.
            ExprKind::And(tests) if tests.is_empty() => self.out.write_str("$")?,
            ExprKind::Or(tests) if tests.is_empty() => self.out.write_str("!$")?,
            ExprKind::And(tests) => self.then(separated(all(tests, Role::Conjunct), " && ")),
            ExprKind::Or(tests) => self.then(separated(all(tests, Role::Test), " || ")),
            ExprKind::Group(test) => self.then([Todo::Expr(test, role)]),
            ExprKind::CurrentKey => self.out.write_char('#')?,
            ExprKind::Nothing => self.out.write_str("undefined")?,
            ExprKind::List(items) => {
                let items: Vec<String> = items.iter().map(Literal::to_string).collect();
                write!(self.out, "[{}]", items.join(", "))?;
            }
        }
        Ok(())
    }
}

fn separated<'a>(
    parts: impl IntoIterator<Item = Todo<'a>>,
    separator: &'static str,
) -> impl Iterator<Item = Todo<'a>> {
    parts.into_iter().flat_map(move |next| [Todo::Text(separator), next]).skip(1)
}

/// The expression inside any parentheses and chains of one.
fn ungrouped(mut expr: &Expr) -> &Expr {
    loop {
        expr = match &expr.kind {
            ExprKind::Group(inner) => inner,
            ExprKind::And(tests) | ExprKind::Or(tests) if tests.len() == 1 => &tests[0],
            _ => return expr,
        };
    }
}

fn needs_parentheses(written: &Expr, inner: &Expr, role: Role) -> bool {
    use ExprKind::{And, Comparison, Not, Or, RegexMatch};
    let is_operation =
        matches!(inner.kind, Or(_) | And(_) | Not(_) | Comparison(_) | RegexMatch(_));
    let is_grouped = !std::ptr::eq(written, inner);
    match role {
        Role::Test => false,
        Role::Conjunct => matches!(inner.kind, Or(_)),
        Role::Negated => is_operation,
        // In these two places, parentheses change an operand's type.
        Role::Argument => is_grouped && !is_operation,
        Role::Compared => is_grouped || is_operation,
    }
}

fn write_regex(out: &mut Formatter<'_>, regex: &RegexMatch) -> fmt::Result {
    out.write_str(" =~ /")?;
    let mut characters = regex.pattern.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => write!(out, "\\{}", characters.next().unwrap_or('\\')),
            '/' => out.write_str("\\/"),
            _ => out.write_char(character),
        }?;
    }
    out.write_char('/')?;
    let flags = regex.flags;
    let letters = [(flags.ignore_case, 'i'), (flags.multi_line, 'm'), (flags.dot_all, 's')];
    letters
        .into_iter()
        .filter(|(is_set, _)| *is_set)
        .try_for_each(|(_, letter)| out.write_char(letter))
}

impl Query {
    /// Displays the short form, with dots where the names allow it.
    pub fn short(&self) -> impl Display {
        Short(self)
    }

    fn parts(&self) -> impl Iterator<Item = Todo<'_>> {
        let joined = self.joined.iter().flat_map(|(operator, path)| {
            let symbol = match operator {
                SetOperator::Union => " | ",
                SetOperator::Intersection => " & ",
            };
            [Todo::Text(symbol), Todo::Path(path)]
        });
        [Todo::Path(&self.path)].into_iter().chain(joined)
    }
}

struct Short<'a>(&'a Query);

impl Display for Short<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(f, Form::Short, self.0.parts())
    }
}

impl Display for Query {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(f, Form::Canonical, self.parts())
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(f, Form::Canonical, [Todo::Path(self)])
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        print(f, Form::Canonical, [Todo::Expr(self, Role::Test)])
    }
}

impl Display for Slice {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.start.iter().try_for_each(|start| write!(f, "{start}"))?;
        f.write_char(':')?;
        self.end.iter().try_for_each(|end| write!(f, "{end}"))?;
        self.step.iter().try_for_each(|step| write!(f, ":{step}"))
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Number(number) => f.write_str(number.as_str()),
            Self::String(text) => write_quoted(f, text),
        }
    }
}
