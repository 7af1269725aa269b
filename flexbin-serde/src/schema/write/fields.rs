//! Writes the fields of a struct: by id, by name or as raw data.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::scalars::{bytes, convert, number, spelling, text};
use super::{Guide, items, lasting, not, pairs, unguided, within};
use crate::error::Segment;
use crate::native::Encode;
use crate::schema::build::NULL;
use crate::schema::model::{Absent, BYTE, Def, Keys, Kind, Member, Mode, Scalar, Type};
use crate::schema::read;
use crate::schema::shape::{element_of, fitted, null, raw_code, set_len};
use crate::wire::wrappers::{FIRST_RESERVED, MAP};
use crate::wire::{OBJECT_HEADER, Slot, Style, Writer};
use crate::{Error, ErrorKind, Result, Time, Value};

/// A field that is to be written.
struct Given<'a> {
    /// `None` for one that the schema does not know.
    member: Option<&'a Member>,
    key: Option<u16>,
    name: &'a str,
    value: Cow<'a, Value>,
}

impl Guide<'_> {
    /// The fields that `value` gives, in its order, and then those that have to take their defaults.
    fn given<'v>(self, def: &'v Def, value: &'v Value, is_raw: bool) -> Result<Vec<Given<'v>>> {
        let (mut given, mut seen) = (Vec::new(), BTreeSet::new());
        for (key, value) in pairs(value, "a map of field names")? {
            let name = text(key)?;
            let member = def.named(name);
            let id = name.parse::<u8>().ok().map(u16::from).filter(|&id| {
                let is_taken = def.keyed().any(|field| field.key == Some(id));
                !(is_taken || is_raw || def.denies_unknown || def.keys == Keys::Names)
            });
            let (key, identity) = match (member, id) {
                (Some(member), _) => (member.key, Ok(member.name())),
                (None, Some(id)) => (Some(id), Err(id)),
                (None, None) => {
                    let message = format_args!("the schema has no field {name:?}");
                    return Err(Error::new(ErrorKind::UnknownField, message));
                }
            };
            if !seen.insert(identity) {
                let message = format_args!("the field {name:?} is given twice");
                return Err(Error::new(ErrorKind::Malformed, message));
            }
            given.push(Given { member, key, name, value: Cow::Borrowed(value) });
        }
        for member in def.members.iter().filter(|member| !seen.contains(&Ok(member.name()))) {
            let is_needed = is_raw || member.mode == Mode::Fixed;
            let value = match &member.absent {
                _ if !is_needed && (member.unread || member.unwritten) => continue,
                Absent::Value(bytes) if is_needed || !member.omitted => {
                    read::element(self.schema, member.ty(), bytes).map_err(within(member))?
                }
                Absent::Value(_) | Absent::Unseen if !is_needed => continue,
                _ => return Err(within(member)(Error::missing_required())),
            };
            let (key, name) = (member.key, member.name());
            given.push(Given { member: Some(member), key, name, value: Cow::Owned(value) });
        }
        Ok(given)
    }

    /// Writes the fields of the struct `ty`.
    pub(super) fn fields(self, writer: &mut Writer, ty: &Type, value: &Value) -> Result<()> {
        let &Type::Def(index) = ty else { return Ok(()) };
        let (owner, def) = (&self.schema.defs[index].name, &self.schema.defs[index].def);
        let mut given = self.given(def, value, false)?;
        let is_too_long = def.keys == Keys::Positions && def.members.len() > FIRST_RESERVED.into();
        if def.keys == Keys::Names || is_too_long {
            // The data of a variant is called `Enum.Variant` in a schema, and `Variant` by serde.
            return self.by_name(writer, owner.rsplit('.').next().unwrap_or(owner), &given);
        }
        given.sort_by_cached_key(|field| (field.key, place_of(def, field)));
        given.iter().try_for_each(|field| {
            let outcome = match (field.member, field.key.map(u8::try_from)) {
                (Some(member), None) => self.fixed(writer, member.ty(), &field.value),
                (Some(member), Some(Ok(id))) => self.field(writer, def, (id, member), &field.value),
                (None, Some(Ok(id))) => unguided(writer, &field.value, Slot::field(id)),
                _ => Err(not("a struct of at most 256 fields")),
            };
            outcome.map_err(|error| error.within(Segment::Key(field.name.into())))
        })
    }

    /// A schema does not keep the order of such fields, so they stay in the one that they are given in.
    fn by_name(self, writer: &mut Writer, owner: &str, given: &[Given<'_>]) -> Result<()> {
        let mut list = writer.table.is_some().then(|| {
            writer.open_list(
                lasting(owner),
                given.iter().filter(|field| field.member.is_some()).count(),
            )
        });
        if list.is_none() {
            writer.tuple(Slot::field(MAP), 2 * given.len())?;
        }
        for (field, member) in given.iter().filter_map(|field| Some((field, field.member?))) {
            let slot = match &mut list {
                Some(list) => writer.slot_in(list, lasting(field.name)),
                None => writer.string(Slot::ELEMENT, field.name).map(|()| Slot::ELEMENT)?,
            };
            self.value(writer, member.ty(), &field.value, slot).map_err(within(member))?;
        }
        list.map_or(Ok(()), |list| writer.close_list(list))
    }

    fn field(
        self,
        writer: &mut Writer,
        def: &Def,
        (id, field): (u8, &Member),
        value: &Value,
    ) -> Result<()> {
        let style = match field.mode {
            _ if field.unpacked || def.keys != Keys::Ids => Style::Kept,
            Mode::Simplified => Style::Simplified,
            _ => Style::Packed,
        };
        let start = writer.len();
        self.value(writer, field.ty(), value, Slot::field(id).styled(style))?;
        if def.keys == Keys::Ids && self.is_left_out(field, value, &writer.out[start..]) {
            writer.out.truncate(start);
        }
        Ok(())
    }

    /// Whether the type would leave out the field that has been `written`, with its header.
    fn is_left_out(self, field: &Member, value: &Value, written: &[u8]) -> bool {
        let (true, Absent::Value(absent), [code, _, data @ ..]) =
            (field.omitted || field.unwritten, &field.absent, written)
        else {
            return false;
        };
        if *absent == NULL {
            return *value == null() || matches!((*code, data), (code, [0]) if code == NULL[0]);
        }
        // An optional struct of FlexBin's derive is left out only if it has nothing to write.
        if let Some(def) = self.schema.def(self.schema.bare(field.ty()))
            && (def.kind, def.keys, field.mode) == (Kind::Struct, Keys::Ids, Mode::Optional)
            && !field.unpacked
            && data.len() > 1 + def.class.map_or(0, |_| OBJECT_HEADER)
        {
            return false;
        }
        let spell =
            |bytes: &[u8]| spelling(&read::element(self.schema, field.ty(), bytes).ok()?).ok();
        spell(&[&[*code], data].concat()).is_some_and(|value| Some(value) == spell(absent))
    }

    /// Raw data is that of one code, or a row of such.
    fn fixed(self, writer: &mut Writer, ty: &Type, value: &Value) -> Result<()> {
        let (this, ty) = (self.deeper()?, self.schema.bare(ty));
        match (ty, self.schema.def(ty).map(|def| (def.kind, def))) {
            (Type::Scalar(Scalar::Unit), _) => Ok(()),
            (Type::Integer(false, 128), _) => {
                number::<u128>(value, "an integer")?.encode_fixed(writer)
            }
            (&Type::Integer(signed, bits), _) => {
                let number = fitted(number(value, "an integer")?, signed, bits)?;
                writer.out.extend_from_slice(&number.to_le_bytes()[..usize::from(bits / 8)]);
                Ok(())
            }
            (Type::Scalar(Scalar::Bool), _) => {
                convert::<bool>(value, "a bool")?.encode_fixed(writer)
            }
            (Type::Scalar(Scalar::Time), _) => {
                convert::<Time>(value, "a time")?.encode_fixed(writer)
            }
            (Type::Scalar(Scalar::Utf8) | Type::Borrowed(Scalar::Utf8), _) => {
                text(value)?.encode_fixed(writer)
            }
            (Type::ByteArray(_), _) => this.fixed(
                writer,
                &Type::Array(BYTE.into(), set_len(ty).unwrap_or(0)),
                &bytes(value)?.into(),
            ),
            (_, Some((Kind::Enum, def))) => {
                u8::try_from(self.chosen(def, value)?.0.key.unwrap_or(u16::MAX))
                    .map_err(|_| not("an id of one byte"))?
                    .encode_fixed(writer)
            }
            (_, Some((Kind::Struct, def))) => {
                let mut given = self.given(def, value, true)?;
                given.sort_by_cached_key(|field| place_of(def, field));
                given.iter().filter_map(|field| Some((field.member?, &field.value))).try_for_each(
                    |(field, value)| this.fixed(writer, field.ty(), value).map_err(within(field)),
                )
            }
            (Type::Tuple(_) | Type::Array(..), _) | (_, Some((Kind::Tuple, _))) => {
                let items =
                    items(value, set_len(ty).or(self.schema.def(ty).map(|def| def.members.len())))?;
                items.iter().enumerate().try_for_each(|(index, item)| {
                    this.fixed(writer, element_of(self.schema, ty, index).unwrap_or(&BYTE), item)
                        .map_err(|error| error.in_element(index))
                })
            }
            _ => {
                let (start, _) = (writer.len(), raw_code(self.schema, ty)?);
                this.value(writer, ty, value, Slot::ELEMENT.styled(Style::Simplified))?;
                writer.out.remove(start);
                Ok(())
            }
        }
    }
}

/// Where a field is declared, which is the order of raw data.
fn place_of(def: &Def, field: &Given<'_>) -> Option<usize> {
    def.members.iter().position(|member| field.member.is_some_and(|own| core::ptr::eq(own, member)))
}
