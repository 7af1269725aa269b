//! What a schema holds.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use super::Schema;

/// How a value is spelled.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    Scalar(Scalar),
    /// Whether it is signed, and its bits.
    Integer(bool, u8),
    Option(Box<Type>),
    List(Box<Type>),
    /// A list whose reader drops repeats.
    Set(Box<Type>),
    EnumSet(Box<Type>),
    Tuple(Vec<Type>),
    Array(Box<Type>, usize),
    /// An array that is spelled as bytes.
    ByteArray(usize),
    Map(Box<Type>, Box<Type>),
    /// Text or bytes that the reader can only borrow.
    Borrowed(Scalar),
    /// A field with a table of names of its own, and what reads it where it has none. The flag says
    /// that such older data may be stored.
    Described(Box<Type>, Option<Box<Type>>, bool),
    /// An index into the schema's definitions.
    Def(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Unit,
    Bool,
    F32,
    F64,
    Char,
    Text,
    Utf8,
    Bytes,
    Currency,
    Date,
    Time,
    DateTime,
    /// This crate's `Value`, which holds anything.
    Value,
}

pub(super) const SCALARS: [(Scalar, &str); 13] = [
    (Scalar::Unit, "unit"),
    (Scalar::Bool, "bool"),
    (Scalar::F32, "f32"),
    (Scalar::F64, "f64"),
    (Scalar::Char, "char"),
    (Scalar::Text, "text"),
    (Scalar::Utf8, "utf8"),
    (Scalar::Bytes, "bytes"),
    (Scalar::Currency, "currency"),
    (Scalar::Date, "date"),
    (Scalar::Time, "time"),
    (Scalar::DateTime, "datetime"),
    (Scalar::Value, "value"),
];

pub(super) const BYTE: Type = Type::Integer(false, 8);

/// A definition with its type's name, which is there for people and is never compared.
#[derive(Clone, Debug)]
pub(super) struct Named {
    pub(super) name: String,
    pub(super) def: Def,
}

/// A struct, an enum, or a type that cannot be seen into.
#[derive(Clone, Debug, Default)]
pub struct Def {
    pub(super) kind: Kind,
    pub(super) keys: Keys,
    pub(super) class: Option<u16>,
    pub(super) denies_unknown: bool,
    /// Whether another crate wrote the impls by hand, so that positions may shift unseen.
    pub(super) hand_written: bool,
    pub(super) reserved: BTreeSet<u16>,
    /// The keys that earlier versions used.
    pub(super) retired: BTreeSet<u16>,
    /// In the order of declaration. A newtype has one.
    pub(super) members: Vec<Member>,
    /// What an opaque type was seen to ask for.
    pub(super) signs: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Struct,
    Enum,
    Newtype,
    /// A tuple struct, to which elements may be added.
    Tuple,
    #[default]
    Opaque,
}

pub(super) const KINDS: [(Kind, &str); 5] = [
    (Kind::Struct, "struct"),
    (Kind::Enum, "enum"),
    (Kind::Newtype, "newtype"),
    (Kind::Tuple, "tuple-struct"),
    (Kind::Opaque, "opaque"),
];

/// What tells the members apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Keys {
    #[default]
    Ids,
    Positions,
    Names,
    Classes,
}

pub(super) const KEYS: [(Keys, &str); 3] =
    [(Keys::Positions, "by-position"), (Keys::Names, "by-name"), (Keys::Classes, "by-class")];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Required,
    Optional,
    Simplified,
    Fixed,
}

pub(super) const MODES: [(Mode, &str); 3] =
    [(Mode::Optional, "optional"), (Mode::Simplified, "simplified"), (Mode::Fixed, "fixed")];

/// What an absent field reads as.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Absent {
    #[default]
    Error,
    /// The value that these bytes spell as an element.
    Value(Vec<u8>),
    /// A value that cannot be seen.
    Unseen,
    /// It could not be found out.
    Untried,
}

/// A field, an element or a variant.
#[derive(Clone, Debug, Default)]
pub struct Member {
    /// The id, position or class.
    pub(super) key: Option<u16>,
    /// serde does not say which of a member's names are aliases.
    pub(super) names: Vec<String>,
    /// `None` for a unit variant.
    pub(super) ty: Option<Type>,
    pub(super) mode: Mode,
    pub(super) absent: Absent,
    /// Whether the writer may leave it out.
    pub(super) omitted: bool,
    /// Whether it goes through serde, and so is not packed.
    pub(super) unpacked: bool,
    pub(super) unwritten: bool,
    pub(super) unread: bool,
    /// Whether this variant takes unknown ones.
    pub(super) other: bool,
}

/// The word for `value` in one of the tables above.
pub(super) fn word<T: PartialEq>(table: &[(T, &'static str)], value: &T) -> Option<&'static str> {
    table.iter().find(|entry| entry.0 == *value).map(|entry| entry.1)
}

pub(super) fn meaning<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|entry| entry.1 == word).map(|entry| entry.0)
}

impl Member {
    pub(super) fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }

    /// Its type, which for a unit variant is `unit`.
    pub(super) fn ty(&self) -> &Type {
        self.ty.as_ref().unwrap_or(&Type::Scalar(Scalar::Unit))
    }

    pub(super) fn shares_a_name(&self, other: &Member) -> bool {
        self.names.iter().any(|name| other.names.contains(name))
    }

    /// Each flag, with its word.
    pub(super) fn flags(&mut self) -> [(&mut bool, &'static str); 5] {
        [
            (&mut self.omitted, "omitted"),
            (&mut self.unpacked, "unpacked"),
            (&mut self.unwritten, "unwritten"),
            (&mut self.unread, "unread"),
            (&mut self.other, "other"),
        ]
    }
}

impl Def {
    pub(super) fn fixed(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.mode == Mode::Fixed)
    }

    pub(super) fn keyed(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.mode != Mode::Fixed)
    }

    /// The member that is read for `key`.
    pub(super) fn member(&self, key: u16) -> Option<&Member> {
        self.keyed().find(|member| member.key == Some(key) && !member.unread)
    }

    pub(super) fn named(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.names.iter().any(|known| known == name))
    }
}

impl Type {
    /// The types directly inside, apart from those of definitions.
    pub(super) fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Option(inner)
            | Type::List(inner)
            | Type::Set(inner)
            | Type::EnumSet(inner)
            | Type::Array(inner, _) => [&**inner].into(),
            Type::Described(inner, older, stored) => {
                [&**inner].into_iter().chain(older.as_deref().filter(|_| *stored)).collect()
            }
            Type::Map(key, value) => [&**key, value].into(),
            Type::Tuple(elements) => elements.iter().collect(),
            _ => Vec::new(),
        }
    }
}

impl Schema {
    /// The definition that `ty` is, if it is one.
    pub(super) fn def(&self, ty: &Type) -> Option<&Def> {
        if let Type::Def(index) = *ty { Some(&self.defs[index].def) } else { None }
    }

    /// `ty` without the newtypes around it. One that holds itself stays.
    pub(super) fn bare<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        for _ in 0..u8::MAX {
            match self.def(ty) {
                Some(Def { kind: Kind::Newtype, members, .. }) if !members.is_empty() => {
                    ty = members[0].ty()
                }
                _ => break,
            }
        }
        ty
    }

    /// The signs that `ty`, or the type inside its newtypes, checks its values.
    pub(super) fn checks<'a>(&'a self, ty: &'a Type) -> &'a [String] {
        let newtype = |ty| self.def(ty).filter(|def| def.kind == Kind::Newtype);
        core::iter::successors(newtype(ty), |def| newtype(def.members.first()?.ty()))
            .take(u8::MAX.into())
            .last()
            .map_or(&[], |def| &def.signs)
    }

    /// The definitions that `ty` reaches, in the order of first mention. `enters` says whether to
    /// go on into one.
    pub(super) fn reachable(&self, ty: &Type, enters: impl Fn(&Def) -> bool) -> Vec<usize> {
        let (mut waiting, mut seen, mut order) = (alloc::vec![ty], BTreeSet::new(), Vec::new());
        while let Some(ty) = waiting.pop() {
            waiting.extend(ty.parts().into_iter().rev());
            if let Type::Def(index) = *ty
                && enters(&self.defs[index].def)
                && seen.insert(index)
            {
                order.push(index);
                let mut members: Vec<_> = self.defs[index].def.members.iter().collect();
                members.sort_by_key(|member| (member.key, member.name()));
                waiting.extend(members.into_iter().rev().map(Member::ty));
            }
        }
        order
    }
}
