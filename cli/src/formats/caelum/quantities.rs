//! Bars and items, whose numbers are decimals or, with `--typed`, unscaled integers.

use caelum_records::{Decimal, Item, Ohlcv, Options};

use super::{Sink, columns, options, records};
use crate::args::{Encode, Format};
use crate::datum::Datum;
use crate::error::{Result, bad};
use crate::parquet::{Cell, Parquet, Type};
use crate::printer::Printer;
use crate::text::Notation;
use crate::text::fields::{EmptyRows, Field, Picker, exactly};

pub(super) const BAR: [&str; 5] = ["open", "high", "low", "close", "volume"];
pub(super) const ITEM: [&str; 4] = ["value", "volume", "custom_data", "value_scale"];
const TYPED_BAR: [&str; 7] =
    ["open", "high", "low", "close", "decimals", "volume", "volume_decimals"];
const TYPED_ITEM: [&str; 5] = ["value", "decimals", "volume", "volume_decimals", "custom_data"];

fn unscaled(decimal: &Decimal) -> Datum {
    Datum::text(decimal.unscaled())
}

fn cell(name: &str, decimal: &Decimal) -> Result<Cell<'static>> {
    let unscaled =
        decimal.unscaled_i64().map(i128::from).or_else(|| decimal.unscaled().try_into().ok());
    Cell::decimal(unscaled, -i64::from(decimal.scale())).map_err(|error| error.within(name))
}

/// Gives the columns their types even if no record comes. A null has no `value_scale` there.
pub(super) fn declare(format: Format, parquet: &mut Parquet) -> Result<()> {
    let names = if format == Format::CaelumOhlcv { &BAR[..] } else { &ITEM[..3] };
    parquet.header(names);
    names.iter().enumerate().try_for_each(|(index, &name)| {
        let is_data = name == ITEM[2];
        parquet
            .widen(index, if is_data { Type::Bytes } else { Type::Decimal { whole: 0, scale: 0 } })
    })
}

pub(super) fn print_bar(bar: &Ohlcv, is_typed: bool, printer: &mut Printer) -> Result<()> {
    let numbers = [bar.open(), bar.high(), bar.low(), bar.close(), bar.volume()];
    if is_typed {
        let [open, high, low, close, volume] = numbers.each_ref().map(unscaled);
        let [scale, .., volume_scale] = numbers.map(|number| Datum::number(number.scale()));
        let values = [open, high, low, close, scale, volume, volume_scale];
        printer.json(&Datum::map(TYPED_BAR.into_iter().zip(values)))
    } else if let Some(parquet) = &mut printer.parquet {
        let cells = BAR.iter().zip(&numbers).map(|(name, number)| cell(name, number));
        parquet.row(cells.collect::<Result<Vec<_>>>()?)
    } else if printer.is_csv {
        printer.row(&numbers.map(Datum::bare))
    } else {
        printer.serde(bar)
    }
}

pub(super) fn print_item(item: &Item<'_>, is_typed: bool, printer: &mut Printer) -> Result<()> {
    let (value, volume, data) = (item.value(), item.volume(), item.custom_data());
    let scale = Datum::number(item.value_scale());
    if is_typed {
        let value = value.as_ref().map_or(Datum::Null, unscaled);
        let values =
            [value, scale, unscaled(&volume), Datum::number(volume.scale()), Datum::hex(data)];
        printer.json(&Datum::map(TYPED_ITEM.into_iter().zip(values)))
    } else if let Some(parquet) = &mut printer.parquet {
        let value = value.map_or(Ok(Cell::Null), |value| cell(ITEM[0], &value))?;
        let data = if data.is_empty() { Cell::Null } else { Cell::Bytes(data) };
        parquet.row([value, cell(ITEM[1], &volume)?, data])
    } else if printer.is_csv {
        let scale = if value.is_none() && item.value_scale() != 0 { scale } else { Datum::Null };
        let data = if data.is_empty() { Datum::Null } else { Datum::hex(data) };
        printer.row(&[value.map_or(Datum::Null, Datum::bare), Datum::bare(volume), data, scale])
    } else {
        printer.serde(item)
    }
}

pub(super) fn encode(args: &Encode, sink: &mut Sink) -> Result<()> {
    let is_bar = args.common.format == Format::CaelumOhlcv;
    let mut records = records(args, Some(&sink.output))?;
    let mut picker = Picker::new(columns(args.common.format));
    let mut empty_rows = EmptyRows::default();
    records.for_each(|record, notation| {
        let (value, parser) = (&record.value, Parser { notation, options: options(&args.common) });
        // Read as the plain form, a typed one would lose its scales.
        let mut keys = value.as_map().unwrap_or_default().iter().map(|entry| &*entry.0);
        if !args.shape.typed && keys.any(|key| key == "decimals" || key == "volume_decimals") {
            return Err(bad!("the record gives its decimals apart, which needs --typed"));
        }
        sink.push(match (is_bar, args.shape.typed) {
            (true, true) => parser.typed_bar(value)?.to_bytes_with_options(parser.options)?,
            (true, false) => match picker.array(value)? {
                fields if empty_rows.take(record.line, &fields) => return Ok(()),
                fields => parser.bar(fields)?.to_bytes_with_options(parser.options)?,
            },
            (false, true) => parser.typed_item(value)?.to_bytes_with_options(parser.options)?,
            (false, false) => {
                parser.item(picker.array(value)?)?.to_bytes_with_options(parser.options)?
            }
        })
    })?;
    empty_rows.note();
    Ok(())
}

struct Parser<'a> {
    notation: &'a Notation,
    options: Options,
}

impl Parser<'_> {
    fn decimal(&self, value: &Datum) -> Result<Decimal> {
        Ok(Decimal::parse_with_options(&self.notation.number(value)?, self.options)?)
    }

    fn scaled(&self, value: &Datum, scale: i32) -> Result<Decimal> {
        let whole = self.decimal(value)?.rescale_with_options(0, self.options);
        let whole = whole.map_err(|_| value.is_not("an integer"))?;
        Ok(Decimal::from_bigint_with_options(whole.unscaled(), scale, self.options)?)
    }

    fn scale(&self, field: Field<'_>) -> Result<i32> {
        field.required(|value| self.notation.integer(value))
    }

    fn new_bar(&self, numbers: [Result<Decimal>; 5]) -> Result<Ohlcv> {
        let [open, high, low, close, volume] = numbers;
        Ok(Ohlcv::with_options(open?, high?, low?, close?, volume?, self.options)?)
    }

    fn volume(&self, value: &Datum) -> Result<Decimal> {
        self.decimal(&*self.notation.volume(value)?)
    }

    fn bar(&self, [prices @ .., volume]: [Field<'_>; 5]) -> Result<Ohlcv> {
        let [open, high, low, close] =
            prices.map(|field| field.required(|value| self.decimal(value)));
        self.new_bar([open, high, low, close, volume.required(|value| self.volume(value))])
    }

    fn typed_bar(&self, record: &Datum) -> Result<Ohlcv> {
        let [open, high, low, close, scale, volume, volume_scale] = exactly(record, TYPED_BAR)?;
        let (scale, volume_scale) = (self.scale(scale)?, self.scale(volume_scale)?);
        let fields =
            [(open, scale), (high, scale), (low, scale), (close, scale), (volume, volume_scale)];
        self.new_bar(fields.map(|(field, scale)| field.required(|value| self.scaled(value, scale))))
    }

    fn item(&self, [value, volume, data, scale]: [Field<'_>; 4]) -> Result<Item<'static>> {
        let value = value.optional(|value| self.decimal(value))?;
        let scale = scale.optional(|scale| self.notation.integer(scale))?;
        let value = match (value, scale) {
            (Some(value), Some(scale)) => Some(value.rescale_with_options(scale, self.options)?),
            (value, _) => value,
        };
        let volume = volume.optional(|volume| self.volume(volume))?.unwrap_or_default();
        new_item(value, scale.unwrap_or(0), volume, data)
    }

    fn typed_item(&self, record: &Datum) -> Result<Item<'static>> {
        let [value, scale, volume, volume_scale, data] = exactly(record, TYPED_ITEM)?;
        let (scale, volume_scale) = (self.scale(scale)?, self.scale(volume_scale)?);
        let value = value.optional(|value| self.scaled(value, scale))?;
        new_item(value, scale, volume.required(|volume| self.scaled(volume, volume_scale))?, data)
    }
}

fn new_item(
    value: Option<Decimal>,
    scale: i32,
    volume: Decimal,
    data: Field<'_>,
) -> Result<Item<'static>> {
    let item =
        value.map_or(Item::new().without_value(scale), |value| Item::new().with_value(value));
    Ok(item
        .with_volume(volume)
        .with_custom_data(data.optional(Datum::as_bytes)?.unwrap_or_default()))
}
