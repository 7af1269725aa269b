//! Numbers, text and the raw data of fixed fields.

use alloc::string::String;
use alloc::vec::Vec;

use super::Guide;
use crate::de::wrong_count;
use crate::error::Segment;
use crate::native::{Decode, Encode, ReadRoute, Utf8};
use crate::schema::model::{BYTE, Kind, Scalar, Type};
use crate::schema::shape::{element_of, fitted, map, null, raw_code, set_len, wide};
use crate::value::Place;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, Slot, Writer};
use crate::{PartKind, Result, Value};

impl<'a> Guide<'a> {
    /// Reads raw data, which is that of one code or a row of such.
    pub(super) fn fixed(
        &mut self,
        reader: &mut Reader<'_>,
        ty: &'a Type,
        place: Place,
    ) -> Result<Value> {
        let ty = self.schema.bare(ty);
        self.make_up(reader.offset())?;
        let def = self.schema.def(ty);
        let (code, value) = match (ty, def.map(|def| def.kind)) {
            (Type::Scalar(Scalar::Unit), _) => {
                self.name = None;
                return Ok(null());
            }
            (Type::Integer(false, 128), _) => (code::BYTES, spelled(u128::decode_fixed(reader)?)?),
            (Type::Integer(true, 128), _) => (code::BYTES, spelled(i128::decode_fixed(reader)?)?),
            (&Type::ByteArray(len), _) => (code::BYTES, reader.take(len)?.to_vec().into()),
            (Type::Tuple(_) | Type::Array(..), _) | (_, Some(Kind::Tuple | Kind::Struct)) => {
                return reader.nested(|reader| self.fixed_row(reader, ty, place));
            }
            _ => {
                let code = raw_code(self.schema, ty)?;
                let ty = if let Type::Scalar(Scalar::Utf8) | Type::Borrowed(Scalar::Utf8) = ty {
                    &Type::Scalar(Scalar::Text)
                } else {
                    ty
                };
                return self.value(reader, ty, code, place).map_err(|error| error.behind_header(0));
            }
        };
        self.part(reader, place, code, PartKind::Scalar(&value));
        Ok(value)
    }

    fn fixed_row(&mut self, reader: &mut Reader<'_>, ty: &'a Type, place: Place) -> Result<Value> {
        let (def, mut items) = (self.schema.def(ty), Vec::new());
        let fields = def.filter(|def| def.kind == Kind::Struct).map(|def| &def.members);
        let len = set_len(ty).or(def.map(|def| def.members.len())).unwrap_or(0);
        self.part(
            reader,
            place,
            if fields.is_some() { code::STRUCT } else { code::ARRAY },
            if fields.is_some() { PartKind::Struct } else { PartKind::Array(len) },
        );
        for index in 0..len {
            self.name = fields.map(|fields| fields[index].name());
            items.extend(self.name.map(Value::from));
            let segment = self.name.map_or(Segment::Index(index), |name| Segment::Key(name.into()));
            let part = element_of(self.schema, ty, index).unwrap_or(&BYTE);
            let value = self.fixed(reader, part, place.inside(reader, None));
            items.push(value.map_err(|error| error.within(segment))?);
        }
        Ok(if fields.is_some() { map(items) } else { items.into() })
    }
}

/// An integer as a message spells it, which beyond 64 bits is a struct.
fn spelled(number: impl Encode) -> Result<Value> {
    let mut writer = Writer::new(Vec::new());
    number.encode(&mut writer, Slot::ELEMENT)?;
    let mut reader = Reader::new(&writer.out, 0, 1);
    reader.code().and_then(|code| Value::decode(&mut reader, code))
}

pub(super) fn scalar(reader: &mut Reader<'_>, ty: &Type, code: Code) -> Result<Value> {
    let scalar = match *ty {
        Type::Integer(false, 128) => return reader.unsigned128(code).and_then(spelled),
        Type::Integer(true, 128) => return reader.signed128(code).and_then(spelled),
        Type::ByteArray(len) => {
            return match reader.kept_bytes(code)? {
                bytes if bytes.len() == len => Ok(bytes.to_vec().into()),
                bytes => Err(wrong_count(len, bytes.len())),
            };
        }
        Type::Integer(signed, bits) => {
            return fitted(reader.signed128(code)?, signed, bits).map(wide);
        }
        Type::Scalar(scalar) | Type::Borrowed(scalar) => scalar,
        _ => Scalar::Bytes,
    };
    Ok(match scalar {
        Scalar::Bool => reader.bool(code)?.into(),
        Scalar::F32 => Value::Float(reader.float(code)?),
        Scalar::F64 => Value::Double(reader.double(code)?),
        Scalar::Char | Scalar::Text => String::decode(reader, code)?.into(),
        Scalar::Utf8 => ReadRoute::<String>::decode(Utf8::<false>, reader, code)?.into(),
        Scalar::Bytes => Vec::from(reader.kept_bytes(code)?).into(),
        Scalar::Currency => Value::Currency(Decode::decode(reader, code)?),
        Scalar::Date => Value::Date(Decode::decode(reader, code)?),
        Scalar::Time => Value::Time(Decode::decode(reader, code)?),
        Scalar::DateTime => Value::DateTime(Decode::decode(reader, code)?),
        Scalar::Unit | Scalar::Value => match reader.null_or(code)? {
            code::NULL => null(),
            code => return Err(reader.mismatch(code, "null")),
        },
    })
}
