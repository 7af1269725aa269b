//! The annotated dump of messages.

use std::io::Read;

use flexbin_serde::{ErrorKind, Part, PartKind, Value};

use super::{explain, plain, walk};
use crate::args::Common;
use crate::dump::Dump;
use crate::error::{Error, Result, bad, counted};
use crate::input::{Binary, Window};

pub(crate) fn inspect(args: &Common, input: Binary, dump: &mut Dump) -> Result<()> {
    match input {
        Binary::Hex(lines) => dump.hex_lines(lines, |dump, bytes| {
            let mut window = Window::new(bytes, usize::MAX);
            message(args, &mut window, dump)?;
            dump.expect_end(&mut window, "message")
        }),
        Binary::Stream(input) => {
            let mut window = Window::new(input, args.limits.max_size);
            while !window.is_at_end()? {
                message(args, &mut window, dump)?;
            }
            Ok(())
        }
    }
}

fn message(args: &Common, window: &mut Window<impl Read>, dump: &mut Dump) -> Result<()> {
    let is_cut = |bytes: &[u8]| {
        let outcome = walk(bytes, args.object, args, |_| ());
        outcome.is_err_and(|error| error.kind() == ErrorKind::UnexpectedEnd)
    };
    let mut grown = Ok(true);
    while matches!(grown, Ok(true)) && is_cut(window.bytes()) {
        grown = window.grow();
    }

    let (bytes, base) = (window.bytes(), window.offset());
    let (mut shown, mut printed) = (0, Ok(()));
    let outcome = walk(bytes, args.object, args, |part| {
        if printed.is_ok() {
            shown = part.offset() as usize + part.bytes().len();
            printed = dump.part(base + part.offset(), part.bytes(), part.depth(), meaning(&part));
        }
    });
    printed?;
    let error = match outcome {
        Ok(len) => {
            window.consume(len);
            return Ok(());
        }
        Err(error) => error,
    };
    // The library counts from the start of the window.
    let within = error.offset().unwrap_or(shown as u64);
    let (text, at) = (Error::from(error).to_string(), base + within);
    let text = text.trim_end_matches(&format!(", at byte {within}"));
    let error =
        grown.err().unwrap_or_else(|| explain(bad!("{text}, at byte {at}"), args, base == 0));
    // A wrong size is found only after the object's fields have been shown.
    let from = shown.min(within as usize);
    Err(dump.fault(base + from as u64, &bytes[from..], at, error))
}

fn meaning(part: &Part<'_>) -> String {
    let (id, name) = (part.id().map(|id| format!("{id}: ")).unwrap_or_default(), part.type_name());
    match part.kind() {
        PartKind::Scalar(Value::Bool(_)) | PartKind::Struct => format!("{id}{name}"),
        PartKind::Scalar(Value::Bytes { bytes, .. }) => {
            format!("{id}{name} of {}", counted(bytes.len(), "byte"))
        }
        PartKind::Scalar(value) => format!("{id}{name} {}", plain::view(value)),
        PartKind::Array(len) => format!("{id}{name} of {}", counted(len, "element")),
        PartKind::Object { size, class } => {
            format!("{id}{name} of class {class}, {}", counted(size, "byte"))
        }
        _ => "end".into(),
    }
}
