//! The spellings of dates and times.

use clap::ValueEnum;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use super::number::to_ascii;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum EpochUnit {
    S,
    Ms,
    Us,
    Ns,
    // Days since 1899-12-30. A doc comment would put every value on a line of its own in the help.
    Spreadsheet,
}

/// A date as it was written, with or without a time and an offset.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Written {
    pub(crate) date: Date,
    pub(crate) time: Option<Time>,
    pub(crate) offset: Option<Offset>,
}

impl Written {
    pub(crate) fn civil(self) -> DateTime {
        self.date.to_datetime(self.time.unwrap_or(Time::midnight()))
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Whether `text` is a date with its year in full, other than a run of digits.
pub(crate) fn is_date(text: &str) -> bool {
    (8..64).contains(&text.len())
        && text.as_bytes().windows(4).any(|year| year.iter().all(u8::is_ascii_digit))
        && !super::number::is_number(text)
        && [DateOrder::Dmy, DateOrder::Mdy].iter().any(|&order| read(text, order, false).is_some())
}

pub(crate) fn is_clock(text: &str) -> bool {
    read_clock(text).is_some()
}

/// Reads a date and what follows it. `order` matters only if the spelling leaves it open, and a
/// year of two digits needs `is_declared`.
pub(super) fn read(text: &str, order: DateOrder, is_declared: bool) -> Option<Written> {
    let text = to_ascii(text).to_ascii_lowercase();
    let (date, clock) = split_clock(&text);
    let date = read_date(date, order, is_declared)?;
    let Some(clock) = clock else { return Some(Written { date, time: None, offset: None }) };
    let (time, offset) = read_clock(&clock)?;
    Some(Written { date, time: Some(time), offset })
}

/// The readings of a date with the day first, and with the month first.
pub(super) fn readings(text: &str) -> (Option<Written>, Option<Written>) {
    let day_first = read(text, DateOrder::Dmy, false);
    let starts_with_year = digits_len(text) == 4;
    (day_first, if starts_with_year { day_first } else { read(text, DateOrder::Mdy, false) })
}

fn digits_len(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Parts the date from the time of day, which is given colons if it has none.
fn split_clock(text: &str) -> (&str, Option<String>) {
    if digits_len(text) >= 8 && text.len() > 8 {
        let (date, clock) = text.split_at(8);
        let clock = clock.strip_prefix(['t', ' ', '_', '-']).unwrap_or(clock);
        return (date, Some(punctuate(clock)));
    }
    let Some(colon) = text.find(':') else { return (text, None) };
    let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    (date.strip_suffix(['t', '_']).unwrap_or(date), Some(text[date.len()..].into()))
}

/// Puts colons into `1430`, `143000` or `143000250`.
fn punctuate(clock: &str) -> String {
    match digits_len(clock) {
        4 => format!("{}:{}", &clock[..2], &clock[2..]),
        6 => format!("{}:{}:{}", &clock[..2], &clock[2..4], &clock[4..]),
        9 | 12 | 15 => format!("{}:{}:{}.{}", &clock[..2], &clock[2..4], &clock[4..6], &clock[6..]),
        _ => clock.into(),
    }
}

/// The same for a column of its own, where a number may have lost the zero of `093000`.
pub(super) fn with_colons(clock: &str) -> String {
    match digits_len(clock) {
        5 | 8 => punctuate(&format!("0{clock}")),
        _ => punctuate(clock),
    }
}

/// Whether a number could be a time of day. Most of eight digits are dates, and most of three counts.
pub(super) fn is_clock_digits(text: &str) -> bool {
    match digits_len(text) {
        3 => text.starts_with(['7', '8', '9']) && is_clock(&punctuate(&format!("0{text}"))),
        8 => text.starts_with(['8', '9']) && is_clock(&with_colons(text)),
        len => [4, 5, 6, 9].contains(&len) && is_clock(&with_colons(text)),
    }
}

fn named(word: &str, names: &[&str]) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}

fn read_date(text: &str, order: DateOrder, is_declared: bool) -> Option<Date> {
    let mut words = Vec::new();
    for mut rest in text.split([' ', '\u{a0}', '-', '/', '.', ',', '年', '月', '日']) {
        while !rest.is_empty() {
            let len = match digits_len(rest) {
                0 => rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()),
                len => len,
            };
            words.push(&rest[..len]);
            rest = &rest[len..];
        }
    }
    words.retain(|word| {
        !["st", "nd", "rd", "th"].contains(word) && named(word, &WEEKDAYS).is_none()
    });

    let is_month = |word| named(word, &MONTHS).is_some();
    let [year, month, day] = match (&words[..], order) {
        (&[all], _) if digits_len(all) == 8 => match order {
            DateOrder::Dmy if is_declared && !is_compact(all) => [&all[4..], &all[2..4], &all[..2]],
            DateOrder::Mdy if is_declared && !is_compact(all) => [&all[4..], &all[..2], &all[2..4]],
            _ => is_compact(all).then(|| [&all[..4], &all[4..6], &all[6..]])?,
        },
        (&[a, b, c], _) if digits_len(a) == 4 => [a, b, c],
        (&[a, b, c], _) if is_month(a) => [c, a, b],
        (&[a, b, c], DateOrder::Ymd) if digits_len(c) < 4 => [a, b, c],
        // Nobody puts the month first in a date with points.
        (&[a, b, c], _) if is_month(b) || text.contains('.') && !is_declared => [c, b, a],
        (&[a, b, c], DateOrder::Dmy) => [c, b, a],
        (&[a, b, c], DateOrder::Mdy) => [c, a, b],
        _ => return None,
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year @ 69..) if is_declared => 1900 + year,
        (2, year) if is_declared => 2000 + year,
        _ => return None,
    };
    let month =
        named(month, &MONTHS).map(|index| index as i8 + 1).or_else(|| month.parse().ok())?;
    Date::new(year, month, day.parse().ok()?).ok()
}

/// Whether eight digits start with a likely year and a month.
fn is_compact(digits: &str) -> bool {
    ("1900".."2100").contains(&&digits[..4]) && ("01"..="12").contains(&&digits[4..6])
}

fn take_digits<'a>(rest: &mut &'a str) -> &'a str {
    let digits;
    (digits, *rest) = rest.split_at(digits_len(rest));
    digits
}

fn eat(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|tail| *rest = tail).is_some()
}

/// Reads a time of day and its offset.
pub(crate) fn read_clock(text: &str) -> Option<(Time, Option<Offset>)> {
    let text = text.to_ascii_lowercase();
    let rest = &mut text.trim();
    let mut hour: i8 = take_digits(rest).parse().ok()?;
    let minute = eat(rest, ":").then(|| take_digits(rest))?.parse().ok()?;
    let (mut second, mut fraction) = (0, "");
    if eat(rest, ":") {
        second = take_digits(rest).parse().ok()?;
        // Tick exports put milli-, micro- or nanoseconds after a space or a colon.
        let is_apart = rest.starts_with([' ', ':']) && [3, 6, 9].contains(&digits_len(&rest[1..]));
        if is_apart || rest.starts_with(['.', ',']) {
            *rest = &rest[1..];
            fraction = take_digits(rest).trim_end_matches('0');
        }
    }
    let nanos = (fraction.len() <= 9).then(|| format!("{fraction:0<9}"))?.parse().ok()?;
    *rest = rest.trim_start();
    for (half, start) in [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)] {
        if eat(rest, half) {
            hour = (1..=12).contains(&hour).then_some(hour % 12 + start)?;
        }
    }
    let time = Time::new(hour, minute, second, nanos).ok()?;
    match rest.trim() {
        "" => Some((time, None)),
        // The name of a zone may follow its offset.
        zone => Some((time, Some(offset(zone.split(['[', '(']).next()?.trim_end())?))),
    }
}

/// Reads `Z`, `UTC`, `+09:00`, `-0500` or `GMT+3`.
pub(crate) fn offset(text: &str) -> Option<Offset> {
    let text = text.to_ascii_lowercase();
    let rest = &mut text.trim_end_matches(" utc");
    if *rest == "z" || (eat(rest, "utc") || eat(rest, "gmt")) && rest.is_empty() {
        return Some(Offset::UTC);
    }
    let sign = if eat(rest, "-") { -1 } else { eat(rest, "+").then_some(1)? };
    let (hours, minutes) = match take_digits(rest) {
        digits if digits.len() == 4 => digits.split_at(2),
        hours => (hours, if eat(rest, ":") { take_digits(rest) } else { "0" }),
    };
    let (hours, minutes) = (hours.parse::<i32>().ok()?, minutes.parse::<i32>().ok()?);
    let is_valid = rest.is_empty() && hours < 24 && minutes < 60;
    Offset::from_seconds(is_valid.then(|| sign * (hours * 3600 + minutes * 60))?).ok()
}
