//! Gathers a schema from derived types, which describe themselves.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::TypeId;

use serde::Deserialize;

use super::Schema;
use super::model::{Absent, Def, Keys, Kind, MODES, Member, Mode, Named, Scalar, Type, meaning};
use super::trace::{self, Run};
use crate::native::WriteFn;
use crate::ser::SlotSerializer;
use crate::wire::{Slot, Writer, code};

/// A type on the native path.
pub trait Describe<'de> {
    fn describe(schema: &mut Builder) -> Type;
}

/// A way to read a `T`.
pub trait DescribeRoute<'de, T> {
    fn describe(self, schema: &mut Builder) -> Type;
}

/// A schema being gathered.
#[derive(Debug, Default)]
pub struct Builder {
    pub(super) defs: Vec<Named>,
    /// The definition of each Rust type, in the compact form and by name.
    known: BTreeMap<(TypeId, bool), usize>,
}

impl Builder {
    pub(super) fn schema<'de, T: Deserialize<'de>>(described: bool) -> Schema {
        let mut builder = Builder::default();
        let root = builder.trace(described, &|input| T::deserialize(input).map(drop));
        Schema { root, described, defs: builder.defs }
    }

    /// The type that `read` reads, by name or in the compact form.
    pub fn trace(&mut self, by_name: bool, read: Run<'_>) -> Type {
        trace::trace(self, by_name, read)
    }

    /// Defines `T`, unless that has been done or begun.
    pub fn define<T: ?Sized>(&mut self, name: &str, def: &dyn Fn(&mut Builder) -> Def) -> Type {
        self.define_once((typeid::of::<T>(), false), name, def)
    }

    pub(super) fn define_once(
        &mut self,
        key: (TypeId, bool),
        name: &str,
        def: impl FnOnce(&mut Builder) -> Def,
    ) -> Type {
        if let Some(&index) = self.known.get(&key) {
            return Type::Def(index);
        }
        let index = self.defs.len();
        self.known.insert(key, index);
        self.add(name, Def::default());
        self.defs[index].def = def(self);
        Type::Def(index)
    }

    /// Defines a type that has no name of its own in Rust.
    pub fn add(&mut self, name: &str, def: Def) -> Type {
        self.defs.push(Named { name: name.to_string(), def });
        Type::Def(self.defs.len() - 1)
    }

    /// `ty`, or if there are `signs` that its values are checked, a newtype that has them.
    pub(super) fn checked(&mut self, name: &str, signs: Vec<String>, ty: Type) -> Type {
        if signs.is_empty() {
            return ty;
        }
        let is_it = |named: &Named| {
            named.def.signs == signs && named.def.members.first().map(Member::ty) == Some(&ty)
        };
        match self.defs.iter().position(is_it) {
            Some(index) => Type::Def(index),
            None => self.add(name, Def { signs, ..Def::of_newtype(ty) }),
        }
    }

    /// A type of which nothing is known.
    pub fn unseen(&mut self) -> Type {
        self.define::<Builder>("Unseen", &|_| Def::default())
    }

    /// `ty`, or if that is opaque, what `other` gives.
    pub fn seen_or(&mut self, ty: Type, other: fn(&mut Builder) -> Option<Type>) -> Type {
        let is_opaque = matches!(ty, Type::Def(index) if self.defs[index].def.kind == Kind::Opaque && !self.defs[index].def.signs.is_empty());
        is_opaque.then(|| other(self)).flatten().unwrap_or(ty)
    }
}

impl Type {
    pub fn described(by_name: Type, compact: Type) -> Type {
        Type::Described(by_name.into(), Some(compact.into()), false)
    }
}

impl Def {
    pub fn of_record(
        class: Option<u16>,
        denies_unknown: bool,
        reserved: &[u16],
        members: Vec<Member>,
    ) -> Def {
        Def {
            kind: Kind::Struct,
            class,
            denies_unknown,
            reserved: reserved.iter().copied().collect(),
            members,
            ..Def::default()
        }
    }

    pub fn of_enum(by_class: bool, reserved: &[u16], members: Vec<Member>) -> Def {
        let keys = if by_class { Keys::Classes } else { Keys::Ids };
        Def { kind: Kind::Enum, keys, ..Def::of_record(None, false, reserved, members) }
    }

    pub fn of_newtype(ty: Type) -> Def {
        Def { kind: Kind::Newtype, ..Def::of_tuple([ty].into()) }
    }

    pub fn of_tuple(types: Vec<Type>) -> Def {
        let element = |(key, ty)| Member { key: Some(key), ty: Some(ty), ..Member::default() };
        Def {
            kind: Kind::Tuple,
            members: (0..=u16::MAX).zip(types).map(element).collect(),
            ..Def::default()
        }
    }
}

impl Member {
    pub fn field(id: Option<u8>, name: &str, mode: &str, ty: Type) -> Member {
        let mode = meaning(&MODES, mode).unwrap_or_default();
        Member { mode, ..Member::variant(id.map(Into::into), name, Some(ty), false) }
    }

    pub fn variant(key: Option<u16>, name: &str, ty: Option<Type>, other: bool) -> Member {
        Member { key, names: [name.to_string()].into(), ty, other, ..Member::default() }
    }

    pub fn used(self, written: bool, read: bool) -> Member {
        Member { unwritten: !written, unread: !read, ..self }
    }

    /// Says what an absent field reads as, given the ways there are to write its type. `skips` says
    /// that it has `skip_serializing_if`, and `own_default` that it names a default.
    pub fn when_absent<T, const DESCRIBED: bool>(
        self,
        value: Option<T>,
        (natively, through_serde): (Option<WriteFn<T>>, Option<WriteFn<T, DESCRIBED>>),
        (skips, own_default): (bool, bool),
    ) -> Member {
        let spell = |value: &T| {
            let mut writer = Writer::new(Vec::new());
            let by_serde = |writer: &mut Writer, slot, write: WriteFn<T, DESCRIBED>| {
                write(value, SlotSerializer::in_form(writer, slot))
            };
            match (natively, through_serde) {
                (_, Some(write)) if DESCRIBED => {
                    writer.described(Slot::ELEMENT, |writer, slot| by_serde(writer, slot, write))
                }
                (Some(write), _) => write(value, SlotSerializer::new(&mut writer, Slot::ELEMENT)),
                (None, write) => by_serde(&mut writer, Slot::ELEMENT, write?),
            }
            .ok()
            .map(|()| writer.out)
        };
        // Where a field is required and has no default, only `None` stands for absence.
        let is_plain = !own_default
            && (crate::guesses::is_std::<T>()
                || self.mode == Mode::Required && matches!(self.ty(), Type::Option(_)));
        let absent = match value.as_ref().map(spell) {
            None => Absent::Error,
            Some(bytes) => bytes
                .or_else(|| zero(self.ty()).filter(|_| is_plain))
                .map_or(Absent::Unseen, Absent::Value),
        };
        let may_be_none = match (&absent, self.ty()) {
            (Absent::Value(bytes), Type::Described(inner, ..)) => {
                !bytes.is_empty() && matches!(**inner, Type::Option(_))
            }
            (Absent::Value(bytes), _) => bytes == &NULL,
            (absent, ty) => {
                *absent == Absent::Unseen
                    && matches!(ty, Type::Def(_))
                    && self.mode == Mode::Required
            }
        };
        let omitted = self.mode == Mode::Optional || skips || may_be_none && !own_default;
        Member { absent, omitted, unpacked: natively.is_none() && self.mode != Mode::Fixed, ..self }
    }
}

pub(super) const NULL: [u8; 2] = [code::ENUM_SET as u8, 0];

/// The bytes of the `Default` of one of the standard library's types.
fn zero(ty: &Type) -> Option<Vec<u8>> {
    let first = match ty {
        Type::Option(_) => code::ENUM_SET,
        Type::Scalar(Scalar::Bool) => return Some([0].into()),
        Type::Integer(..) | Type::Scalar(Scalar::F32 | Scalar::F64) => code::UINT8,
        Type::Scalar(Scalar::Text) => code::SHORT_STRING,
        Type::List(_) | Type::Set(_) => code::SHORT_ARRAY,
        _ => return None,
    };
    Some([first as u8, 0].into())
}
