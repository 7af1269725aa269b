//! The annotated dump of messages.

use std::io::Read;

use flexbin_serde::schema::Schema;
use flexbin_serde::{Part, PartKind, Value};

use super::{Fault, described, explain, named, options, plain, schema, walk};
use crate::args::Common;
use crate::dump::Dump;
use crate::error::{Result, bad, counted};
use crate::input::{Binary, Window};

/// A longer name is cut, so that a dump stays linear in its input.
const LONGEST_NAME: usize = 64;

pub(crate) fn inspect(args: &Common, input: Binary, dump: &mut Dump) -> Result<()> {
    let schema = schema::of(args)?;
    let inspector = Inspector { args, schema: schema.as_ref() };
    match input {
        Binary::Hex(lines) => dump.hex_lines(lines, |dump, bytes| {
            let mut window = Window::new(bytes, usize::MAX);
            inspector.message(&mut window, dump)?;
            dump.expect_end(&mut window, "message")
        }),
        Binary::Stream(input) => {
            let mut window = Window::new(input, args.limits.max_size);
            while !window.is_at_end()? {
                inspector.message(&mut window, dump)?;
            }
            Ok(())
        }
    }
}

struct Inspector<'a> {
    args: &'a Common,
    schema: Option<&'a Schema>,
}

impl Inspector<'_> {
    fn walk(&self, bytes: &[u8], report: impl FnMut(Part<'_>)) -> Result<usize, Fault> {
        Ok(match self.schema {
            Some(schema) => schema.decode(bytes, options(self.args), report)?.1,
            None => walk(bytes, self.args.object, self.args, report)?,
        })
    }

    /// Finds a reference that no table of names can answer, in a message that is otherwise sound.
    fn check_names(&self, message: &[u8]) -> Result<(), Fault> {
        let options = options(self.args);
        let message = match self.args.object {
            true => Value::Object(options.from_bytes(message)?),
            false => options.from_bytes(message)?,
        };
        described::view(&message, self.args).map(drop)
    }

    fn message(&self, window: &mut Window<impl Read>, dump: &mut Dump) -> Result<()> {
        let is_cut = |bytes: &[u8]| self.walk(bytes, |_| ()).is_err_and(|fault| fault.is_cut());
        let mut grown = Ok(true);
        while matches!(grown, Ok(true)) && is_cut(window.bytes()) {
            grown = window.grow();
        }

        let (bytes, base) = (window.bytes(), window.offset());
        let (mut shown, mut has_mark, mut printed) = (0, false, Ok(()));
        let outcome = self.walk(bytes, |part| {
            has_mark |= described::is_marked(&part);
            if printed.is_ok() {
                shown = part.offset() as usize + part.bytes().len();
                printed =
                    dump.part(base + part.offset(), part.bytes(), part.depth(), meaning(&part));
            }
        });
        printed?;
        let is_sound = outcome.is_ok();
        let outcome = outcome.and_then(|len| match has_mark && self.schema.is_none() {
            true => self.check_names(&bytes[..len]).map(|()| len),
            false => Ok(len),
        });
        let fault = match outcome {
            Ok(len) => {
                window.consume(len);
                return Ok(());
            }
            Err(fault) => fault,
        };
        let within = fault.offset().unwrap_or(shown as u64);
        let (text, at) = (fault.text(), base + within);
        let explained = || explain(bad!("{text}, at byte {at}"), self.args, base == 0 && !is_sound);
        let error = grown.err().unwrap_or_else(explained);
        // A wrong size or reference is found only after the fields have been shown.
        let from = shown.min(within as usize);
        Err(dump.fault(base + from as u64, &bytes[from..], at, error))
    }
}

/// The id and the name, of which a part may have either.
fn label(part: &Part<'_>) -> String {
    let name = part.name().map(|name| match name.char_indices().nth(LONGEST_NAME) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.into(),
    });
    match (part.id(), name) {
        (Some(id), Some(name)) => format!("{id} {name}: "),
        (Some(id), None) => format!("{id}: "),
        (None, Some(name)) => format!("{name}: "),
        (None, None) => String::new(),
    }
}

fn meaning(part: &Part<'_>) -> String {
    let (label, name) = (label(part), part.type_name());
    match part.kind() {
        // The name of codes 0 and 1 says it all, unless a schema has a number or a variant there.
        PartKind::Scalar(Value::Bool(value)) if name.ends_with(&format!("({value})")) => {
            format!("{label}{name}")
        }
        PartKind::Scalar(value) if name.ends_with(')') => {
            format!("{label}packed {}", plain::view(value))
        }
        PartKind::Struct => format!("{label}{name}"),
        PartKind::Scalar(Value::Bytes { bytes, .. }) => {
            format!("{label}{name} of {}", counted(bytes.len(), "byte"))
        }
        PartKind::Scalar(value @ Value::Struct(_)) => {
            format!("{label}integer {}", named::view(value))
        }
        PartKind::Scalar(value) => format!("{label}{name} {}", plain::view(value)),
        PartKind::Array(len) => format!("{label}{name} of {}", counted(len, "element")),
        PartKind::Object { size, class } => {
            format!("{label}{name} of class {class}, {}", counted(size, "byte"))
        }
        _ => "end".into(),
    }
}
