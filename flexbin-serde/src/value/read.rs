//! Reads a [`Value`], and tells an observer of each part on the way.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Fields, Object, PartKind, Value, described};
use crate::native::Decode;
use crate::wire::code::{self, Code};
use crate::wire::{Reader, wrappers};
use crate::{Error, ErrorKind, Result};

impl<'de> Decode<'de> for Value {
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        let code = if let code::TOP | code::TOP_NAMED = code { code::STRUCT } else { code };
        let mut value = Walk::silent().value(reader, code, Place::TOP)?;
        if reader.names.is_some() {
            described::resolve(&mut value, reader)?;
        }
        Ok(value)
    }
}

impl<'de> Decode<'de> for Object {
    fn decode(reader: &mut Reader<'de>, code: Code) -> Result<Self> {
        if reader.names.is_none() {
            return Walk::silent().object(reader, code, Place::TOP);
        }
        match Value::decode(reader, code)? {
            Value::Object(object) => Ok(object),
            _ => Err(Error::new(ErrorKind::TypeMismatch, "expected an object")),
        }
    }
}

/// Where a value's header starts, and what it is in its container.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) start: u64,
    pub(crate) depth: usize,
    pub(crate) id: Option<u8>,
}

impl Place {
    pub(crate) const TOP: Place = Place { start: 0, depth: 0, id: None };

    pub(crate) fn inside(self, reader: &Reader<'_>, id: Option<u8>) -> Place {
        Place { start: reader.offset(), depth: self.depth + 1, id }
    }
}

/// It is told where a part starts and ends, its code and what it holds.
type Observer<'a> = &'a mut dyn FnMut(Place, u64, Code, PartKind<'_>);

pub(crate) struct Walk<'a> {
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) opens_objects: bool,
}

impl Walk<'_> {
    fn silent() -> Self {
        Walk { observer: None, opens_objects: true }
    }

    fn report(&mut self, place: Place, end: u64, code: Code, kind: PartKind<'_>) {
        if let Some(observer) = &mut self.observer {
            observer(place, end, code, kind);
        }
    }

    pub(crate) fn value(
        &mut self,
        reader: &mut Reader<'_>,
        code: Code,
        place: Place,
    ) -> Result<Value> {
        match code {
            code::ARRAY | code::SHORT_ARRAY => match place.id {
                Some(id) if wrappers::holds_parts(code, id) => self.array(reader, code, place),
                _ => reader.nested(|reader| self.array(reader, code, place)),
            },
            code::STRUCT => {
                self.report(place, reader.offset(), code, PartKind::Struct);
                reader.nested(|reader| self.fields(reader, place)).map(Value::Struct)
            }
            code::OBJECT if !self.opens_objects => {
                let (class, body) = reader.object_frame(code)?;
                reader.spend(body.len())?;
                Ok(Value::OpaqueObject { class, body: body[..body.len() - 1].into() })
            }
            code::OBJECT => self.object(reader, code, place).map(Value::Object),
            _ => {
                let value = scalar(reader, code)?;
                self.report(place, reader.offset(), code, PartKind::Scalar(&value));
                Ok(value)
            }
        }
    }

    /// The count is not checked against the input first, so that a cut array shows what it has.
    fn array(&mut self, reader: &mut Reader<'_>, code: Code, place: Place) -> Result<Value> {
        let count = reader.len(code, code::ARRAY, "an array")?;
        self.report(place, reader.offset(), code, PartKind::Array(count));
        let at_hand = count.min(reader.rest().len());
        let mut items = Vec::with_capacity(reader.reservation(at_hand, size_of::<Value>()));
        for index in 0..count {
            reader.spend(size_of::<Value>())?;
            let place = place.inside(reader, None);
            let code = reader.code()?;
            items.push(self.value(reader, code, place).map_err(|error| error.in_element(index))?);
        }
        Ok(Value::Array { items, long: code == code::ARRAY && count <= u8::MAX.into() })
    }

    /// The size is checked last, so that a damaged object shows what it has.
    fn object(&mut self, reader: &mut Reader<'_>, code: Code, place: Place) -> Result<Object> {
        let start = reader.offset();
        let (size, class) = reader.object_header(code)?;
        self.report(place, reader.offset(), code::OBJECT, PartKind::Object { size, class });
        let fields = reader.nested(|reader| self.fields(reader, place))?;
        reader.check_object_size(start, size)?;
        Ok(Object { class, fields })
    }

    fn fields(&mut self, reader: &mut Reader<'_>, place: Place) -> Result<Fields> {
        let mut fields: Vec<(u8, Value)> = Vec::new();
        while let Some((code, id)) = reader.peek_field()? {
            if fields.last().is_some_and(|&(last, _)| id <= last) {
                return Err(reader.out_of_order(id));
            }
            let place = place.inside(reader, Some(id));
            reader.advance(2);
            reader.spend(size_of::<(u8, Value)>())?;
            let value =
                self.value(reader, code, place).map_err(|error| error.in_unnamed_field(id))?;
            fields.push((id, value));
        }
        let end = Place { start: reader.offset(), id: None, ..place };
        reader.expect_end()?;
        self.report(end, reader.offset(), code::END.into(), PartKind::End);
        Ok(Fields(fields))
    }
}

fn scalar(reader: &mut Reader<'_>, code: Code) -> Result<Value> {
    let start = reader.offset();
    // A length that needs four bytes anyway is not marked, so equal bytes mean equal values.
    let long =
        |reader: &Reader<'_>| code & 1 == 0 && reader.offset() - start <= 4 + u64::from(u8::MAX);
    let width = (code / 2) as u8;
    Ok(match code {
        code::ZERO | code::ONE => Value::Bool(code == code::ONE),
        ..=code::INT64 if code & 1 == 0 => Value::Unsigned { value: reader.integer(code)?, width },
        ..=code::INT64 => Value::Signed { value: reader.integer(code)?, width },
        code::FLOAT => Value::Float(reader.float(code)?),
        code::DOUBLE => Value::Double(reader.double(code)?),
        code::CURRENCY => Value::Currency(Decode::decode(reader, code)?),
        code::DATE => Value::Date(Decode::decode(reader, code)?),
        code::TIME => Value::Time(Decode::decode(reader, code)?),
        code::DATETIME => Value::DateTime(Decode::decode(reader, code)?),
        code::STRING | code::SHORT_STRING => {
            Value::String { text: reader.kept_string(code)?.into(), long: long(reader) }
        }
        code::BYTES | code::SHORT_BYTES => {
            Value::Bytes { bytes: reader.kept_bytes(code)?.into(), long: long(reader) }
        }
        code::ENUM_SET => {
            let count = reader.code()?;
            reader.spend(usize::from(count) * size_of::<String>())?;
            let names = (0..count).map(|_| String::decode(reader, code::SHORT_STRING));
            Value::EnumSet(names.collect::<Result<_>>()?)
        }
        code::NULL.. => Value::EnumSet(vec![String::new(); usize::from(code - code::NULL)]),
        _ => return Err(reader.bad_code(code)),
    })
}
