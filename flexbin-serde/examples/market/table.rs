//! A CSV file whose columns are found by name.

use csv::{ReaderBuilder, StringRecord, Trim};
use flexbin_serde::DateTime;

use crate::Result;

const TIME_COLUMNS: [&str; 4] = ["epoch", "time", "date", "timestamp"];

pub(crate) struct Table {
    columns: Vec<String>,
    records: Vec<StringRecord>,
    /// Files with semicolons between their cells have commas in their numbers.
    decimal_comma: bool,
}

pub(crate) struct Row<'a>(&'a Table, &'a StringRecord);

impl Table {
    /// The header is the first line that names a time column and others, with any usual delimiter.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self> {
        // A byte-order mark overrides the encoding.
        let text = encoding_rs::UTF_8.decode(bytes).0;
        for delimiter in *b",;\t|" {
            let mut options = ReaderBuilder::new();
            options.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
            let records = options.from_reader(text.as_bytes()).into_records();
            let mut records = records.collect::<csv::Result<Vec<_>>>()?.into_iter();
            let is_time =
                |name: &str| TIME_COLUMNS.iter().any(|time| name.eq_ignore_ascii_case(time));
            if let Some(header) = records.find(|cells| cells.len() > 1 && cells.iter().any(is_time))
            {
                return Ok(Table {
                    columns: header.iter().map(str::to_lowercase).collect(),
                    records: records
                        .filter(|cells| cells.iter().any(|cell| !cell.is_empty()))
                        .collect(),
                    decimal_comma: delimiter == b';',
                });
            }
        }
        Err("no header line has a column called Epoch, Time, Date or Timestamp".into())
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    pub(crate) fn map<T>(&self, convert: impl Fn(&Row<'_>) -> Result<T>) -> Result<Vec<T>> {
        let convert = |record: &StringRecord| {
            let line = record.position().map_or(0, csv::Position::line);
            if record.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
                return Err(format!("line {line} has more cells than the header").into());
            }
            convert(&Row(self, record)).map_err(|error| format!("line {line}: {error}").into())
        };
        self.records.iter().map(convert).collect()
    }
}

impl Row<'_> {
    fn cell(&self, names: &[&str]) -> Result<&str> {
        let column = self.0.columns.iter().position(|name| names.contains(&name.as_str()));
        Ok(column.and_then(|index| self.1.get(index)).ok_or(format!("no `{}` column", names[0]))?)
    }

    pub(crate) fn price(&self, column: &str) -> Result<f64> {
        let cell = self.cell(&[column])?;
        let text = if self.0.decimal_comma { cell.replace(',', ".") } else { cell.into() };
        let price = text.parse().ok().filter(|price: &f64| price.is_finite());
        Ok(price.ok_or(format!("`{column}` holds {cell:?}, not a number such as 1234.5"))?)
    }

    pub(crate) fn count(&self, column: &str) -> Result<u64> {
        let cell = self.cell(&[column])?;
        Ok(cell
            .parse()
            .map_err(|_| format!("`{column}` holds {cell:?}, not a number such as 1234"))?)
    }

    /// A time without an offset is in UTC.
    pub(crate) fn time(&self) -> Result<DateTime> {
        let cell = self.cell(&TIME_COLUMNS)?;
        let text = match *cell.split(' ').collect::<Vec<_>>() {
            // `19700102 21:37:57 140000` ends in microseconds.
            [date, time, micros] if date.len() == 8 && date.is_ascii() => {
                format!("{}-{}-{}T{time}.{micros:0>6}", &date[..4], &date[4..6], &date[6..])
            }
            _ => cell.into(),
        };
        let time = ["", "Z", ":00Z", "T00:00:00Z"]
            .iter()
            .find_map(|end| format!("{text}{end}").parse().ok());
        Ok(time.ok_or(format!("{cell:?} is not a time such as 2020-08-03 04:00:00"))?)
    }
}
