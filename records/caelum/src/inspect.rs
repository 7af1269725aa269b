//! Explains a record byte by byte, for annotated dumps.

use alloc::format;
use alloc::string::{String, ToString};

use crate::decimal::Decimal;
use crate::error::Result;
use crate::event::EventBatch;
use crate::integer::Integer;
use crate::item::Item;
use crate::ohlcv::Ohlcv;
use crate::options::Options;
use crate::wire::cursor::{Cursor, Field, Observer, Role};
use crate::wire::flags::Flags;
use crate::wire::kafka::{Head, split_scales};
use crate::wire::twos_complement::read_i64;
use crate::wire::{self, MAX_INLINE_SIZE, Nibble};

/// A stretch of a packed record and what it means, as the `inspect` functions report it.
///
/// The parts of a record follow each other without gaps, and none is empty.
///
/// ```
/// use caelum_records::{Item, Options};
///
/// let mut lines = Vec::new();
/// Item::inspect(&[0x08, 0x11, 100, 1], Options::new(), |part| {
///     lines.push(format!("{:02x?} {}: {}", part.bytes(), part.name(), part.meaning()));
/// })?;
/// assert_eq!(lines[2], "[64] value: 1.00");
/// # Ok::<(), caelum_records::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Part<'a> {
    name: &'static str,
    offset: usize,
    bytes: &'a [u8],
    event: Option<usize>,
    meaning: String,
}

impl<'a> Part<'a> {
    /// The name of the field, as [`Error::field`](crate::Error::field) gives it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where the part starts in the record.
    pub fn offset(&self) -> u64 {
        self.offset as u64
    }

    /// The bytes of the part.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// In a batch, the position of the event that the part belongs to, from zero.
    pub fn event_index(&self) -> Option<usize> {
        self.event
    }

    /// What the bytes say, on one line. The wording is for people and may change.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }
}

impl Ohlcv {
    /// Reports each [`Part`] of a record in order. If the record is damaged, reports what could
    /// be read and returns the error that [`from_bytes_with_options`](Self::from_bytes_with_options) would.
    pub fn inspect<'a>(
        bytes: &'a [u8],
        options: Options,
        report: impl FnMut(Part<'a>),
    ) -> Result<()> {
        wire::ohlcv::Fields::read(bytes, options, Narrator::new(options, report)).map(drop)
    }
}

impl<'a> Item<'a> {
    /// Reports each [`Part`] of a record, as [`Ohlcv::inspect`] does.
    pub fn inspect(bytes: &'a [u8], options: Options, report: impl FnMut(Part<'a>)) -> Result<()> {
        wire::item::Fields::read(bytes, options, Narrator::new(options, report)).map(drop)
    }
}

impl<'a> EventBatch<'a> {
    /// Reports each [`Part`] of a record, as [`Ohlcv::inspect`] does.
    pub fn inspect(bytes: &'a [u8], options: Options, report: impl FnMut(Part<'a>)) -> Result<()> {
        let mut cursor = Cursor::over_record(bytes, Narrator::new(options, report))?;
        let mut index = 0;
        while !cursor.rest().is_empty() {
            cursor.observer.event = Some(index);
            wire::event::read(&mut cursor).map_err(|error| error.in_event(index))?;
            index += 1;
        }
        Ok(())
    }
}

struct Narrator<F> {
    report: F,
    options: Options,
    event: Option<usize>,
    /// The first number of the record, which is what a relative price is taken from.
    open: Option<Integer>,
}

impl<'a, F: FnMut(Part<'a>)> Observer<'a> for Narrator<F> {
    fn see(&mut self, field: Field<'a>, role: Role) {
        let Field { name, offset, bytes } = field;
        let Some(&first) = bytes.first() else { return };
        let [high, low] = Nibble::split(first);
        let meaning = match role {
            Role::Flags => flags(Flags(first)),
            Role::PriceWidths { prices: [a, b], extended } => {
                format!("{}, {}", price_width(a, high, extended), price_width(b, low, extended))
            }
            Role::ItemWidths { extended } => {
                let value = item_width("value", high, extended);
                format!("{value}, {}", item_width("volume", low, extended))
            }
            Role::KafkaItemHead => kafka_item_head(Head(first)),
            Role::KafkaBarHead => kafka_bar_head(Head(first)),
            Role::KafkaScales => {
                let [first, second] = split_scales(first);
                format!("scale {first}, volume scale {second}")
            }
            Role::KafkaPriceWidths { prices: [a, b] } => {
                format!("{}, {}", price_width(a, low, false), price_width(b, high, false))
            }
            Role::EventHeader if low.mark => format!("delete, {}", width("id", low, false)),
            Role::EventHeader => {
                format!("put, {}, {}", width("id", low, false), width("data", high, true))
            }
            Role::Integer => read_i64(bytes).to_string(),
            Role::Number { scale, relative } => self.number(field, scale, relative),
            Role::Unsigned { scale } => Decimal::new(read_i64(bytes) & 0xffff, scale).to_string(),
            Role::Data => data(bytes),
        };
        (self.report)(Part { name, offset, bytes, event: self.event, meaning });
    }
}

impl<F> Narrator<F> {
    fn new(options: Options, report: F) -> Self {
        Self { report, options, event: None, open: None }
    }

    fn number(&mut self, field: Field<'_>, scale: i32, relative: bool) -> String {
        if field.check_size(self.options).is_err() {
            return format!("a number of {}", count(field.bytes.len()));
        }
        let stored = Decimal { unscaled: Integer::from_bytes(field.bytes), scale };
        let open = self.open.get_or_insert_with(|| stored.unscaled.clone());
        if !relative {
            return stored.to_string();
        }
        let price = Decimal { unscaled: open.minus(&stored.unscaled), scale };
        format!("{price} (open minus {stored})")
    }
}

fn flags(flags: Flags) -> String {
    let sizes = if flags.extended_sizes() { "extended" } else { "inline" };
    if flags.extended_scales() {
        let [first, second] = flags.scale_widths().map(count);
        return format!("{sizes} sizes, scale in {first}, volume scale in {second}");
    }
    let [first, second] = flags.inline_scales();
    format!("{sizes} sizes, scale {first}, volume scale {second}")
}

fn kafka_item_head(head: Head) -> String {
    let [value, volume] = head.widths().map(count);
    match head.record_type() {
        Head::COMPACT => format!("type 1, unscaled volume {}", head.compact_volume()),
        Head::SIZED => format!("type 2, value in {value}, volume in {volume}"),
        other => format!("type {other}"),
    }
}

fn kafka_bar_head(head: Head) -> String {
    let [width, _] = head.widths();
    let or_more = if width == MAX_INLINE_SIZE { " or more" } else { "" };
    match head.record_type() {
        Head::SIZED => format!("type 2, volume in {}{or_more}", count(width)),
        other => format!("type {other}"),
    }
}

fn price_width(name: &str, nibble: Nibble, extended: bool) -> String {
    let kind = if nibble.mark { "relative " } else { "" };
    format!("{kind}{}", width(name, nibble, extended))
}

fn item_width(name: &str, nibble: Nibble, extended: bool) -> String {
    if nibble.mark { width(name, nibble, extended) } else { format!("no {name}") }
}

fn width(name: &str, nibble: Nibble, of_length: bool) -> String {
    format!("{name}{} in {}", if of_length { " length" } else { "" }, count(nibble.width))
}

fn data(bytes: &[u8]) -> String {
    const SHOWN_CHARS: usize = 60;
    let Ok(text) = str::from_utf8(bytes) else { return count(bytes.len()) };
    match text.char_indices().nth(SHOWN_CHARS) {
        Some((end, _)) => format!("{:?}... ({})", &text[..end], count(bytes.len())),
        None => format!("{text:?}"),
    }
}

fn count(bytes: usize) -> String {
    format!("{bytes} byte{}", if bytes == 1 { "" } else { "s" })
}
