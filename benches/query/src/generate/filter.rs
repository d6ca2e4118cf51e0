//! Filter expressions that a given child passes.

use serde_json::Value;

use super::{Feature, Generator, Hop, Key, is_collection, path, plain_segment};

impl<'d> Generator<'d> {
    pub(super) fn test(&mut self, hop: Hop<'d>, feature: Feature) -> Option<String> {
        match feature {
            Feature::Logic => self.logic(hop),
            Feature::Function => self.function(hop),
            Feature::Pattern => {
                let (route, value) = self.operand(hop.child);
                let (function, pattern) = self.pattern(value.as_str()?)?;
                Some(format!("{function}({}, {})", path("@", &route), Value::from(pattern)))
            }
            _ => self.comparison(hop),
        }
    }

    /// A short route from `@`, and the value at its end.
    pub(super) fn operand(&mut self, candidate: &'d Value) -> (Vec<Hop<'d>>, &'d Value) {
        let most = self.weighted(&[(1, 6), (2, 3), (3, 1)]);
        let route = self.route(candidate, most);
        let value = route.last().map_or(candidate, |hop| hop.child);
        (route, value)
    }

    /// The scalar that a sibling has at the end of the same route.
    fn rival(&mut self, hop: Hop<'d>, route: &[Hop<'d>]) -> Option<&'d Value> {
        let follow = |node: &'d Value, hop: &Hop<'d>| match hop.key {
            Key::Name(name) => node.get(name),
            Key::Index(index) => node.get(index),
        };
        route.iter().try_fold(self.hop(hop.parent)?.child, follow).filter(|it| is_scalar(it))
    }

    fn comparison(&mut self, hop: Hop<'d>) -> Option<String> {
        let (route, value) = self.operand(hop.child);
        let operand = path("@", &route);
        Some(match self.rng.u8(..20) {
            0..3 if !route.is_empty() => operand,
            3 => {
                // The very node, wherever else in the document it is reached from.
                let from_root = self.route_to(value)?;
                format!("{operand} == {}", path("$", &from_root))
            }
            4 => {
                let (other, its_value) = self.operand(hop.child);
                let other = Some(path("@", &other)).filter(|other| *other != operand)?;
                format!("{operand} {} {other}", if value == its_value { "==" } else { "!=" })
            }
            5 => {
                let inner = route.iter().position(|hop| is_collection(hop.parent))?;
                format!("{}[?{}]", path("@", &route[..inner]), self.comparison(route[inner])?)
            }
            _ if !is_scalar(value) => return None,
            6 | 7 => format!("{operand} != {}", self.rival(hop, &route).filter(|it| *it != value)?),
            8..15 if value.is_number() => {
                let bound = self.rival(hop, &route).filter(|it| it.is_number())?;
                let comparator = match value.as_f64().partial_cmp(&bound.as_f64())? {
                    std::cmp::Ordering::Less => "<",
                    std::cmp::Ordering::Equal => self.rng.choice(["<=", ">="])?,
                    std::cmp::Ordering::Greater => ">",
                };
                format!("{operand} {comparator} {bound}")
            }
            _ => format!("{operand} == {value}"),
        })
    }

    fn logic(&mut self, hop: Hop<'d>) -> Option<String> {
        let sibling = self.hop(hop.parent)?;
        let own = self.comparison(hop)?;
        Some(match self.rng.u8(..10) {
            0..3 => format!("{own} && {}", self.comparison(hop)?),
            3 | 4 => format!("{} || {own}", self.comparison(sibling)?),
            5 => {
                let (either, or) = (self.comparison(sibling)?, self.comparison(hop)?);
                format!("{own} && ({either} || {or})")
            }
            6 => format!("!@.{} && {own}", self.rng.choice(["deleted", "error", "parent"])?),
            _ => {
                let (route, value) = self.operand(hop.child);
                let rivals = (0..self.rng.usize(1..7)).filter_map(|_| self.rival(hop, &route));
                let mut values: Vec<_> = rivals.chain([value]).map(Value::to_string).collect();
                values.sort();
                values.dedup();
                self.rng.shuffle(&mut values);
                let tests = values.iter().map(|it| format!("{} == {it}", path("@", &route)));
                (values.len() > 1 && is_scalar(value))
                    .then(|| Vec::from_iter(tests).join(" || "))?
            }
        })
    }

    fn function(&mut self, hop: Hop<'d>) -> Option<String> {
        let (route, value) = self.operand(hop.child);
        let operand = path("@", &route);
        let length = match value {
            Value::String(text) => text.chars().count(),
            _ => super::children(value).count(),
        };
        let bound = self.rng.usize(length / 2..=length);
        Some(match (self.rng.u8(..6), route.last()) {
            (0, Some(last)) if is_scalar(value) && route.len() == 1 => {
                format!("value(@[{}, 'other']) == {value}", super::selector(last.key))
            }
            (1, Some(&Hop { key: key @ Key::Name(_), .. })) => {
                format!("count(@..{}) >= 1", plain_segment(key).trim_start_matches('.'))
            }
            _ if length == 0 => return None,
            (2, _) if !value.is_string() => format!("count({operand}[*]) >= {bound}"),
            _ => format!("length({operand}) >= {bound}"),
        })
    }

    fn route_to(&self, wanted: &Value) -> Option<Vec<Hop<'d>>> {
        fn search<'d>(parent: &'d Value, wanted: &Value, route: &mut Vec<Hop<'d>>) -> bool {
            std::ptr::eq(parent, wanted)
                || super::children(parent).any(|(key, child)| {
                    route.push(Hop { parent, key, child });
                    search(child, wanted, route) || route.pop().is_none()
                })
        }
        let mut route = Vec::new();
        search(self.root, wanted, &mut route).then_some(route)
    }
}

pub(super) fn is_scalar(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}
