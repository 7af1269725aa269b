//! The values that Rust and serde have no type for.

mod bits;
mod date;
mod decimal;
mod float;
mod interval;
mod lob;
mod serde_forms;
mod text;
mod time;

pub use bits::Bits;
pub use date::Date;
pub(crate) use decimal::Coefficient;
pub use decimal::Decimal;
pub use interval::Interval;
pub use lob::{BlobRef, ClobRef};
pub(crate) use serde_forms::{ATOM_MARK, EntryBytes, damaged};
pub(crate) use text::{ShortDecimal, ShortText};
pub use time::{TimeOfDay, TimeOfDayWithOffset, TimePoint, TimePointWithOffset};
