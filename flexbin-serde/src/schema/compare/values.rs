//! Compares two types, as far as their members.

use alloc::vec::Vec;

use super::{Comparison, Site};
use crate::schema::model::{Absent, BYTE, Def, Keys, Kind, Scalar, Type};
use crate::schema::{Schema, Verdict};
use Verdict::{MayFail, MayMisread, Safe, Unknown};

/// The families of type codes, as bits. A reader refuses a value of a family that it does not take.
const NUMBER: u8 = 1;
const TEXT: u8 = 2;
const RUN: u8 = 4;
const RECORD: u8 = 8;
const NULL: u8 = 16;

/// The families that a type is written in, and those that it is read from.
fn families(schema: &Schema, ty: &Type) -> (u8, u8) {
    match ty {
        Type::Scalar(Scalar::Unit) => (NULL, NULL),
        Type::Scalar(Scalar::Currency | Scalar::Time) => (NUMBER | TEXT, NUMBER),
        Type::Scalar(Scalar::Date | Scalar::DateTime) => (TEXT, 0),
        Type::Scalar(Scalar::Bool | Scalar::F32 | Scalar::F64) | Type::Integer(..) => {
            (NUMBER, NUMBER)
        }
        Type::Scalar(Scalar::Char | Scalar::Text) | Type::Borrowed(Scalar::Text) => (TEXT, TEXT),
        Type::Scalar(Scalar::Utf8 | Scalar::Bytes) | Type::Borrowed(_) => (RUN, RUN | TEXT),
        Type::EnumSet(_) => (RUN | NULL, RUN | NULL),
        Type::List(_) | Type::Set(_) | Type::Tuple(_) | Type::Array(..) | Type::ByteArray(_) => {
            (RUN, RUN)
        }
        Type::Map(..) => (RECORD, RECORD),
        _ => match schema.def(ty).map(|def| (def.kind, def.keys)) {
            Some((Kind::Enum, Keys::Names)) => (TEXT | RECORD, TEXT | RECORD),
            Some((Kind::Enum, Keys::Ids)) => (NUMBER | RECORD, NUMBER | RECORD),
            Some((Kind::Enum, Keys::Positions)) => (RECORD, NUMBER | TEXT | RECORD),
            Some((Kind::Enum | Kind::Struct, _)) => (RECORD, RECORD),
            Some((Kind::Tuple, _)) => (RUN, RUN),
            _ => (u8::MAX, u8::MAX),
        },
    }
}

/// Whether every `old` number is exactly a `new` one, or `None` if either is no number.
fn widens(old: &Type, new: &Type) -> Option<bool> {
    use Scalar::{Currency, F32, F64};

    // The bits of magnitude that it holds exactly, and whether it has a sign.
    let whole = |ty: &Type| match *ty {
        Type::Integer(signed, bits) => Some((bits - u8::from(signed), signed)),
        Type::Scalar(F32) => Some((24, true)),
        Type::Scalar(F64) => Some((53, true)),
        Type::Scalar(Currency) => Some((49, true)),
        _ => None,
    };
    let ((bits, signed), (room, takes_sign)) = whole(old).zip(whole(new))?;
    Some(match old {
        Type::Integer(..) => bits <= room && (takes_sign || !signed),
        _ => old == new || (old, new) == (&Type::Scalar(F32), &Type::Scalar(F64)),
    })
}

/// The elements of a type that is spelled as a run of them.
struct Run<'a> {
    /// The type of each, of which the last goes on.
    types: Vec<&'a Type>,
    len: Option<usize>,
    /// For a tuple struct, which skips any more: how many it needs.
    needed: Option<usize>,
}

impl<'a> Run<'a> {
    fn of(schema: &'a Schema, ty: &'a Type) -> Option<Self> {
        let (types, len, needed) = match (ty, schema.def(ty)) {
            (Type::Scalar(Scalar::Bytes) | Type::Borrowed(Scalar::Bytes), _) => {
                ([&BYTE].into(), None, None)
            }
            (Type::ByteArray(len), _) => ([&BYTE].into(), Some(*len), None),
            (Type::List(_) | Type::Set(_), _) => (ty.parts(), None, None),
            (Type::Array(_, len), _) => (ty.parts(), Some(*len), None),
            (Type::Tuple(elements), _) => (ty.parts(), Some(elements.len()), None),
            (_, Some(Def { kind: Kind::Tuple, members, .. })) => {
                let needed = members
                    .iter()
                    .rposition(|member| member.absent == Absent::Error)
                    .map_or(0, |last| last + 1);
                (
                    members.iter().map(|member| member.ty()).collect(),
                    Some(members.len()),
                    Some(needed),
                )
            }
            _ => return None,
        };
        Some(Run { types, len, needed })
    }

    fn at(&self, index: usize) -> Option<&'a Type> {
        self.types
            .get(index)
            .or(self.types.last())
            .copied()
            .filter(|_| self.len.is_none_or(|len| index < len))
    }
}

impl<'a> Comparison<'a> {
    /// Compares two types that are not newtypes.
    pub(super) fn values(&mut self, old: &'a Type, new: &'a Type, site: &Site) {
        let defs = (self.old.def(old), self.new.def(new));
        let is_opaque = |def: Option<&Def>| {
            def.is_some_and(|def| matches!(def.kind, Kind::Opaque | Kind::Newtype))
        };
        let by_name = Site { by_name: true, is_top: false, ..site.clone() };
        match (old, new) {
            (Type::Described(old, older, stored), Type::Described(new, fallback, _)) => {
                self.types(old, new, by_name);
                if let Some(older) = older.as_ref().filter(|_| *stored) {
                    self.undescribed(older, fallback.as_deref(), site);
                }
            }
            (_, Type::Described(_, fallback, _)) => {
                self.undescribed(old, fallback.as_deref(), site)
            }
            (Type::Described(..), _) => {
                let verdict = if self.takes_any_record(new) { MayMisread } else { MayFail };
                self.find(
                    site,
                    verdict,
                    "the field is stored with names, and read without",
                    "keep `described` on it",
                );
            }
            (Type::Option(old), Type::Option(new)) => self.types(old, new, site.inside("")),
            (_, Type::Option(inner)) if !is_opaque(defs.0) => {
                self.now_an_option(old, inner, new, site)
            }
            (Type::Scalar(Scalar::Value), Type::Scalar(Scalar::Value)) => {}
            _ if is_opaque(defs.0)
                || is_opaque(defs.1)
                || [old, new].contains(&&Type::Scalar(Scalar::Value)) =>
            {
                self.opaque(old, new, site)
            }
            (Type::Option(inner), _) => {
                let takes_null = families(self.new, new).1 & NULL != 0
                    || site.is_top && self.takes_any_record(new);
                let (verdict, effect) = if takes_null {
                    (MayMisread, "`None` becomes a value")
                } else {
                    (MayFail, "`None` is an error")
                };
                self.retyped((old, new), site, verdict, effect);
                self.types(inner, new, site.inside(""));
            }
            (Type::Map(old_key, old), Type::Map(new_key, new)) => {
                self.types(old_key, new_key, site.inside("[key]"));
                self.types(old, new, site.inside("[]"));
            }
            (Type::EnumSet(old), Type::EnumSet(new)) => self.types(old, new, by_name.inside("[]")),
            _ => match (Run::of(self.old, old), Run::of(self.new, new), defs) {
                (Some(from), Some(to), _) => self.runs((old, new), &from, &to, site),
                (.., (Some(from), Some(to))) if self.members(from, to, site) => {
                    if (from.hand_written || to.hand_written) && !self.are_alike(old, new) {
                        self.retyped(
                            (old, new),
                            site,
                            Unknown,
                            "fields that its own code leaves out may shift",
                        );
                    }
                }
                _ => self.scalars(old, new, site),
            },
        }
    }

    /// Compares data that was stored without names with what reads it in a `described` field.
    fn undescribed(&mut self, old: &'a Type, fallback: Option<&'a Type>, site: &Site) {
        match fallback {
            Some(new) => self.types(old, new, site.clone()),
            None => self.find(
                site,
                Unknown,
                "the schema does not say how data without names is read",
                "compare with the type itself",
            ),
        }
    }

    fn now_an_option(&mut self, old: &'a Type, inner: &'a Type, new: &'a Type, site: &Site) {
        if families(self.old, old).0 & NULL != 0 {
            self.retyped((old, new), site, MayMisread, "an empty value becomes `None`");
        } else if site.is_top && families(self.old, old).0 & RECORD != 0 {
            let verdict =
                if self.passes_for_anything(self.old, old) { MayMisread } else { MayFail };
            self.retyped(
                (old, new),
                site,
                verdict,
                "a whole message lacks the wrapper that an option has",
            );
        }
        self.types(old, inner, site.inside(""));
    }

    fn opaque(&mut self, old: &Type, new: &Type, site: &Site) {
        let content = |schema: &'a Schema, ty| {
            schema.def(ty).filter(|def| def.kind == Kind::Opaque && !def.members.is_empty())
        };
        if let (Some(old), Some(new)) = (content(self.old, old), content(self.new, new)) {
            self.variants(old, new, site);
        } else if self.are_alike(old, new) {
            let remedy = "a change to it may go unnoticed, unless it gets FlexBin's derive and ids";
            self.find(
                site,
                Safe,
                "this cannot be seen into, and shows no sign of a change",
                remedy,
            );
        } else {
            self.retyped(
                (old, new),
                site,
                Unknown,
                "what happens depends on code that cannot be seen into",
            );
        }
    }

    fn runs(&mut self, types: (&Type, &Type), old: &Run<'a>, new: &Run<'a>, site: &Site) {
        let is_bytes = |ty| {
            matches!(ty, &Type::Scalar(Scalar::Bytes) | &Type::Borrowed(_) | &Type::ByteArray(_))
        };
        let (verdict, effect) = match (old.len, new.len, new.needed) {
            _ if matches!(types.1, Type::Set(_)) && !matches!(types.0, Type::Set(_)) => {
                (MayMisread, "repeats are lost")
            }
            (None, _, Some(_)) => (MayMisread, "the end of a longer one is lost"),
            (_, Some(_), _) if is_bytes(types.0) && !is_bytes(types.1) && new.types != [&BYTE] => {
                (MayFail, "bytes may be refused")
            }
            (_, _, Some(_)) if is_bytes(types.0) => (MayFail, "bytes may be refused"),
            _ if matches!(types.1, Type::Borrowed(_)) && !is_bytes(types.0) => {
                (MayFail, "elements cannot be borrowed as bytes")
            }
            (Some(len), _, Some(needed)) if old.needed.unwrap_or(len) >= needed => (Safe, ""),
            (_, None, _) => (Safe, ""),
            (len, wanted, None)
                if len == wanted && old.needed.is_none_or(|needed| Some(needed) == len) =>
            {
                (Safe, "")
            }
            _ => (MayFail, "a value of another length is an error"),
        };
        if verdict != Safe {
            self.retyped(types, site, verdict, effect);
        }
        let retired = self.old.def(types.0).into_iter().flat_map(|def| &def.retired);
        if new.needed.is_some() && retired.into_iter().any(|&key| new.at(key.into()).is_some()) {
            self.find(
                site,
                MayMisread,
                "an element is added where one was once removed",
                "give the fields ids",
            );
        }
        let count = old.types.len().max(new.types.len());
        for index in 0..count {
            let site = if count == 1 {
                site.inside("[]")
            } else {
                site.member(&alloc::format!("{index}"))
            };
            match (old.at(index), new.at(index)) {
                (Some(old), Some(new)) => self.types(old, new, site),
                (Some(old), None) if new.needed.is_some() => self.skips(old, &site),
                _ => {}
            }
        }
    }

    fn scalars(&mut self, old: &Type, new: &Type, site: &Site) {
        use Scalar::{Char, Text, Utf8};

        let text = |ty: &Type| match *ty {
            Type::Scalar(kind @ (Char | Text | Utf8)) | Type::Borrowed(kind @ (Text | Utf8)) => {
                Some(kind)
            }
            _ => None,
        };
        let (verdict, effect) = match (widens(old, new), text(old).zip(text(new))) {
            (Some(true), _) => return,
            (Some(false), _) => (MayFail, "a value that does not fit exactly is an error"),
            (_, Some((Utf8, Char | Text))) => (MayFail, "text that is stored as bytes is an error"),
            (_, Some((Text, Char))) => (MayFail, "text of another length than one is an error"),
            (_, Some((Char | Text, _))) if matches!(new, Type::Borrowed(_)) && old != new => {
                (MayFail, "text that is not ASCII is an error")
            }
            (_, Some(_)) => return,
            _ if old == new && !matches!(old, Type::Def(_)) => return,
            _ if self.may_pass_for(old, new, site) => {
                (MayMisread, "a value may be taken for one of the other type")
            }
            _ => (MayFail, "every value is an error"),
        };
        self.retyped((old, new), site, verdict, effect);
    }

    /// Whether the reader of `new` may take the code of an `old`, which is of another kind.
    pub(super) fn may_pass_for(&self, old: &Type, new: &Type, site: &Site) -> bool {
        let (written, read) = (families(self.old, old).0, families(self.new, new).1);
        // The widest integers are spelled as structs, and a whole message has no code at all.
        let wide = |ty: &Type| if matches!(ty, Type::Integer(_, 128)) { RECORD } else { 0 };
        (written | wide(old)) & read != 0
            || written & RECORD & wide(new) != 0
            || site.is_top
                && (self.passes_for_anything(self.old, old)
                    || self.passes_for_anything(self.new, new))
    }

    /// Whether, as a whole message, a type may start with any bytes or with a wrapper's id.
    fn passes_for_anything(&self, schema: &Schema, ty: &Type) -> bool {
        schema.def(ty).is_some_and(|def| {
            def.class.is_some()
                || def.keys == Keys::Classes
                || def.fixed().next().is_some()
                || def.kind == Kind::Struct && def.member(255).is_some()
        })
    }

    /// Whether a reader might take a struct whose fields it does not know.
    fn takes_any_record(&self, new: &Type) -> bool {
        let inner = if let Type::Option(inner) = new { self.new.bare(inner) } else { new };
        families(self.new, inner).1 & RECORD != 0
    }

    /// Whether a reader might take the data of a unit variant, which is a zero, or by name a null.
    pub(super) fn takes_no_data(&self, new: &Type, site: &Site) -> bool {
        let mut ty = self.new.bare(new);
        for _ in 0..u8::MAX {
            let Type::Option(inner) = ty else { break };
            ty = if site.by_name { return true } else { self.new.bare(inner) };
        }
        families(self.new, ty).1 & if site.by_name { NULL } else { NUMBER } != 0
    }
}
