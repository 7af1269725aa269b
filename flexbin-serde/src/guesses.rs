//! Every guess about code that is not ours: serde's, its derive's output and other crates'.
//!
//! serde tells a format only which calls are made, and the compact form has to know a little more.
//! Each guess says what happens if it is wrong, and `tests/tests/flexbin/` pins each.

use core::any::type_name;
use core::fmt::{self, Write};

use serde::de::{Expected, IgnoredAny};

/// Whether a first field of type `T` is the tag of an internally tagged enum or struct, which serde
/// reads by name. No derived field is a bare `str`.
///
/// A false yes costs size. After a false no, reading fails and asks for names.
#[inline(always)]
pub(crate) fn is_tag<T: ?Sized>() -> bool {
    typeid::of::<T>() == typeid::of::<str>()
}

/// Whether a map of this length is a struct with `flatten`, which serde reads by name. What follows
/// from being wrong is as for [`is_tag`].
#[inline(always)]
pub(crate) fn is_flattened(len: Option<usize>) -> bool {
    len.is_none()
}

/// Whether a struct is a crate's private message to itself, as toml's dates and serde_json's exact
/// numbers are. Such a crate looks for the name of its field.
///
/// A false yes costs size. After a false no it is a struct like any other.
#[inline(always)]
pub(crate) fn is_private_struct(name: &str) -> bool {
    name.starts_with('$')
}

/// Whether a newtype is serde_json's `RawValue`, which reads the private struct that it wrote as a
/// map. Either way of being wrong is an error.
#[inline(always)]
pub(crate) fn is_raw_json(name: &str) -> bool {
    name == "$serde_json::private::RawValue"
}

/// Whether a visitor is serde's buffer, which would take ids for positions in whichever type it
/// tries. After a false no, the buffer is still refused at the first key; a false yes is an error.
pub(crate) fn is_buffer(visitor: &dyn Expected) -> bool {
    expects(visitor, "any value")
}

/// Whether a visitor takes the data of an adjacently tagged unit variant, which may stand for an
/// unknown one. A false no is an error. A false yes skips data that a value of no size cannot hold.
pub(crate) fn is_unit_variant<T>(visitor: &dyn Expected) -> bool {
    size_of::<T>() == 0 && expects(visitor, "unit variant ")
}

/// Whether an error is that of an untagged enum. It only adds advice to the message.
pub(crate) fn is_untagged_failure(message: &str) -> bool {
    message.starts_with("data did not match any variant")
}

/// Whether the format whose error is `E` may be asked if it is human-readable. `serde_test` panics
/// at the question, and goes on doing so after a false yes. FlexBin is never behind it.
#[inline(always)]
pub(crate) fn may_be_asked<E>() -> bool {
    !type_name::<E>().starts_with("serde_test::")
}

/// Whether a deserializer that does not lead to FlexBin's, and whose error is `E`, is a buffer of
/// what that gave as "any value". Either way of being wrong is an error.
#[inline(always)]
pub(crate) fn is_our_buffer<E>() -> bool {
    typeid::of::<E>() == typeid::of::<crate::Error>()
}

/// Whether a value is read only to be passed over. After a false no, a map that holds none of a
/// struct's fields reads as that struct, as it does in JSON.
#[inline(always)]
pub(crate) fn is_ignored<T>() -> bool {
    typeid::of::<T>() == typeid::of::<IgnoredAny>()
}

/// Whether `K` is the key that serde's derive makes for a struct or an enum. That one must get
/// positions, because aliases shift the list of names. See [`key_visitor`] for a false no.
#[inline(always)]
pub(crate) fn is_derived_key<K>() -> bool {
    type_name::<K>().ends_with("::__Field")
}

/// Whether `T` is a primitive or a plain collection of the standard library, whose `Default` is zero
/// or empty. After a false no, a schema calls that default unseen. A false yes takes a crate called
/// `alloc`, `core` or `std`.
#[cfg(feature = "schema")]
pub(crate) fn is_std<T>() -> bool {
    let name = type_name::<T>();
    let plain = [
        "alloc::string::",
        "alloc::vec::",
        "alloc::collections::",
        "std::collections::",
        "core::option::",
    ];
    !name.contains("::") || plain.iter().any(|start| name.starts_with(start))
}

/// Whether the standard library declares `T`, whose impls never leave a field out. It only adds advice.
#[cfg(feature = "schema")]
pub(crate) fn is_from_std<T>() -> bool {
    ["core::", "std::"].iter().any(|start| type_name::<T>().starts_with(start))
}

/// Whether a struct of two fields is a tag and the data of its variant. After a false no, a schema
/// takes it for a hand-written struct.
#[cfg(feature = "schema")]
pub(crate) fn is_adjacently_tagged(visitor: &dyn Expected) -> bool {
    expects(visitor, "adjacently tagged enum ")
}

/// Whether a collection drops repeats. After a false no, a schema takes it for a list.
#[cfg(feature = "schema")]
pub(crate) fn is_set<T>() -> bool {
    type_name::<T>().split('<').next().is_some_and(|name| name.ends_with("Set"))
}

/// Whether a visitor can only borrow. After a false no, an error lacks its advice, and a schema takes
/// the visitor for one that can copy.
pub(crate) fn only_borrows(visitor: &dyn Expected) -> bool {
    expects(visitor, "a borrowed ")
}

/// Whether a struct's `names` may include aliases, which serde lists in sorted order with their
/// field's name. It only puts a question mark into an error's path.
pub(crate) fn may_hold_aliases(names: &[&str]) -> bool {
    names.windows(2).any(|pair| pair[0] < pair[1])
}

/// Who wrote the visitor of a key that [`is_derived_key`] does not know.
pub(crate) enum KeyVisitor {
    /// It often knows only the names of fields, as `Duration`'s does.
    HandWritten,
    /// `field_identifier` or `variant_identifier`, whose own order need not be the type's.
    Identifier,
    /// serde's derive, behind `erased-serde`. An `Identifier` looks the same there, which the
    /// manual lists as a limit.
    Erased,
    /// serde's derive, or not: std does not promise what `type_name` gives, and it has changed.
    /// Reading such a key by position is an error.
    Unknown,
}

pub(crate) fn key_visitor<V: Expected>(visitor: &V) -> KeyVisitor {
    struct __Field;
    let (name, identifies) = (type_name::<V>(), expects(visitor, "field identifier"));
    match () {
        () if identifies && !is_derived_key::<__Field>() => KeyVisitor::Unknown,
        () if name.contains("__FieldVisitor") => KeyVisitor::Identifier,
        () if identifies && name.contains("dyn ") => KeyVisitor::Erased,
        () => KeyVisitor::HandWritten,
    }
}

/// Whether a visitor's description of itself starts with `prefix`. It passes through adapters.
fn expects(visitor: &dyn Expected, prefix: &str) -> bool {
    /// Fails as soon as the answer is known.
    struct Unmatched<'a>(&'a str);
    impl Write for Unmatched<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = match text.starts_with(self.0) {
                true => "",
                false => self.0.strip_prefix(text).ok_or(fmt::Error)?,
            };
            Ok(())
        }
    }
    let mut unmatched = Unmatched(prefix);
    write!(unmatched, "{visitor}").is_ok() && unmatched.0.is_empty()
}
