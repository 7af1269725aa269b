//! The formats, each a thin layer over its library.

mod caelum;
mod flexbin;
mod marketstore;
mod resultset;
mod tctise;

use std::io::Write;

use jiff::Timestamp;
use jiff::tz::TimeZone;

pub(crate) use self::flexbin::check;
pub(crate) use self::marketstore::remove;
use crate::args::{Common, Decode, Encode, Format};
use crate::dump::Dump;
use crate::error::{Result, usage};
use crate::input::Binary;
use crate::output::Output;
use crate::parquet::Parquet;
use crate::printer::Printer;

pub(crate) fn decode(args: &Decode, printer: &mut Printer) -> Result<()> {
    let decode = match args.common.format {
        Format::Flexbin => flexbin::decode,
        Format::Resultset => resultset::decode,
        Format::CaelumItem | Format::CaelumOhlcv | Format::CaelumEvents => caelum::decode,
        Format::Tctise => tctise::decode,
        Format::Marketstore => return marketstore::decode(args, printer),
    };
    let output = printer.output.clone();
    if !printer.is_surveying() {
        return decode(args, Binary::open(&args.common, &output)?, printer);
    }
    let open = Binary::reopener(&args.common, &output)?;
    // A fault comes up again, after the rows before it are written.
    drop(decode(args, open()?, printer));
    printer.parquet.as_mut().map_or(Ok(()), Parquet::start)?;
    decode(args, open()?, printer)
}

pub(crate) fn encode(args: &Encode) -> Result<()> {
    if args.explain {
        return Output::with(None, |output| explain(args, output));
    }
    let encode = match args.common.format {
        Format::Flexbin => flexbin::encode,
        Format::Resultset => resultset::encode,
        Format::CaelumItem | Format::CaelumOhlcv | Format::CaelumEvents => caelum::encode,
        Format::Tctise => tctise::encode,
        Format::Marketstore => return marketstore::encode(args),
    };
    Output::with(args.shape.output.as_deref(), |output| {
        if output.is_terminal() && !args.common.hex {
            return Err(usage!("binary output is not for a terminal; pass -o FILE or --hex"));
        }
        encode(args, output)
    })
}

fn explain(args: &Encode, mut output: Output) -> Result<()> {
    let open = match args.common.format {
        Format::Flexbin => flexbin::records,
        Format::Resultset => resultset::records,
        Format::CaelumItem | Format::CaelumOhlcv | Format::CaelumEvents => caelum::records,
        Format::Tctise => tctise::records,
        Format::Marketstore => marketstore::records,
    };
    let mut records = open(args, None)?;
    records.look_ahead();
    write!(output, "{}", records.table)?;
    records.check_sample()
}

pub(crate) fn inspect(args: &Common, dump: &mut Dump) -> Result<()> {
    let inspect = match args.format {
        Format::Flexbin => flexbin::inspect,
        Format::Resultset => resultset::inspect,
        Format::CaelumItem | Format::CaelumOhlcv | Format::CaelumEvents => caelum::inspect,
        Format::Tctise => tctise::inspect,
        Format::Marketstore => return marketstore::inspect(args, dump),
    };
    inspect(args, Binary::open(args, &dump.output)?, dump)
}

/// RFC 3339 with the zone's offset, or in UTC where that is zero or not in whole minutes.
fn zoned_text(time: Timestamp, zone: &TimeZone) -> String {
    match zone.to_offset(time) {
        offset if offset.is_zero() || offset.seconds() % 60 != 0 => time.to_string(),
        offset => time.display_with_offset(offset).to_string(),
    }
}
