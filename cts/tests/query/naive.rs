//! An evaluator straight from the text of RFC 9535 and of docs/syntax.md. It shares no code with the
//! real one, and copies freely.

use cts::query_suite::Answer;
use jp_syntax::Key;
use jp_syntax::ast::{
    Comparator, Expr, ExprKind, Literal, Path, Query, Root, SegmentKind, SelectorKind, SetOperator,
    SingularStep, Slice,
};
use serde_json::{Value, json};

/// A pattern, and a test for the strings that it matches whole.
type Pattern = (&'static str, fn(&str) -> bool);

pub(crate) const PATTERNS: [Pattern; 3] = [
    ("a", |text| text == "a"),
    ("[b-d]|", |text| matches!(text, "b" | "c" | "d" | "")),
    (
        "\\p{Ll}.",
        |text| matches!(text.chars().collect::<Vec<_>>()[..], [a, b] if a.is_lowercase() && b != '\n'),
    ),
];

pub(crate) struct Naive<'a> {
    pub(crate) document: &'a Value,
    pub(crate) context: &'a Value,
}

/// A node with its name or index. The imagined array of `^` has no path.
#[derive(Clone)]
struct Node {
    path: Option<String>,
    key: Value,
    value: Value,
}

impl Node {
    fn root(value: &Value) -> Self {
        Self { path: Some("$".into()), key: Value::Null, value: value.clone() }
    }

    fn children(&self) -> Vec<Self> {
        let child = |step: Key, key, value: &Value| {
            let path = self.path.as_ref().map_or("$".into(), |path| format!("{path}[{step}]"));
            Self { path: Some(path), key, value: value.clone() }
        };
        match &self.value {
            Value::Array(all) => all
                .iter()
                .zip(0..)
                .map(|(value, at)| child(Key::Index(at), json!(at), value))
                .collect(),
            Value::Object(all) => all
                .iter()
                .map(|(name, value)| child(name.as_str().into(), json!(name), value))
                .collect(),
            _ => Vec::new(),
        }
    }

    fn descendants(self) -> Vec<Self> {
        let below = self.children().into_iter().flat_map(Self::descendants);
        [self].into_iter().chain(below).collect()
    }

    fn at(&self, key: &Value) -> Vec<Self> {
        let length =
            self.value.as_array().map_or(0.0, |all| f64::from(u8::try_from(all.len()).unwrap()));
        let key = key
            .as_f64()
            .filter(|index| *index < 0.0)
            .map_or(key.clone(), |index| json!(index + length));
        self.children().into_iter().filter(|child| same(&child.key, &key)).collect()
    }

    fn names_of(&self, members: Vec<Self>) -> Vec<Self> {
        let name = |member: Self| {
            let path = format!("{}[~{}]", self.path.as_ref()?, Key::from(member.key.as_str()?));
            Some(Self { path: Some(path), key: Value::Null, value: member.key })
        };
        members.into_iter().filter_map(name).collect()
    }
}

impl Naive<'_> {
    pub(crate) fn query(&self, query: &Query) -> Answer {
        let root = Node::root(self.document);
        let mut nodes = self.path(&query.path, &root);
        for (operator, path) in &query.joined {
            let others = self.path(path, &root);
            match operator {
                SetOperator::Union => nodes.extend(others),
                _ => {
                    nodes.retain(|node| others.iter().any(|other| same(&node.value, &other.value)));
                }
            }
        }
        nodes.into_iter().map(|node| (node.path.unwrap(), node.value)).collect()
    }

    fn path(&self, path: &Path, current: &Node) -> Vec<Node> {
        let mut nodes = vec![match path.root {
            Root::Current => current.clone(),
            Root::Document => Node::root(self.document),
            Root::Context => Node::root(self.context),
            _ => Node { path: None, key: Value::Null, value: json!([self.document]) },
        }];
        for segment in &path.segments {
            if segment.kind == SegmentKind::Descendant {
                nodes = nodes.into_iter().flat_map(Node::descendants).collect();
            }
            let pairs = nodes
                .iter()
                .flat_map(|node| segment.selectors.iter().map(move |selector| (selector, node)));
            nodes = pairs.flat_map(|(selector, node)| self.select(&selector.kind, node)).collect();
        }
        nodes
    }

    fn select(&self, selector: &SelectorKind, node: &Node) -> Vec<Node> {
        let passing =
            |test| node.children().into_iter().filter(|child| self.test(test, child)).collect();
        match selector {
            SelectorKind::Name(name) => node.at(&json!(name)),
            SelectorKind::Index(index) => node.at(&json!(index)),
            SelectorKind::Wildcard => node.children(),
            SelectorKind::Slice(slice) => {
                let length = node.value.as_array().map_or(0, Vec::len).try_into().unwrap();
                indices(slice, length)
                    .into_iter()
                    .flat_map(|index| node.at(&json!(index)))
                    .collect()
            }
            SelectorKind::Filter(test) => passing(test),
            SelectorKind::AllNames => node.names_of(node.children()),
            SelectorKind::NameOf(name) => node.names_of(node.at(&json!(name))),
            SelectorKind::NamesWhere(test) => node.names_of(passing(test)),
            SelectorKind::Indirect(steps) => {
                let key =
                    steps.iter().try_fold(Node::root(self.document), |node, step| match step {
                        SingularStep::Name(name) => node.at(&json!(name)).pop(),
                        SingularStep::Index(index) => node.at(&json!(index)).pop(),
                    });
                key.map_or(Vec::new(), |key| node.at(&key.value))
            }
            other => panic!("not generated: {other:?}"),
        }
    }

    fn test(&self, test: &Expr, current: &Node) -> bool {
        let string =
            |expr| self.value(expr, current).and_then(|value| value.as_str().map(String::from));
        let predicate = |pattern: &str| PATTERNS.iter().find(|known| known.0 == pattern).unwrap().1;
        match &test.kind {
            ExprKind::And(tests) => tests.iter().all(|test| self.test(test, current)),
            ExprKind::Or(tests) => tests.iter().any(|test| self.test(test, current)),
            ExprKind::Not(test) => !self.test(test, current),
            ExprKind::Group(test) => self.test(test, current),
            ExprKind::Path(path) => !self.path(path, current).is_empty(),
            ExprKind::Comparison(test) => {
                let (left, right) =
                    (self.value(&test.left, current), self.value(&test.right, current));
                compare(left.as_ref(), test.comparator, right.as_ref())
            }
            ExprKind::RegexMatch(test) => {
                string(&test.subject).as_deref().is_some_and(predicate(&test.pattern))
            }
            ExprKind::Call(call) => string(&call.arguments[0]).is_some_and(|subject| {
                let matches = predicate(&string(&call.arguments[1]).unwrap());
                let mut parts =
                    (0..=subject.len()).flat_map(|end| (0..=end).map(move |start| start..end));
                match call.name.as_str() {
                    "match" => matches(&subject),
                    _ => parts.any(|part| subject.get(part).is_some_and(matches)),
                }
            }),
            other => panic!("not a test: {other:?}"),
        }
    }

    fn value(&self, expr: &Expr, current: &Node) -> Option<Value> {
        let nodes = |expr: &Expr| match &expr.kind {
            ExprKind::Path(path) => {
                self.path(path, current).into_iter().map(|node| node.value).collect::<Vec<_>>()
            }
            other => panic!("not a query: {other:?}"),
        };
        match &expr.kind {
            ExprKind::Literal(value) => Some(literal(value)),
            ExprKind::List(items) => Some(items.iter().map(literal).collect()),
            ExprKind::Nothing => None,
            ExprKind::CurrentKey => Some(current.key.clone()),
            ExprKind::Call(call) => match (call.name.as_str(), &call.arguments[0]) {
                ("count", argument) => Some(json!(nodes(argument).len())),
                ("first", argument) => nodes(argument).first().cloned(),
                ("value", argument) => {
                    <[Value; 1]>::try_from(nodes(argument)).ok().map(|[only]| only)
                }
                (_, argument) => match self.value(argument, current)? {
                    Value::String(text) => Some(json!(text.chars().count())),
                    Value::Array(all) => Some(json!(all.len())),
                    Value::Object(all) => Some(json!(all.len())),
                    _ => None,
                },
            },
            _ => nodes(expr).pop(),
        }
    }
}

fn literal(literal: &Literal) -> Value {
    match literal {
        Literal::String(text) => json!(text),
        other => other.to_string().parse().unwrap(),
    }
}

/// Section 2.3.4.2.2.
fn indices(slice: &Slice, length: i64) -> Vec<i64> {
    let step = slice.step.unwrap_or(1);
    let normalize = |index: i64| if index >= 0 { index } else { length + index };
    let stride = step.unsigned_abs().try_into().unwrap();
    match step {
        0 => Vec::new(),
        1.. => {
            let lower = normalize(slice.start.unwrap_or(0)).max(0).min(length);
            let upper = normalize(slice.end.unwrap_or(length)).max(0).min(length);
            (lower..upper).step_by(stride).collect()
        }
        _ => {
            let upper = normalize(slice.start.unwrap_or(length - 1)).max(-1).min(length - 1);
            let lower = normalize(slice.end.unwrap_or(-length - 1)).max(-1).min(length - 1);
            (lower + 1..=upper).rev().step_by(stride).collect()
        }
    }
}

/// Section 2.3.5.2.2.
fn compare(left: Option<&Value>, comparator: Comparator, right: Option<&Value>) -> bool {
    use Comparator::{Contains, Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, NotEqual};
    match (left, comparator, right) {
        (None, Equal, None) => true,
        (Some(left), Equal, Some(right)) => same(left, right),
        (Some(Value::Number(left)), Less, Some(Value::Number(right))) => {
            left.as_f64() < right.as_f64()
        }
        (Some(Value::String(left)), Less, Some(Value::String(right))) => {
            left.chars().lt(right.chars())
        }
        (_, NotEqual, _) => !compare(left, Equal, right),
        (_, LessOrEqual, _) => compare(left, Less, right) || compare(left, Equal, right),
        (_, Greater, _) => compare(right, Less, left),
        (_, GreaterOrEqual, _) => compare(right, LessOrEqual, left),
        (_, Contains, _) => compare(right, In, left),
        (Some(value), In, Some(Value::Array(all))) => {
            all.iter().any(|element| same(element, value))
        }
        (Some(Value::String(name)), In, Some(Value::Object(all))) => all.contains_key(name),
        (Some(Value::String(part)), In, Some(Value::String(text))) => text.contains(part),
        _ => false,
    }
}

fn same(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Number(left), Value::Number(right)) => left.as_f64() == right.as_f64(),
        (Value::Array(left), Value::Array(right)) => {
            left.len() == right.len()
                && left.iter().zip(right).all(|(left, right)| same(left, right))
        }
        (Value::Object(left), Value::Object(right)) => {
            let is_shared =
                |(name, value)| right.get::<String>(name).is_some_and(|other| same(value, other));
            left.len() == right.len() && left.iter().all(is_shared)
        }
        _ => left == right,
    }
}
