//! The value of a scalar, and the name in a key.

use std::borrow::Cow;

use jp_value::Number;
use toml_datetime::Datetime;
use toml_parser::Raw;
use toml_parser::decoder::ScalarKind;
use toml_parser::parser::Event;

use super::events::checked;
use super::{Fault, span_of};
use crate::document::Form;

/// Its form, and its [meaning](crate::Document::meaning).
pub(super) fn scalar(text: &str, event: Event) -> Result<(Form, Cow<'_, str>), Fault> {
    let (raw, mut decoded, mut error) = (raw(text, event), Cow::Borrowed(""), None);
    let kind = raw.decode_scalar(&mut decoded, &mut error);
    checked(error)?;
    let fault = |reason: &dyn ToString| Fault::new(reason.to_string(), event.span().start());
    let digits = |number: Number<'_>| match Number::parse(raw.as_str()) {
        Some(_) if raw.as_str() != "-0" => raw.as_str().into(),
        _ => number.to_string().into(),
    };
    Ok(match kind {
        // TOML allows this, and so a string of several lines is the same on every system.
        ScalarKind::String if raw.as_str().contains("\r\n") => {
            let (plain, mut decoded) = (raw.as_str().replace("\r\n", "\n"), String::new());
            let _ = Raw::new_unchecked(&plain, event.encoding(), event.span())
                .decode_scalar(&mut decoded, &mut ());
            (Form::String, decoded.into())
        }
        ScalarKind::String => (Form::String, decoded),
        ScalarKind::Boolean(value) => (Form::Bool(value), raw.as_str().into()),
        ScalarKind::DateTime => {
            (Form::Date, decoded.parse::<Datetime>().map_err(|it| fault(&it))?.to_string().into())
        }
        ScalarKind::Integer(radix) => {
            let value = i64::from_str_radix(&decoded, radix.value());
            (Form::Integer, digits(value.map_err(|_| fault(&"integer number overflowed"))?.into()))
        }
        ScalarKind::Float => {
            match decoded.parse::<f64>().map_err(|_| fault(&kind.invalid_description()))? {
                value if value.is_nan() => (Form::NotFinite, "nan".into()),
                value if decoded.ends_with("inf") => {
                    (Form::NotFinite, if value < 0.0 { "-inf" } else { "inf" }.into())
                }
                value => {
                    let overflow = || fault(&"floating-point number overflowed");
                    (Form::Float, digits(Number::from_f64(value).ok_or_else(overflow)?))
                }
            }
        }
    })
}

pub(super) fn name(text: &str, event: Event) -> Result<Cow<'_, str>, Fault> {
    let (mut name, mut error) = (Cow::Borrowed(""), None);
    raw(text, event).decode_key(&mut name, &mut error);
    checked(error).map(|()| name)
}

fn raw(text: &str, event: Event) -> Raw<'_> {
    Raw::new_unchecked(&text[span_of(event)], event.encoding(), event.span())
}
