//! Reading what `--in-place` has written, before it takes the place of the old file.

use std::io;
use std::sync::Arc;

use crate::args::InputArgs;
use crate::failure::{Failure, Result};
use crate::files::Entry;
use crate::formats::{self, Format};
use crate::input::Input;
use crate::job::{Idle, Job, Tally};
use crate::terminal;

/// Fails unless the new file, which `open` gives, is what the edit with this `tally` should have made.
pub(super) fn check(entry: &Entry, tally: &Tally, open: &dyn Fn() -> Result<Input>) -> Result {
    let args = InputArgs { slurp: false, debug: false, ..entry.input };
    let Some(format) = tally.format else { return Ok(()) };
    // The library has compared YAML and TOML with their values already.
    if format.is_json() {
        let documents = count(open()?, format, args).map_err(|it| unreadable(&it, format))?;
        if documents + tally.report().dropped_documents() < tally.documents && !entry.input.slurp {
            return Err(Failure::new("left as it was: the new text would lack a document"));
        }
    }
    let named = formats::read_by_name(&entry.path);
    let Some(named) = named.filter(|&it| !formats::is_same_family(it, format)) else {
        return Ok(());
    };
    let args = InputArgs { skip_errors: false, ..args };
    match count(open()?, named, args) {
        Err(fault) if count(Input::open(&entry.path, args.encoding)?, named, args).is_ok() => {
            Err(unreadable(&fault, named).hint("leave out --from, and its name tells its format"))
        }
        _ => Ok(()),
    }
}

fn count(mut input: Input, format: Format, args: InputArgs) -> Result<usize> {
    let job: Arc<dyn Job> = Arc::new(Idle);
    // Any remarks were made on the old file.
    let (tally, _) =
        terminal::holding(|| formats::read_as(&mut input, format, args, &job, &mut io::sink()));
    Ok(tally?.documents)
}

fn unreadable(fault: &Failure, format: Format) -> Failure {
    let name = if format.is_json() { Format::Json } else { format };
    Failure::new(format_args!(
        "left as it was: the new text would not be valid {name}: {}",
        fault.message()
    ))
}
