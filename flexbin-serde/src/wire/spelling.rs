//! How values that have no type code are spelled: as a struct whose one field has one of these
//! ids. Stored data depends on them, so they never change. `docs/flexbin.md` has the whole table.

use super::code::{self, Code};

/// Positions and variant indices below this are ids as they are.
pub(crate) const FIRST_RESERVED: u8 = 250;
/// An array of a variant's index and its data, for an index that is not below `FIRST_RESERVED`.
pub(crate) const FAR_VARIANT: u8 = 250;
/// The 16 bytes of an integer below `i64::MIN`.
pub(crate) const I128: u8 = 251;
/// The 16 bytes of an integer above `u64::MAX`.
pub(crate) const U128: u8 = 252;
/// Like `MAP`, with everything inside in the named form.
pub(crate) const NAMED_MAP: u8 = 253;
/// An array of keys and values in turn.
pub(crate) const MAP: u8 = 254;
/// A top-level value that is not a struct or an object.
pub(crate) const WRAPPED: u8 = 255;

/// The first field of a named message: an enumset of one name that no enum would have.
pub(crate) const NAMED_MARK: &[u8] = b"\x1e\x00\x01\x06\0named";

/// Whether a field is the array inside a map or a variant, which is not a level of nesting.
pub(crate) fn holds_parts(code: Code, id: u8) -> bool {
    code & !1 == code::ARRAY && matches!(id, FAR_VARIANT | NAMED_MAP | MAP)
}
