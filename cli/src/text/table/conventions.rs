//! How one input writes its numbers and dates, as far as its first records show.

use super::columns::{Cells, Column};
use crate::args::Encode;
use crate::datum::Datum;
use crate::text::cell::Separator;
use crate::text::{number, time};

/// Which of two conventions some value has shown to be in use.
#[derive(Clone, Copy, Default)]
pub(crate) struct Evidence(pub(crate) bool, pub(crate) bool);

impl Evidence {
    fn add<T>(&mut self, readings: (Option<T>, Option<T>)) {
        self.0 |= readings.0.is_some() && readings.1.is_none();
        self.1 |= readings.1.is_some() && readings.0.is_none();
    }

    fn describe(self, [first, second]: [&str; 2]) -> String {
        match self {
            Evidence(false, false) => "not shown".into(),
            Evidence(true, true) => format!("both {first} and {second}"),
            Evidence(is_first, _) => if is_first { first } else { second }.into(),
        }
    }
}

/// The lengths of the numbers in a column. Codes are all as long, and mostly fill their groups.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sizes {
    Full,
    ShortFirstGroup,
    Varied,
}

#[derive(Clone, Default)]
pub(crate) struct Conventions {
    /// From the flags, which outrank the evidence.
    pub(crate) decimal_mark: Option<char>,
    date_order: Option<time::DateOrder>,
    /// Of a CSV. Semicolons are a sign of a land where `1.234` may be a thousand and more.
    pub(crate) separator: Option<Separator>,
    pub(crate) point_or_comma: Evidence,
    pub(crate) day_or_month: Evidence,
    /// The signs that a number may drop, because no column has two of them.
    pub(crate) currencies: Vec<char>,
    /// Some number has both groups parted by spaces and a fraction.
    groups_by_spaces: bool,
}

fn texts<'a>(column: &'a Cells<'_>) -> impl Iterator<Item = &'a str> {
    column
        .values
        .iter()
        .filter(|value| !matches!(value, Datum::Number(_)))
        .filter_map(|value| value.spelling())
}

impl Conventions {
    pub(super) fn new(separator: Option<Separator>, args: &Encode) -> Self {
        let (decimal_mark, date_order) = (args.decimal_mark, args.times.date_order);
        Conventions { decimal_mark, date_order, separator, ..Conventions::default() }
    }

    /// Notes what the values say about the ambiguous ones. Groups alone may be no number at all.
    pub(super) fn learn(&mut self, columns: &[Cells<'_>]) {
        let mut mixed = Vec::new();
        for column in columns {
            let mut signs = Vec::new();
            for text in texts(column) {
                let (sign, amount) = number::split_currency(text);
                signs.extend(sign.filter(|sign| !signs.contains(sign)));
                if number::group_mark(&amount).is_none() {
                    self.point_or_comma.add(number::readings(&amount));
                    self.groups_by_spaces |=
                        amount.trim().contains(' ') && number::is_number(&amount);
                }
                if time::is_date(text) {
                    self.day_or_month.add(time::readings(text));
                }
            }
            if signs.len() == 1 { &mut self.currencies } else { &mut mixed }.extend(signs);
        }
        self.currencies.retain(|sign| !mixed.contains(sign));
    }

    /// Adds what the groups say, in the columns that have turned out to hold numbers.
    pub(super) fn learn_groups(&mut self, cells: &[Cells<'_>], columns: &[Column]) {
        for (cells, column) in cells.iter().zip(columns) {
            if column.kind.is_numeric() || self.separator.is_none() {
                texts(cells).for_each(|text| self.point_or_comma.add(number::readings(text)));
            }
        }
    }

    /// Whether digits parted by `mark` are a number, in a column with these `sizes`.
    pub(super) fn groups_by(&self, mark: char, sizes: Sizes) -> bool {
        let Evidence(has_points, has_commas) = self.point_or_comma;
        // Those who group by points or spaces have a decimal comma, and so another separator.
        let is_likely = match self.separator {
            Some(Separator::Byte(b',')) => false,
            Some(Separator::Byte(_)) => sizes != Sizes::Full,
            _ => sizes == Sizes::Varied,
        };
        match (mark, self.decimal_mark) {
            (_, Some(decimal_mark)) => mark != decimal_mark,
            (',', _) => has_points || sizes != Sizes::Full && !has_commas,
            ('.', _) => has_commas || is_likely && !has_points,
            (' ', _) if sizes == Sizes::Varied => true,
            (' ', _) => self.groups_by_spaces || is_likely || sizes != Sizes::Full && has_commas,
            // Only a formatter of numbers writes narrow spaces and apostrophes between digits.
            _ => true,
        }
    }

    pub(super) fn describe(&self) -> [(&'static str, String); 2] {
        let mark = self.decimal_mark.map(|mark| Evidence(mark == '.', mark == ','));
        let order = self.date_order.map(|order| format!("{order:?}").to_lowercase());
        [
            ("decimal mark", mark.unwrap_or(self.point_or_comma).describe(["point", "comma"])),
            ("date order", order.unwrap_or_else(|| self.day_or_month.describe(["dmy", "mdy"]))),
        ]
    }
}
