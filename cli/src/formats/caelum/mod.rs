//! Caelum's records. One does not mark its own end, so it is a line of hex, a frame or the
//! whole input.

mod events;
mod frames;
mod quantities;

use std::io::Read;

use caelum_records::{EventBatch, Item, Ohlcv, Options, Part};

use crate::args::{Common, Decode, Encode, Format};
use crate::dump::Dump;
use crate::error::{Result, counted, usage};
use crate::input::{Binary, OnFault, Window};
use crate::output::Output;
use crate::printer::Printer;
use crate::text::Records;
use crate::text::fields::position;

fn options(args: &Common) -> Options {
    Options::new().layout(args.layout).max_number_size(args.limits.max_number_size)
}

fn columns(format: Format) -> &'static [&'static str] {
    match format {
        Format::CaelumOhlcv => &quantities::BAR,
        Format::CaelumItem => &quantities::ITEM,
        _ => &events::COLUMNS,
    }
}

fn whole<R: Read>(input: R, args: &Common) -> Result<Window<R>> {
    let mut window = Window::new(input, args.limits.max_size);
    while window.grow()? {}
    Ok(window)
}

pub(super) fn decode(args: &Decode, input: Binary, printer: &mut Printer) -> Result<()> {
    let (format, options, is_typed) = (args.common.format, options(&args.common), args.shape.typed);
    match &mut printer.parquet {
        Some(parquet) => quantities::declare(format, parquet)?,
        None => printer.header(columns(format))?,
    }
    let mut batches = 0..;
    let mut print = |bytes: &[u8]| match format {
        Format::CaelumOhlcv => quantities::print_bar(
            &Ohlcv::from_bytes_with_options(bytes, options)?,
            is_typed,
            printer,
        ),
        Format::CaelumItem => quantities::print_item(
            &Item::from_bytes_with_options(bytes, options)?,
            is_typed,
            printer,
        ),
        _ => events::print(
            &EventBatch::from_bytes(bytes)?,
            batches.next().unwrap_or_default(),
            printer,
        ),
    };
    match input {
        Binary::Hex(lines) => lines.for_each(OnFault::Stop, |_, bytes| print(bytes)),
        Binary::Stream(input) if args.common.framed => {
            frames::for_each(input, args.common.limits.max_size, |_, bytes| print(bytes))
        }
        Binary::Stream(input) => print(whole(input, &args.common)?.bytes()),
    }
}

/// Takes packed records. If nothing can part them, it holds the one back until no second can come.
struct Sink {
    output: Output,
    is_hex: bool,
    is_framed: bool,
    only: Option<Vec<u8>>,
}

impl Sink {
    fn push(&mut self, record: Vec<u8>) -> Result<()> {
        if self.is_hex {
            return Ok(self.output.message(&record, true)?);
        }
        if self.is_framed {
            return frames::write(&mut self.output, &record);
        }
        match self.only.replace(record) {
            None => Ok(()),
            Some(_) => Err(usage!(
                "a record does not mark its own end, so more than one needs --hex or --framed"
            )),
        }
    }
}

pub(super) fn records(args: &Encode, output: Option<&Output>) -> Result<Records> {
    Records::open(args, output, |name| position(columns(args.common.format), name).is_some())
}

pub(super) fn encode(args: &Encode, output: Output) -> Result<()> {
    let mut sink =
        Sink { output, is_hex: args.common.hex, is_framed: args.common.framed, only: None };
    match args.common.format {
        Format::CaelumEvents => events::encode(args, &mut sink)?,
        _ => quantities::encode(args, &mut sink)?,
    }
    Ok(sink.only.map_or(Ok(()), |record| sink.output.message(&record, false))?)
}

pub(super) fn inspect(args: &Common, input: Binary, dump: &mut Dump) -> Result<()> {
    match input {
        Binary::Hex(lines) => dump.hex_lines(lines, |dump, bytes| show(args, bytes, dump)),
        Binary::Stream(input) if args.framed => {
            frames::for_each(input, args.limits.max_size, |frame, bytes| {
                dump.heading(format_args!("{frame}, {}", counted(bytes.len(), "byte")))?;
                show(args, bytes, dump)
            })
        }
        Binary::Stream(input) => show(args, whole(input, args)?.bytes(), dump),
    }
}

fn show(args: &Common, bytes: &[u8], dump: &mut Dump) -> Result<()> {
    let (mut shown, mut event, mut printed) = (0, None, Ok(()));
    let mut print = |part: &Part<'_>| {
        if let Some(index) = part.event_index().filter(|&index| event.replace(index) != Some(index))
        {
            dump.part(part.offset(), &[], 0, format_args!("event {index}"))?;
        }
        shown = part.offset() as usize + part.bytes().len();
        let meaning = format!("{}: {}", part.name(), part.meaning());
        dump.part(part.offset(), part.bytes(), event.is_some().into(), meaning)
    };
    let report = |part: Part<'_>| {
        if printed.is_ok() {
            printed = print(&part);
        }
    };
    let outcome = match args.format {
        Format::CaelumOhlcv => Ohlcv::inspect(bytes, options(args), report),
        Format::CaelumItem => Item::inspect(bytes, options(args), report),
        _ => EventBatch::inspect(bytes, options(args), report),
    };
    printed?;
    outcome.map_err(|error| {
        let at = error.offset().unwrap_or(shown as u64);
        let from = shown.min(at as usize);
        dump.fault(from as u64, &bytes[from..], at, error.into())
    })
}
