//! The table of blocks.

use std::io::Read;

use jiff::tz::TimeZone;
use tctise::{Block, Header, PackedBlock, Reader};

use super::{options, time_text};
use crate::args::Common;
use crate::datum::Datum;
use crate::dump::Dump;
use crate::error::{Error, Faults, Result, counted};
use crate::input::Binary;

pub(crate) fn inspect(args: &Common, input: Binary, dump: &mut Dump) -> Result<()> {
    match input {
        Binary::Hex(lines) => dump.hex_lines(lines, |dump, bytes| table(args, bytes, dump)),
        Binary::Stream(input) => table(args, input, dump),
    }
}

fn table(args: &Common, input: impl Read, dump: &mut Dump) -> Result<()> {
    let details = data_columns([
        "station", "channel", "network", "start", "sampling", "type", "values", "packing", "hash",
        "ids",
    ]);
    dump.heading(line(["block", "offset", "bytes", "kind", &details]))?;
    let zone = args.zone();
    let (mut faults, mut whole, mut damaged, mut values) = (Faults::default(), 0_u64, 0_u64, 0);
    for packed in Reader::with_options(input, options(args)).packed() {
        let block = match packed {
            Ok(packed) => {
                let block = packed.unpack();
                dump.line(row(&packed, block.as_ref().ok(), &zone))?;
                block
            }
            Err(error) => Err(error),
        };
        match block {
            Ok(block) => {
                whole += 1;
                values +=
                    if let Block::Data(data) = block { data.values().len() as u64 } else { 0 };
            }
            Err(error) if error.io_error().is_some() => return Err(error.into()),
            Err(error) => {
                let place = [error.block_number(), error.offset()];
                let [number, offset] =
                    place.map(|at| at.map(|at| at.to_string()).unwrap_or_default());
                let error = Error::from(error);
                dump.alarm(line([&number, &offset, "", "^^", &error.to_string()]))?;
                faults.add(error);
                damaged += 1;
            }
        }
    }
    dump.line(format_args!(
        "{} with {}, {damaged} damaged",
        counted(whole, "whole block"),
        counted(values, "value")
    ))?;
    faults.finish()
}

fn line([number, offset, len, kind, details]: [&str; 5]) -> String {
    format!("{number:>5} {offset:>10} {len:>8}  {kind:4}  {details}")
}

fn data_columns(cells: [&str; 10]) -> String {
    let [station, channel, network, start, sampling, kind, count, packing, hash, ids] = cells;
    format!(
        "{station:7} {channel:7} {network:7} {start:27} {sampling:>10} \
         {kind:5} {count:>7} {packing:7} {hash:6} {ids}"
    )
}

fn row(packed: &PackedBlock, block: Option<&Block>, zone: &TimeZone) -> String {
    let (kind, details) = match (packed.header(), block) {
        (Header::Data(header), _) => {
            let series = header.series();
            let cells = [
                series.station(),
                series.channel(),
                series.network(),
                &time_text(header.start(), zone),
                &series.sampling().to_string(),
                &series.value_type().to_string(),
                &header.count().to_string(),
                &series.compression().to_string(),
                header.hash_id(),
                &format!("{}/{}", header.global_id(), header.channel_id()),
            ];
            ("DATA", data_columns(cells))
        }
        (_, Some(Block::Text(text))) => ("CUST", format!("text {}", Datum::text(text))),
        (Header::Custom(header), _) => ("CUST", format!("extension {:?}", header.id())),
        _ => ("", String::new()),
    };
    let numbers = [packed.number(), packed.offset(), packed.as_bytes().len() as u64];
    let [number, offset, len] = numbers.map(|number| number.to_string());
    line([&number, &offset, &len, kind, &details])
}
