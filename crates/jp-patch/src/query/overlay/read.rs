//! Reading an overlay, and checking it as the schemas of the specification do.

use std::borrow::Cow;
use std::fmt;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use jp_eval::{Environment, Query};
use jp_pointer::{Key, Pointer};
use jp_value::{JsonLike, Kind, equal, fingerprint};

use super::{Action, Modifier};
use crate::members::{ByName, LiveMembers};
use crate::read::malformed;
use crate::{Error, ErrorKind, Payload};

const REUSABLE: &str = "#/components/actions/";

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Version {
    V1_0,
    V1_1,
    V1_2,
}

pub(super) fn actions<'doc, J: JsonLike<'doc>>(
    overlay: J,
    environment: &Environment,
) -> Result<Vec<Action>, Error> {
    let overlay = Located { value: overlay, origin: Pointer::root(), name: "an overlay".into() };
    let version = overlay.of(Kind::Object)?.required("overlay")?.version()?;
    overlay.only(&["overlay", "$self", "info", "extends", "actions", "components"])?;
    let info = overlay.required("info")?;
    info.only(&["title", "version", "description"])?.check_text("description")?;
    info.required("title")?.text()?;
    info.required("version")?.text()?;

    let mut reader = Reader { version, environment, reusable: ByName::default() };
    // Version 1.2 forbids a `#` here too, but saved overlays may have one, and it is never followed.
    overlay.check_text("extends")?;
    if let Some(address) = reader.since(Version::V1_2, &overlay, "$self")?
        && address.text()?.contains('#')
    {
        return Err(address.refuse(format_args!("$self names a whole document, with no `#`")));
    }
    if let Some(components) = reader.since(Version::V1_2, &overlay, "components")? {
        reader.read_components(&components)?;
    }
    let list = overlay.required("actions")?;
    if !list.of(Kind::Array)?.value.has_children() {
        return Err(list.refuse(format_args!("`actions` must have at least one action")));
    }
    let (hasher, mut seen) = (RandomState::default(), HashMap::<u64, (usize, J)>::default());
    let elements = list.value.elements().into_iter().flatten().enumerate();
    let read = elements.map(|(index, value)| {
        let action = Located { name: "an action".into(), ..list.child(index.into(), value) };
        let outcome = match seen.insert(fingerprint(value, &hasher), (index, value)) {
            Some((earlier, twin)) if equal(twin, value) => Err(action.refuse(format_args!(
                "it is the same as actions[{earlier}]; a `description` would tell them apart"
            ))),
            _ => reader.action(&action),
        };
        let target = || value.member("target")?.1.as_string();
        outcome.map_err(|error| error.in_action(index, target().as_deref()))
    });
    read.collect()
}

struct Reader<'a, 'doc> {
    version: Version,
    environment: &'a Environment,
    reusable: ByName<'doc, Modifier>,
}

impl<'doc> Reader<'_, 'doc> {
    fn read_components<J: JsonLike<'doc>>(&mut self, components: &Located<J>) -> Result<(), Error> {
        let Some(actions) = components.only(&["actions"])?.optional("actions") else {
            return Ok(());
        };
        for (name, reusable) in actions.of(Kind::Object)?.members() {
            reusable.only(&["description", "fields"])?.check_text("description")?;
            let modifier = match reusable.optional("fields") {
                Some(fields) => {
                    self.modifier(fields.only(&["description", "update", "copy", "remove"])?)?
                }
                None => Modifier::None,
            };
            self.reusable.insert(name, modifier);
        }
        Ok(())
    }

    fn action<J: JsonLike<'doc>>(&self, action: &Located<J>) -> Result<Action, Error> {
        let modifier = if let Some(reference) = self.since(Version::V1_2, action, "$ref")? {
            action.only(&["$ref", "target", "description"])?.check_text("description")?;
            self.referred_to(&reference)?
        } else {
            self.modifier(action.only(&["target", "description", "update", "copy", "remove"])?)?
        };
        let target = action.required("target")?;
        let text = target.text()?;
        // The extended syntax can do without the `$`, but an overlay cannot.
        if !text.starts_with(['$', '^']) {
            return Err(target.refuse(format_args!("`target` must start with `$`")));
        }
        Ok(Action { target: self.query(&target)?, text: text.into(), modifier })
    }

    fn modifier<J: JsonLike<'doc>>(&self, action: &Located<J>) -> Result<Modifier, Error> {
        action.check_text("description")?;
        let source = self.since(Version::V1_1, action, "copy")?;
        let source = source.map(|source| self.query(&source)).transpose()?;
        if let Some(remove) = action.optional("remove")
            && remove.of(Kind::Bool)?.value.as_bool() == Some(true)
        {
            return Ok(Modifier::Remove);
        }
        match (action.optional("update"), source) {
            (None, None) => Ok(Modifier::None),
            (Some(update), None) => Ok(Modifier::Update(Payload::copy_of(update.value))),
            (None, Some(source)) => Ok(Modifier::Copy(source)),
            (Some(_), Some(_)) => Err(action
                .refuse(format_args!("`update` and `copy` cancel each other; use two actions"))),
        }
    }

    fn referred_to<J: JsonLike<'doc>>(&self, reference: &Located<J>) -> Result<Modifier, Error> {
        let text = reference.text()?;
        let pointer = Pointer::from_fragment(&text).ok();
        let pointer = pointer.filter(|it| text.starts_with(REUSABLE) && it.tokens().count() == 3);
        let Some(name) = pointer.as_ref().and_then(|pointer| pointer.tokens().next_back()) else {
            return Err(reference.refuse(format_args!(
                "`$ref` must be `{REUSABLE}NAME`, with `~0` and `~1` for `~` and `/` in the name"
            )));
        };
        let found = self.reusable.get(&*name.name()).cloned();
        found.ok_or_else(|| reference.refuse(format_args!("there is no action at {text:?}")))
    }

    fn query<J: JsonLike<'doc>>(&self, query: &Located<J>) -> Result<Query, Error> {
        let compiled = self.environment.compile(&query.text()?);
        compiled
            .map_err(|error| Error::from(ErrorKind::from(error)).originating(query.origin.clone()))
    }

    /// A member that older versions do not have.
    fn since<J: JsonLike<'doc>>(
        &self,
        version: Version,
        object: &Located<J>,
        name: &str,
    ) -> Result<Option<Located<J>>, Error> {
        match object.optional(name) {
            Some(member) if self.version < version => {
                let minor = version as u8;
                Err(member.refuse(format_args!("`{name}` needs `overlay: 1.{minor}.0` or later")))
            }
            member => Ok(member),
        }
    }
}

/// A node of the overlay.
struct Located<J> {
    value: J,
    origin: Pointer<'static>,
    /// What a message calls it.
    name: Cow<'static, str>,
}

impl<'doc, J: JsonLike<'doc>> Located<J> {
    fn child(&self, key: Key<'_>, value: J) -> Self {
        let name = format!("`{}`", key.as_name().unwrap_or_default().escape_debug()).into();
        Self { value, origin: self.origin.child(key), name }
    }

    fn members(&self) -> impl Iterator<Item = (Cow<'doc, str>, Self)> {
        let members = self.value.members().map(LiveMembers::<J>::new).into_iter().flatten();
        members.map(|(name, value)| (name.clone(), self.child(Key::Name(name), value)))
    }

    fn optional(&self, name: &str) -> Option<Self> {
        Some(self.child(name.into(), self.value.member(name)?.1))
    }

    fn required(&self, name: &str) -> Result<Self, Error> {
        let member = self.optional(name);
        member.ok_or_else(|| self.refuse(format_args!("{} must have `{name}`", self.name)))
    }

    fn of(&self, kind: Kind) -> Result<&Self, Error> {
        let (name, found) = (&self.name, self.value.kind());
        if found == kind {
            return Ok(self);
        }
        let quote = kind == Kind::String && matches!(found, Kind::Number | Kind::Bool);
        let advice = if quote { "; put it in quotes" } else { "" };
        Err(self.refuse(format_args!("{name} must be of type {kind}, not {found}{advice}")))
    }

    /// Checks that this is an object with no members but these, and extensions.
    fn only(&self, known: &[&str]) -> Result<&Self, Error> {
        let is_unknown = |name: &str| !known.contains(&name) && !name.starts_with("x-");
        match self.of(Kind::Object)?.members().find(|(name, _)| is_unknown(name)) {
            Some((_, unknown)) => Err(unknown.refuse(format_args!(
                "{} cannot have {}, only {} and names that start with `x-`",
                self.name,
                unknown.name,
                known.join(", "),
            ))),
            None => Ok(self),
        }
    }

    fn text(&self) -> Result<Cow<'doc, str>, Error> {
        Ok(self.of(Kind::String)?.value.as_string().unwrap_or_default())
    }

    /// Checks that a member is a string, if it is there.
    fn check_text(&self, name: &str) -> Result<(), Error> {
        self.optional(name).map_or(Ok(()), |member| member.text().map(drop))
    }

    fn version(&self) -> Result<Version, Error> {
        let text = self.value.as_string().unwrap_or_default();
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
        match text.rsplit_once('.').filter(|(_, patch)| is_number(patch)) {
            Some(("1.0", _)) => Ok(Version::V1_0),
            Some(("1.1", _)) => Ok(Version::V1_1),
            Some(("1.2", _)) => Ok(Version::V1_2),
            _ => {
                Err(self.refuse(format_args!("`overlay` must be a version 1.0.x, 1.1.x or 1.2.x")))
            }
        }
    }

    #[cold]
    fn refuse(&self, reason: fmt::Arguments<'_>) -> Error {
        Error::from(malformed(reason)).originating(self.origin.clone())
    }
}
