//! What the comparisons share: their input, the timing method and the tables.

mod input;
mod table;
mod timing;

pub use input::{Workload, data, document, workloads};
pub use table::{Table, duration, geometric_mean, headline};
pub use timing::{Contender, race, race_each, race_many};
