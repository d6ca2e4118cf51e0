//! Results that are handed on as they are found.

use std::ops::ControlFlow;

use jp_value::JsonLike;

use crate::run::{Direct, Evaluation, Stop, Untracked};
use crate::{EvalError, Query};

impl Query {
    /// Shows `visit` the selected values until it breaks. Nothing is collected, and it is quicker than
    /// [`iter_values`](Self::iter_values), which has to be able to pause.
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn for_each_value<'doc, J: JsonLike<'doc>>(
        &self,
        document: J,
        mut visit: impl FnMut(J) -> ControlFlow<()>,
    ) -> Result<(), EvalError> {
        if let Some(direct) = Direct::of(self) {
            _ = direct.look_up(document).map(visit);
            return Ok(());
        }
        self.refuse_names()?;
        Evaluation::<J, Untracked>::new(self, document).advance(&mut |_, _, found| {
            if visit(found.node).is_break() { Err(Stop::Enough) } else { Ok(()) }
        })?;
        Ok(())
    }
}
