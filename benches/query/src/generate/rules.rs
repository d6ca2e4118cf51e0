//! The rules of a linter or a router: many distinct queries.

use std::collections::HashSet;

use serde_json::Value;

use super::filter::is_scalar;
use super::{Generator, Hop, Key, is_collection, path, plain_segment, selector};

#[derive(Clone, Copy, Debug)]
pub enum Mix {
    /// Names and indices only.
    Singular,
    Paths,
    Equalities,
    Descendants,
}

/// Which of the rules select something.
#[derive(Clone, Copy, PartialEq)]
pub enum Hits {
    /// Half of the rules that are drawn ask for a name or a value that the document lacks. Where it has
    /// too few things to ask for, more of the distinct ones do.
    Some,
    /// A document that has too few things to ask for gets fewer rules.
    All,
}

/// How often to draw for each rule that is wanted, at most.
const DRAWS: usize = 100;

impl<'d> Generator<'d> {
    pub fn rules(&mut self, mix: Mix, hits: Hits, count: usize) -> Vec<String> {
        let mut seen = HashSet::new();
        let drawn = (0..count * DRAWS).filter_map(|_| self.rule(mix, hits));
        drawn.filter(|rule| seen.insert(rule.clone())).take(count).collect()
    }

    fn rule(&mut self, mix: Mix, hits: Hits) -> Option<String> {
        let route = self.route(self.root, 12);
        let (last, way) = route.split_last()?;
        let variant = (hits == Hits::Some && self.percent(50)).then(|| self.rng.u16(..1000));
        let name = match (last.key, variant) {
            (Key::Name(name), Some(variant)) => format!("{name}_{variant}"),
            (Key::Name(name), None) => name.to_owned(),
            (Key::Index(_), _) => return None,
        };
        let ending = plain_segment(Key::Name(&name));
        let anywhere = |segment: &str| format!("..{}", segment.trim_start_matches('.'));
        Some(match (mix, self.rng.u8(..10)) {
            (Mix::Singular, _) => path("$", way) + &ending,
            (Mix::Paths, _) => self.general(way) + &ending,
            (Mix::Equalities, _) => {
                let collections = (0..route.len()).filter(|&at| is_collection(route[at].parent));
                let at = self.rng.choice(collections.collect::<Vec<_>>())?;
                let mut test = self.equality(route[at].child, variant)?;
                if self.percent(25) {
                    test = format!("{} && {test}", self.equality(route[at].child, None)?);
                }
                let rest = &route[at + 1..route.len().min(at + 1 + self.rng.usize(..2))];
                format!("{}[?{test}]{}", self.general(&route[..at]), path("", rest))
            }
            (Mix::Descendants, 0..5) => format!("${}", anywhere(&ending)),
            (Mix::Descendants, 5 | 6) => {
                format!("${}{ending}", anywhere(&plain_segment(way.last()?.key)))
            }
            (Mix::Descendants, 7) => self.general(way.get(..1)?) + &anywhere(&ending),
            (Mix::Descendants, 8) => {
                let other = self.hop(last.parent)?.key;
                format!("$..[{},{}]", selector(Key::Name(&name)), selector(other))
            }
            (Mix::Descendants, _) => format!("$..[?{}]", self.equality(last.parent, variant)?),
        })
    }

    /// The route, mostly with wildcards in collections.
    fn general(&mut self, route: &[Hop<'d>]) -> String {
        route.iter().fold("$".to_owned(), |path, hop| {
            let is_any = is_collection(hop.parent) && self.percent(75);
            path + &if is_any { "[*]".to_owned() } else { plain_segment(hop.key) }
        })
    }

    fn equality(&mut self, candidate: &'d Value, variant: Option<u16>) -> Option<String> {
        let (route, value) = self.operand(candidate);
        let literal = match (value, variant) {
            (Value::String(text), Some(variant)) => format!("{text}-{variant}").into(),
            (Value::Number(_), Some(variant)) => variant.into(),
            _ => Some(value).filter(|value| is_scalar(value))?.clone(),
        };
        Some(format!("{} == {literal}", path("@", &route)))
    }
}
