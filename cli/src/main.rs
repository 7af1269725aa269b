#![doc = include_str!("../README.md")]

mod args;
mod datum;
mod dump;
mod error;
mod formats;
mod gzip;
mod input;
mod output;
mod parquet;
mod printer;
mod progress;
mod text;

use std::io::Write;
use std::process::ExitCode;

use args::{Command, Common, SchemaCommand};
use clap::CommandFactory;
use dump::Dump;
use error::{Error, Result};
use output::Output;
use printer::Printer;

/// The stack that a level of nesting may take, with room to spare for a debug build.
const STACK_PER_LEVEL: usize = 52 << 10;
/// The levels that the main thread has room for, in the 8 MiB that Unix gives it.
const MAIN_THREAD_LEVELS: usize = if cfg!(unix) { 128 } else { 0 };

fn main() -> ExitCode {
    let mut command = args::parse();
    let outcome = match command.common().map_or(0, |common| common.limits.max_depth) {
        levels if levels <= MAIN_THREAD_LEVELS => run(command),
        levels => run_deep(command, levels),
    };
    progress::clear();
    outcome.map_or_else(|error| error.report(), |()| ExitCode::SUCCESS)
}

/// A thread's stack and heap take address space at once, so only deep nesting pays for one.
fn run_deep(command: Command, levels: usize) -> Result<()> {
    let builder = std::thread::Builder::new().stack_size((2 << 20) + levels * STACK_PER_LEVEL);
    let worker = builder.spawn(move || run(command)).map_err(|error| {
        Error::from(error).within("no room for the stack").advise("lower --max-depth")
    })?;
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn run(mut command: Command) -> Result<()> {
    command.common().map_or(Ok(()), Common::read_config)?;
    match &command {
        Command::Decode(args) => Output::with(args.shape.output.as_deref(), |output| {
            Printer::with(args, output, |printer| formats::decode(args, printer))
        }),
        Command::Encode(args) => formats::encode(args),
        Command::Inspect(args) => {
            Output::with(None, |output| formats::inspect(args, &mut Dump::new(output)))
        }
        Command::Remove(args) => formats::remove(args),
        Command::Schema(SchemaCommand::Check { old, new }) => {
            Output::with(None, |output| formats::check(old, new, &mut Dump::new(output)))
        }
        Command::Completions { shell } => {
            // The generator panics if its output fails.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "wirecat", &mut script);
            Output::with(None, |mut output| Ok(output.write_all(&script)?))
        }
    }
}
