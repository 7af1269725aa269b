//! Refuses flags that would have no effect, so that none is ignored.

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, ValueEnum};

use super::Format::{
    self, CaelumEvents, CaelumItem, CaelumOhlcv, Flexbin, Marketstore, Resultset, Tctise,
};
use super::{Command, OutputFormat, Shape, TextFormat};
use crate::datum::Name;

/// Flags, by their ids, and the only formats that they apply to.
const SCOPES: [(&[&str], &[Format]); 11] = [
    (&["framed"], &[CaelumItem, CaelumOhlcv, CaelumEvents]),
    (&["layout"], &[CaelumItem, CaelumOhlcv]),
    (&["object", "schema"], &[Flexbin]),
    (&["lob_size", "no_end_mark"], &[Resultset]),
    (&["station", "channel", "network", "rate", "value_type"], &[Tctise]),
    (&["compression", "block_len", "value_column"], &[Tctise]),
    (&["key", "uncompressed", "follow_links", "record_type", "iso_times"], &[Marketstore]),
    (&["config", "ignore_log"], &[Marketstore]),
    (&["start", "end", "time_column"], &[Tctise, Marketstore]),
    (&["types"], &[Resultset, Marketstore]),
    (&["timezone"], &[Resultset, Tctise, Marketstore]),
];

/// Reads the command line, or exits with help or a usage error.
pub(crate) fn parse() -> Command {
    let mut program = Command::command();
    let matches = program.get_matches_mut();
    let mut command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let subcommand = program.find_subcommand_mut(name).expect("it has just been matched");
    if let Err(message) = check(&mut command, subcommand, matches) {
        subcommand.error(ErrorKind::ArgumentConflict, message).exit();
    }
    command
}

fn check(
    command: &mut Command,
    syntax: &clap::Command,
    matches: &ArgMatches,
) -> Result<(), String> {
    let given = |ids: &[&str]| {
        let mut flags = syntax.get_arguments().filter(|flag| ids.contains(&flag.get_id().as_str()));
        let source = |flag: &clap::Arg| matches.value_source(flag.get_id().as_str());
        flags.find(|flag| source(flag) == Some(ValueSource::CommandLine))?.get_long()
    };
    let refuse = |ids: &[&str], when: bool, reason: &str| match given(ids) {
        Some(flag) if when => Err(format!("--{flag} {reason}")),
        _ => Ok(()),
    };
    let Some(format) = command.common().map(|common| common.format) else { return Ok(()) };
    let name = format.to_possible_value().expect("no format is hidden");
    let elsewhere = format!("does not apply to {}", name.get_name());
    for (ids, formats) in SCOPES {
        refuse(ids, !formats.contains(&format), &elsewhere)?;
    }
    refuse(&["hex", "typed"], format == Marketstore, &elsewhere)?;

    let is_reading = matches!(command, Command::Decode(_) | Command::Inspect(_));
    refuse(&["ignore_log"], is_reading, "is only for a command that writes")?;

    let (shape, is_csv) = match &*command {
        Command::Remove(_) if format != Marketstore => {
            return Err("only marketstore has rows to remove".into());
        }
        Command::Inspect(_) | Command::Remove(_) => return Ok(()),
        Command::Schema(_) | Command::Completions { .. } => return Ok(()),
        Command::Decode(args) => {
            let (is_csv, is_parquet) =
                (args.to == OutputFormat::Csv, args.to == OutputFormat::Parquet);
            let is_nested = matches!(format, Flexbin | CaelumEvents);
            refuse(&["to"], is_parquet && is_nested, &format!("parquet {elsewhere}"))?;
            refuse(&["typed", "iso_times"], is_parquet, "cannot be used with Parquet")?;
            refuse(&["columns"], !matches!(format, Flexbin | Resultset | Marketstore), &elsewhere)?;
            let has_types = args.shape.columns.iter().any(|column| column.type_name.is_some());
            refuse(&["columns"], has_types && format == Marketstore, "takes no types here")?;
            refuse(&["columns"], format == Flexbin && !is_csv, "needs --to csv")?;
            refuse(&["raw", "no_header"], !is_csv, "needs --to csv")?;
            (&args.shape, is_csv)
        }
        Command::Encode(args) => {
            let has_types = args.shape.columns.iter().any(|column| column.type_name.is_some());
            let takes_types = matches!(format, Resultset | Marketstore);
            refuse(&["columns"], has_types && !takes_types, "takes no types for this format")?;
            refuse(&["types"], has_types, "cannot be used with types in --columns")?;
            let (names, types) = (args.shape.columns.len(), args.types.len());
            refuse(
                &["types"],
                names > 0 && names != types,
                "needs one type for each of --columns",
            )?;
            let [is_json, is_csv] = [TextFormat::Jsonl, TextFormat::Csv]
                .map(|format| args.text_format() == Some(format));
            refuse(&["raw", "no_header", "header", "delimiter"], is_json, "needs --from csv")?;
            refuse(&["array"], is_csv, "needs JSON input")?;
            (&args.shape, is_csv)
        }
    };
    refuse(&["typed"], is_csv, "is a form of JSON, and cannot be used with CSV")?;
    refuse(&["columns", "types"], shape.typed, "cannot be used with --typed")?;
    let has_unnamed = shape.columns.iter().any(|column| column.name.is_empty());
    refuse(&["columns"], has_unnamed && format != Resultset, "needs a name for each column")?;
    repeated_column(shape).map_or(Ok(()), |name| Err(format!("--columns has {name:?} twice")))
}

fn repeated_column(shape: &Shape) -> Option<Name> {
    let mut seen = std::collections::HashSet::new();
    shape.column_names().into_iter().find(|name| !seen.insert(name.clone()))
}
