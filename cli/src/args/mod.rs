//! The command line.

mod checks;
mod examples;
mod range;
mod server;
mod values;

use std::path::{Path, PathBuf};

use caelum_records::Layout;
use clap::{Arg, ArgGroup, Args, Parser, Subcommand, ValueEnum};
use encoding_rs::Encoding;
use jiff::tz::TimeZone;
use marketstore_file::{Key, RecordType};
use tctise::{Compression, Sampling, ValueType};

pub(crate) use checks::parse;
use range::TimeRange;
pub(crate) use values::{ColumnSpec, sampling};

use crate::datum::{Name, numbered_column};
use crate::text::cell::Separator;
use crate::text::time::{DateOrder, EpochUnit};

/// Decode, encode and inspect binary data formats
#[derive(Parser)]
#[command(name = "wirecat", version, after_help = examples::ALL)]
pub(crate) enum Command {
    /// Turn binary data into JSON Lines, CSV or Parquet
    #[command(after_help = examples::DECODE)]
    Decode(Decode),
    /// Turn JSON Lines or CSV into binary data
    #[command(after_help = examples::ENCODE)]
    Encode(Encode),
    /// Show what the bytes mean, and where they are damaged
    #[command(after_help = examples::INSPECT)]
    Inspect(Common),
    /// Remove a MarketStore bucket, or a range of time from one
    #[command(after_help = examples::REMOVE)]
    Remove(Remove),
    /// Work with the schema files of FlexBin types
    #[command(subcommand, after_help = examples::SCHEMA)]
    Schema(SchemaCommand),
    /// Print the script that completes commands and flags in a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub(crate) enum SchemaCommand {
    /// Report what each schema makes of the other's data, and fail unless NEW safely reads OLD's
    #[command(after_help = examples::SCHEMA)]
    Check {
        /// The schema of the stored data
        old: PathBuf,
        /// The schema that is to replace it
        new: PathBuf,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Flexbin,
    Resultset,
    CaelumItem,
    CaelumOhlcv,
    CaelumEvents,
    Tctise,
    Marketstore,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum TextFormat {
    Jsonl,
    Csv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum OutputFormat {
    Jsonl,
    Csv,
    Parquet,
}

/// What every subcommand takes.
#[derive(Args)]
pub(crate) struct Common {
    /// The binary format
    pub(crate) format: Format,
    /// The input file [default: standard input], or MarketStore's data root
    pub(crate) path: Option<PathBuf>,
    /// The binary side is hex, one message a line
    #[arg(long)]
    pub(crate) hex: bool,
    /// The zone of a MarketStore root, of times that have no offset, and of those printed [default: UTC]
    #[arg(long, value_name = "ZONE", value_parser = values::time_zone)]
    pub(crate) timezone: Option<TimeZone>,
    /// Each message is an object, not a struct
    #[arg(long, help_heading = "FlexBin")]
    pub(crate) object: bool,
    /// The schema of the messages' type, which gives names in place of ids, and fixed fields
    #[arg(long, help_heading = "FlexBin", value_name = "FILE", conflicts_with = "object")]
    pub(crate) schema: Option<PathBuf>,
    /// Bytes in a BLOB or CLOB reference: 24, or 16 before Tsubakuro 1.13
    #[arg(long, help_heading = "Result sets", value_name = "BYTES", default_value = "24")]
    #[arg(value_parser = values::lob_size)]
    pub(crate) lob_size: resultset_serde::LobSize,
    /// Each record follows its length, in four big-endian bytes, so that there can be several
    #[arg(long, help_heading = "Caelum", conflicts_with = "hex")]
    pub(crate) framed: bool,
    /// `kafka` as Caelum's services write it, or `pk1` as it is specified
    #[arg(long, help_heading = "Caelum", default_value = "pk1", value_parser = values::layout)]
    pub(crate) layout: Layout,
    /// The bucket, such as AAPL/1Min/OHLCV. `decode` and `inspect` also take A,B/1Min/OHLCV or '*/1Min/OHLCV'
    #[arg(long, help_heading = "MarketStore")]
    pub(crate) key: Option<Key>,
    /// Ticks are stored without snappy
    #[arg(long, help_heading = "MarketStore")]
    pub(crate) uncompressed: bool,
    /// The server's mkts.yml, which gives the zone and the compression
    #[arg(long, help_heading = "MarketStore", value_name = "FILE")]
    config: Option<PathBuf>,
    /// Change a year although the server's log has pending writes, which will be put over it
    #[arg(long, help_heading = "MarketStore")]
    pub(crate) ignore_log: bool,
    /// Follow symbolic links that lead out of the data root
    #[arg(long, help_heading = "MarketStore")]
    pub(crate) follow_links: bool,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct Limits {
    /// The largest message, row, block or line
    #[arg(long, help_heading = "Limits", value_name = "BYTES", default_value = "256M")]
    #[arg(value_parser = values::size)]
    pub(crate) max_size: usize,
    /// The deepest nesting, up to 5000
    #[arg(long, help_heading = "Limits", value_name = "LEVELS", default_value_t = 128)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=5000))]
    pub(crate) max_depth: usize,
    /// The largest decimal, in its binary form
    #[arg(long, help_heading = "Limits", value_name = "BYTES", default_value = "64K")]
    #[arg(value_parser = values::size)]
    pub(crate) max_number_size: usize,
    /// The most values in a TCTiSe block
    #[arg(long, help_heading = "Limits", value_name = "COUNT", default_value_t = 10_000_000)]
    pub(crate) max_values: usize,
}

/// What `decode` and `encode` share.
#[derive(Args)]
pub(crate) struct Shape {
    /// The JSON is the exact form, which keeps every type
    #[arg(long)]
    pub(crate) typed: bool,
    /// Write here [default: standard output]; a file is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// The columns, in order; for FlexBin, field ids or names
    #[arg(long, value_name = "NAME[:TYPE],...", value_delimiter = ',')]
    pub(crate) columns: Vec<ColumnSpec>,
    /// The CSV has no header
    #[arg(long, help_heading = "Text")]
    pub(crate) no_header: bool,
    /// No apostrophe guards CSV text that a spreadsheet would run as a formula
    #[arg(long, help_heading = "Text")]
    pub(crate) raw: bool,
    /// The station to select, or to write
    #[arg(long, help_heading = "TCTiSe", value_name = "NAME")]
    pub(crate) station: Option<String>,
    /// The channel to select, or to write
    #[arg(long, help_heading = "TCTiSe", value_name = "NAME")]
    pub(crate) channel: Option<String>,
    /// The network to select, or to write
    #[arg(long, help_heading = "TCTiSe", value_name = "NAME")]
    pub(crate) network: Option<String>,
}

#[derive(Args)]
pub(crate) struct Decode {
    /// The format of the output
    #[arg(long, default_value = "jsonl", ignore_case = true)]
    pub(crate) to: OutputFormat,
    #[command(flatten)]
    pub(crate) shape: Shape,
    #[command(flatten, next_help_heading = "Time range, for TCTiSe and MarketStore")]
    pub(crate) range: TimeRange,
    /// Print Epoch as a date and a time in the zone of --timezone
    #[arg(long, help_heading = "MarketStore")]
    pub(crate) iso_times: bool,
    #[command(flatten, next_help_heading = None)]
    pub(crate) common: Common,
}

#[derive(Args)]
#[command(group = ArgGroup::new("what").args(["all", "start", "end"]).multiple(true).required(true))]
#[command(mut_args(hide_unless_for_roots))]
pub(crate) struct Remove {
    /// Remove the whole bucket, even if it is damaged
    #[arg(long, conflicts_with_all = ["start", "end"])]
    pub(crate) all: bool,
    #[command(flatten)]
    pub(crate) range: TimeRange,
    #[command(flatten)]
    pub(crate) common: Common,
}

fn hide_unless_for_roots(flag: Arg) -> Arg {
    let is_other = flag.get_id() == "hex"
        || flag.get_help_heading().is_some_and(|heading| heading != "MarketStore");
    flag.hide(is_other)
}

#[derive(Args, Clone, Copy)]
pub(crate) struct TimeSpelling {
    /// How to read a date such as 01/02/2024
    #[arg(long, value_name = "ORDER")]
    pub(crate) date_order: Option<DateOrder>,
    /// What a time that is a number counts
    #[arg(long, value_name = "UNIT")]
    pub(crate) epoch_unit: Option<EpochUnit>,
}

#[derive(Args)]
pub(crate) struct Encode {
    /// The text format [default: by the file's name, or else detected]
    #[arg(long, ignore_case = true)]
    pub(crate) from: Option<TextFormat>,
    #[command(flatten)]
    pub(crate) shape: Shape,
    /// The type of each column of a result set or a new MarketStore bucket
    #[arg(long, value_name = "TYPE,...", value_delimiter = ',')]
    pub(crate) types: Vec<String>,
    /// The character set, such as windows-1251 [default: UTF-8, or UTF-16 if it looks so]
    #[arg(long, help_heading = "Text", value_name = "NAME", value_parser = values::encoding)]
    pub(crate) encoding: Option<&'static Encoding>,
    /// What separates cells: one character, `tab` or `blanks` [default: detected]
    #[arg(long, help_heading = "Text", value_name = "CHAR", value_parser = values::delimiter)]
    pub(crate) delimiter: Option<Separator>,
    /// The first row is the header, even if it has numbers or dates
    #[arg(long, help_heading = "Text", conflicts_with = "no_header")]
    pub(crate) header: bool,
    /// Pass over rows that cannot be read or written, and say how many
    #[arg(long, help_heading = "Text")]
    pub(crate) skip_bad_rows: bool,
    /// Print how the input would be read, and write nothing
    #[arg(long, help_heading = "Text")]
    pub(crate) explain: bool,
    /// The lines above the header [default: detected]
    #[arg(long, help_heading = "Text", value_name = "COUNT")]
    pub(crate) skip_lines: Option<u64>,
    /// What starts a fraction: `point` or `comma` [default: detected]
    #[arg(long, help_heading = "Text", value_name = "MARK", value_parser = values::decimal_mark)]
    pub(crate) decimal_mark: Option<char>,
    /// The JSON is one array that holds all the records
    #[arg(long, help_heading = "Text")]
    pub(crate) array: bool,
    /// The column that has the time, for TCTiSe and MarketStore
    #[arg(long, help_heading = "Text", value_name = "NAME")]
    pub(crate) time_column: Option<String>,
    #[command(flatten, next_help_heading = "Text")]
    pub(crate) times: TimeSpelling,
    /// End the relation without a mark, as the server does
    #[arg(long, help_heading = "Result sets")]
    pub(crate) no_end_mark: bool,
    /// The time of the first sample, for input without times
    #[arg(long, help_heading = "TCTiSe", value_name = "TIME", allow_negative_numbers = true)]
    pub(crate) start: Option<String>,
    /// Samples a second, or a value with its unit: 100, 44.1kHz, 20ms
    #[arg(long, help_heading = "TCTiSe", value_parser = values::sampling)]
    pub(crate) rate: Option<Sampling>,
    /// i8 to i64, u8 to u64, f32 or f64 [default: the first of i32, i64, u64 and f64 that fits]
    #[arg(long = "type", help_heading = "TCTiSe", value_name = "TYPE")]
    pub(crate) value_type: Option<ValueType>,
    /// bzip2, gzip or lzma [default: bzip2]
    #[arg(long, help_heading = "TCTiSe", value_name = "METHOD")]
    pub(crate) compression: Option<Compression>,
    /// The samples in a block
    #[arg(long, help_heading = "TCTiSe", value_name = "COUNT", default_value_t = 100_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) block_len: u32,
    /// The column that has the samples
    #[arg(long, help_heading = "TCTiSe", value_name = "NAME")]
    pub(crate) value_column: Option<String>,
    /// What a new bucket holds: `fixed` for bars or `variable` for ticks [default: detected]
    #[arg(long, help_heading = "MarketStore", value_name = "TYPE")]
    pub(crate) record_type: Option<RecordType>,
    #[command(flatten, next_help_heading = None)]
    pub(crate) common: Common,
}

impl Command {
    /// `None` for a command that reads no data.
    pub(crate) fn common(&mut self) -> Option<&mut Common> {
        match self {
            Command::Decode(args) => Some(&mut args.common),
            Command::Encode(args) => Some(&mut args.common),
            Command::Remove(args) => Some(&mut args.common),
            Command::Inspect(common) => Some(common),
            Command::Schema(_) | Command::Completions { .. } => None,
        }
    }
}

impl Common {
    pub(crate) fn zone(&self) -> TimeZone {
        self.timezone.clone().unwrap_or(TimeZone::UTC)
    }
}

impl Shape {
    /// The names of `--columns`. An empty one is numbered, as keys must differ.
    pub(crate) fn column_names(&self) -> Vec<Name> {
        let name = |(index, column): (usize, &ColumnSpec)| match column.name.as_str() {
            "" => numbered_column(index),
            name => name.into(),
        };
        self.columns.iter().enumerate().map(name).collect()
    }
}

impl Encode {
    /// The file to read. With no `-o`, MarketStore's PATH is the data root instead.
    pub(crate) fn input_path(&self) -> Option<&Path> {
        let is_root = self.common.format == Format::Marketstore && self.shape.output.is_none();
        self.common.path.as_deref().filter(|path| !is_root || self.explain && path.is_file())
    }

    /// `None` if only the text itself can tell.
    pub(crate) fn text_format(&self) -> Option<TextFormat> {
        let name = self.input_path().map(|path| path.to_string_lossy().to_lowercase());
        let name = name.as_deref().unwrap_or_default().trim_end_matches(".gz");
        self.from.or(match name.rsplit_once('.') {
            Some((_, "csv" | "tsv")) => Some(TextFormat::Csv),
            Some((_, "json" | "jsonl" | "ndjson")) => Some(TextFormat::Jsonl),
            _ => (self.shape.typed || self.array).then_some(TextFormat::Jsonl),
        })
    }

    pub(crate) fn has_csv_flags(&self) -> bool {
        self.shape.raw || self.shape.no_header || self.header || self.delimiter.is_some()
    }

    pub(crate) fn takes_samples(&self) -> bool {
        self.common.format == Format::Tctise
    }

    /// The type that `--columns` or `--types` gives each column, if any.
    pub(crate) fn column_types(&self) -> Vec<Option<&str>> {
        match self.types.is_empty() {
            true => self.shape.columns.iter().map(|column| column.type_name.as_deref()).collect(),
            false => self.types.iter().map(|name| Some(name.trim())).collect(),
        }
    }
}
