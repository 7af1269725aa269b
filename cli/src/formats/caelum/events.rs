//! Batches of events: an array a line in JSON, and an event a row in CSV.

use caelum_records::{Event, EventBatch};

use super::{Sink, records};
use crate::args::Encode;
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::printer::Printer;
use crate::text::Notation;
use crate::text::fields::{Field, Picker, exactly};

pub(super) const COLUMNS: [&str; 5] = ["batch", "id", "data", "hex", "deleted"];

pub(super) fn print(batch: &EventBatch<'_>, number: u64, printer: &mut Printer) -> Result<()> {
    use Datum::Null;

    if !printer.is_csv {
        return printer.serde(batch);
    }
    if batch.is_empty() {
        return printer.row(&[Datum::number(number), Null, Null, Null, Null]);
    }
    batch.iter().try_for_each(|event| {
        let (text, hex) = match event.data().map(|data| (str::from_utf8(data), data)) {
            None => (Null, Null),
            Some((Ok(text), _)) => (Datum::text(text), Null),
            Some((Err(_), data)) => (Null, Datum::hex(data)),
        };
        let (id, deleted) = (Datum::number(event.id()), Datum::Bool(event.is_delete()));
        printer.row(&[Datum::number(number), id, text, hex, deleted])
    })
}

pub(super) fn encode(args: &Encode, sink: &mut Sink) -> Result<()> {
    let mut records = records(args, Some(&sink.output))?;
    let (mut picker, is_csv) = (Picker::new(&COLUMNS), records.is_csv());
    // Events that come one by one are gathered for as long as their batch is the same.
    let mut gathered: Option<(Option<u64>, Vec<u8>)> = None;
    records.for_each(|record, notation| {
        if !is_csv && matches!(record.value, Datum::List(_)) {
            gathered.take().map_or(Ok(()), |(_, bytes)| sink.push(bytes))?;
            let events = record.value.each(|item| event(picker.array(item)?, false, notation))?;
            return sink.push(EventBatch::from(events).to_bytes()?);
        }
        let fields = picker.array(&record.value)?;
        let batch = fields[0]
            .value
            .map(|_| fields[0].required(|value| notation.integer(value)))
            .transpose()?;
        // A bad row must not begin a batch.
        let is_empty_batch = is_csv
            && fields[1..]
                .iter()
                .all(|field| field.value.is_none_or(|value| *value == Datum::Null));
        let event = (!is_empty_batch).then(|| event(fields, is_csv, notation)).transpose()?;
        gathered
            .take_if(|(open, _)| *open != batch)
            .map_or(Ok(()), |(_, bytes)| sink.push(bytes))?;
        let (_, bytes) = gathered.get_or_insert((batch, Vec::new()));
        event.map_or(Ok(()), |event| event.append_to_vec(bytes))?;
        match args.common.limits.max_size {
            limit if bytes.len() > limit => {
                Err(bad!("the batch is larger than --max-size, {limit} bytes"))
            }
            _ => Ok(()),
        }
    })?;
    gathered.map_or(Ok(()), |(_, bytes)| sink.push(bytes))
}

fn event(fields: [Field<'_>; 5], is_csv: bool, notation: &Notation) -> Result<Event<'static>> {
    let [_, id, text, hex, deleted] = fields;
    let id = id.required(|value| notation.integer(value))?;
    let spelled = text.optional(|value| match value {
        Datum::Map(_) => exactly(value, ["hex"])?[0].required(Datum::as_bytes),
        _ => Ok(value.as_str()?.into()),
    })?;
    match (spelled, hex.optional(Datum::as_bytes)?, deleted.optional(Datum::as_bool)?) {
        (None, None, Some(true)) => Ok(Event::delete(id)),
        (Some(data), None, None | Some(false)) | (None, Some(data), None | Some(false)) => {
            Ok(Event::new(id, data))
        }
        // An empty cell is too easily made to mean a delete, and a missing key never does.
        (None, None, deleted) => text.required(|_| match is_csv || deleted.is_some() {
            true => Ok(Event::new(id, Vec::new())),
            false => Ok(Event::delete(id)),
        }),
        _ => Err(bad!("an event has only one of data, hex and deleted")),
    }
}
