//! A [`Value`] as a part of a described message. Its ids are its own, and do not refer to the
//! table, so it is written inside an object, which nothing else in that form is.

use alloc::vec::Vec;

use super::{Fields, Object, Value};
use crate::wire::wrappers::{FIRST_RESERVED, MAP, WRAPPED};
use crate::wire::{Reader, Slot, Writer, names};
use crate::{Error, ErrorKind, Result};

/// Runs `write`, in a wrapper if the message is described.
pub(super) fn shield(
    writer: &mut Writer,
    slot: Slot,
    write: impl FnOnce(&mut Writer, Slot) -> Result<()>,
) -> Result<()> {
    let Some(table) = writer.table.take() else { return write(writer, slot) };
    let result = writer.record(slot, Some(0), |writer| write(writer, Slot::field(WRAPPED)));
    writer.table = Some(table);
    result
}

/// Makes a value that was read from a described message stand alone. Whatever refers to the table
/// becomes what the named form would have.
pub(super) fn resolve(value: &mut Value, reader: &mut Reader<'_>) -> Result<()> {
    let fields = match value {
        Value::Array { items, .. } => {
            return items.iter_mut().try_for_each(|item| resolve(item, reader));
        }
        Value::Object(Object { fields, .. }) => {
            *value = fields
                .remove(WRAPPED)
                .ok_or_else(|| malformed("an object that holds no `Value`"))?;
            return Ok(());
        }
        Value::Struct(Fields(fields)) => fields,
        _ => return Ok(()),
    };
    fields.iter_mut().try_for_each(|(_, field)| resolve(field, reader))?;
    let mut name = |number: usize| {
        let name = reader.name(number)?.as_str();
        let (len, name) = (name.len(), Value::from(name));
        reader.spend(size_of::<Value>() + len).map(|()| name)
    };
    let base = match fields.first() {
        Some((FIRST_RESERVED.., _)) => return Ok(()),
        Some(&(names::BASE, Value::Unsigned { value, .. })) => {
            usize::try_from(value).unwrap_or(usize::MAX)
        }
        Some((names::BASE, _)) => return Err(malformed("a reference that is not a number")),
        _ => 0,
    };
    if let [(names::BASE, _)] = fields[..] {
        *value = name(base)?;
        return Ok(());
    }
    let mut entries = Vec::new();
    for (id, field) in fields.drain(..).filter(|field| field.0 != names::BASE) {
        entries.extend([name(base.saturating_add(usize::from(id) - 1))?, field]);
    }
    fields.push((MAP, entries.into()));
    Ok(())
}

fn malformed(what: &str) -> Error {
    Error::new(ErrorKind::Malformed, format_args!("a described message has {what}"))
}
