//! Writes a [`Value`] with the codes that it holds.

use super::{Fields, Object, Value, described, signed_width, unsigned_width};
use crate::Result;
use crate::native::Encode;
use crate::wire::{Code, Out, Slot, Style, Top, Writer};

impl Encode for Value {
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        let (writer, slot) = (O::growing(writer), slot.styled(Style::Kept));
        let sized = |long: bool| if long { slot.styled(Style::Simplified) } else { slot };
        let mut integer = |bits: u64, width: u8, signed: bool| {
            let width = width.min(8);
            writer.cut(
                slot,
                Code::from(2 * width) + Code::from(signed),
                bits.to_le_bytes(),
                width.into(),
            );
            Ok(())
        };
        match self {
            &Value::Unsigned { value, width } => {
                integer(value, width.max(unsigned_width(value)), false)
            }
            &Value::Signed { value, width } => {
                integer(value as u64, width.max(signed_width(value)), true)
            }
            Value::Bool(value) => value.encode(writer, slot),
            Value::Float(value) => value.encode(writer, slot),
            Value::Double(value) => value.encode(writer, slot.styled(Style::Simplified)),
            Value::Currency(value) => value.encode(writer, slot),
            Value::Date(value) => value.encode(writer, slot),
            Value::Time(value) => value.encode(writer, slot),
            Value::DateTime(value) => value.encode(writer, slot),
            Value::String { text, long } => text.encode(writer, sized(*long)),
            Value::Bytes { bytes, long } => bytes.encode(writer, sized(*long)),
            Value::Array { items, long } => described::shield(writer, slot, |writer, slot| {
                items.encode(writer, if *long { slot.styled(Style::Simplified) } else { slot })
            }),
            Value::EnumSet(names) => writer
                .enum_set(slot, names.iter(), |writer, name| name.encode(writer, Slot::ELEMENT)),
            Value::Struct(fields) => encode_record(fields, None, writer, slot),
            Value::Object(object) => object.encode(writer, slot),
            Value::OpaqueObject { class, body } => {
                described::shield(writer, slot, |writer, slot| {
                    writer.record(slot, Some(*class), |writer| {
                        writer.out.extend_from_slice(body);
                        Ok(())
                    })
                })
            }
        }
    }
}

impl Encode for Object {
    fn encode<O: Out>(&self, writer: &mut Writer<O>, slot: Slot) -> Result<()> {
        encode_record(&self.fields, Some(self.class), O::growing(writer), slot)
    }
}

fn encode_record(
    fields: &Fields,
    class: Option<u16>,
    writer: &mut Writer,
    slot: Slot,
) -> Result<()> {
    described::shield(writer, slot, |writer, slot| {
        writer.record(slot, class, |writer| writer.unknown_fields(fields, (0, 256)))
    })?;
    if slot.is_top() {
        writer.top = Top::Verbatim;
    }
    Ok(())
}
