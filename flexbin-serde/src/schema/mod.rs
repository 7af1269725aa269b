//! Checks a change to a type against the data that is already stored.
//!
//! Some changes give a wrong value that no reader can notice, because the bytes are valid either
//! way. So keep each stored type's schema in a file, and put one line in your tests:
//!
//! ```no_run
//! # #[derive(flexbin_serde::Deserialize)] struct Order;
//! flexbin_serde::schema::assert_compatible::<Order>("schemas/order.flexbin");
//! ```
//!
//! [`Schema`] does the same for two types at hand:
//!
//! ```
//! use flexbin_serde::Deserialize;
//! use flexbin_serde::schema::{Schema, Verdict};
//!
//! #[derive(Deserialize)]
//! struct Old { #[flexbin(id = 1, optional, default = 1)] lots: u32 }
//! #[derive(Deserialize)]
//! struct New { #[flexbin(id = 1, optional, default = 10)] lots: u32 }
//!
//! let report = Schema::of::<New>().reads(&Schema::of::<Old>());
//! assert_eq!(report.verdict(), Verdict::MayMisread);
//! assert_eq!(report.findings()[0].path(), "New.lots");
//! ```

#[doc(hidden)]
mod build;
mod compare;
mod file;
#[doc(hidden)]
mod known;
#[doc(hidden)]
mod model;
mod parse;
mod print;
mod read;
mod report;
mod shape;
mod trace;
mod write;

use serde::Deserialize;

pub use file::{assert_compatible, assert_compatible_described};
// The errors about fixed fields name another `Verdict`. Unless the compiler has a different name for
// this one, it adds a false note about two versions of this crate.
#[doc(hidden)]
pub use report::Verdict as SchemaVerdict;
pub use report::{Finding, Report, Verdict};
pub(crate) use trace::answer;

use crate::{Options, Part, Result, Value};

/// What the derives' output calls.
#[doc(hidden)]
pub mod private {
    pub use super::build::{Builder, Describe, DescribeRoute};
    pub use super::model::{Def, Member, Type};
}

/// How a type is stored: its ids, names, modes, classes, types, defaults and reserved ids.
///
/// `Display` and `FromStr` are its file format. Two schemas are equal if their texts are.
#[derive(Clone, Debug)]
pub struct Schema {
    root: model::Type,
    /// Whether messages are in the described form.
    described: bool,
    defs: alloc::vec::Vec<model::Named>,
}

impl Schema {
    /// The schema of `T` in the compact form, with either derive or none.
    ///
    /// A type without FlexBin's derive is studied by running its `Deserialize` impl on made-up
    /// input. Whatever that does not reveal is called `opaque`.
    pub fn of<'de, T: Deserialize<'de>>() -> Schema {
        build::Builder::schema::<T>(false)
    }

    /// The schema of `T` in the described form.
    pub fn of_described<'de, T: Deserialize<'de>>() -> Schema {
        build::Builder::schema::<T>(true)
    }

    /// What happens when this schema's type reads what `writer`'s type wrote.
    pub fn reads(&self, writer: &Schema) -> Report {
        compare::compare(writer, self).report
    }

    /// Reads the message at the start of `bytes` without its Rust type, and reports each of its
    /// parts, as [`Value::inspect`] does. Returns the message with its length.
    ///
    /// The value is shaped as in the named form, so it has names in place of ids. Fixed fields are
    /// among them, and so are the defaults that FlexBin's derive gives absent ones.
    /// An unknown field has its id for a name.
    ///
    /// # Errors
    /// The message is damaged, or does not match the schema.
    pub fn decode(
        &self,
        bytes: &[u8],
        options: Options,
        mut report: impl FnMut(Part<'_>),
    ) -> Result<(Value, usize)> {
        read::message(self, bytes, options, &mut report)
    }

    /// Writes a value of the shape that [`decode`](Self::decode) gives. A number, a date or bytes
    /// may also be given as text, the bytes in hex.
    ///
    /// Each of the schema's names that is written in the described form stays in memory, once, for
    /// as long as the program runs.
    ///
    /// # Errors
    /// The value does not match the schema.
    pub fn encode(&self, value: &Value) -> Result<alloc::vec::Vec<u8>> {
        write::message(self, value)
    }
}

impl PartialEq for Schema {
    fn eq(&self, other: &Self) -> bool {
        use alloc::string::ToString;

        self.to_string() == other.to_string()
    }
}

impl Eq for Schema {}
