//! Messages and fields in the described form, which carry their own names.

use flexbin_serde::{Fields, Options, Part, PartKind, Value};

use super::{CLASS, Fault, named, options, plain, walk};
use crate::args::Common;
use crate::datum::Datum;

/// The one name of the enumset that the named and the described form begin with.
const MARK: &str = "\0named";

/// Whether the mark is followed by a table of names and the value.
pub(super) fn is_described(value: &Value) -> bool {
    let Value::Struct(fields) = value else { return false };
    is_mark(fields.get(0))
        && matches!(fields.get(1), Some(Value::Array { .. }))
        && fields.iter().map(|field| field.0).eq([0, 1, 255])
}

fn is_mark(value: Option<&Value>) -> bool {
    matches!(value, Some(Value::EnumSet(names)) if *names == [MARK])
}

pub(super) fn is_marked(part: &Part<'_>) -> bool {
    part.id() == Some(0) && matches!(part.kind(), PartKind::Scalar(value) if is_mark(Some(value)))
}

fn has_described(value: &Value) -> bool {
    match (value, value.fields()) {
        (Value::Array { items, .. }, _) => items.iter().any(has_described),
        (_, Some(fields)) => is_described(value) || fields.iter().any(|(_, v)| has_described(v)),
        _ => false,
    }
}

/// The plain view of a message, with names wherever it has a table of them.
pub(super) fn view(message: &Value, args: &Common) -> Result<Datum, Fault> {
    if !has_described(message) {
        return Ok(plain::view(message));
    }
    let bytes = flexbin_serde::to_bytes(message)?;
    let mut marks = Vec::new();
    walk(&bytes, matches!(message, Value::Object(_)), args, |part| {
        marks.extend(is_marked(&part).then_some(part.offset() as usize));
    })?;
    marks.reverse();
    let (options, max_size) = (options(args).described(true), args.limits.max_size);
    Resolver { len: bytes.len(), marks, options, max_size }.view(message)
}

struct Resolver {
    /// The length of the message.
    len: usize,
    /// Where each mark that is yet to come is, the next one last.
    marks: Vec<usize>,
    options: Options,
    max_size: usize,
}

impl Resolver {
    fn view(&mut self, value: &Value) -> Result<Datum, Fault> {
        match value {
            _ if is_described(value) => self.resolve(value),
            Value::Array { items, .. } => {
                items.iter().map(|item| self.view(item)).collect::<Result<_, _>>().map(Datum::List)
            }
            Value::Struct(fields) => self.record(None, fields),
            Value::Object(object) => self.record(Some(object.class), &object.fields),
            _ => Ok(plain::view(value)),
        }
    }

    fn record(&mut self, class: Option<u16>, fields: &Fields) -> Result<Datum, Fault> {
        self.marks.pop_if(|_| is_mark(fields.get(0)));
        let mut entries = Vec::from_iter(class.map(|class| (CLASS.into(), Datum::number(class))));
        for (id, value) in fields.iter() {
            entries.push((id.to_string().into(), self.view(value)?));
        }
        Ok(Datum::Map(entries))
    }

    fn resolve(&mut self, value: &Value) -> Result<Datum, Fault> {
        let (bytes, start) = (flexbin_serde::to_bytes(value)?, self.marks.pop().unwrap_or(0));
        while self.marks.pop_if(|mark| *mark < start + bytes.len()).is_some() {}
        // The size bounds the repeats of long names, so the fields of a message must share it.
        let share = self.max_size as u128 * bytes.len() as u128 / self.len as u128;
        match self.options.max_size(share as usize).from_bytes(&bytes) {
            Ok(value) => Ok(named::view(&value)),
            Err(error) => Err(Fault::from(error).after(start as u64)),
        }
    }
}
