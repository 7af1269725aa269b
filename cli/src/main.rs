#![doc = include_str!("../README.md")]

mod args;
mod datum;
mod dump;
mod error;
mod formats;
mod input;
mod output;
mod printer;
mod progress;
mod text;

use std::process::ExitCode;

use args::Command;
use dump::Dump;
use error::Result;
use output::Output;
use printer::Printer;

/// Enough for the deepest nesting that `--max-depth` allows. Only the pages in use take memory.
const STACK_SIZE: usize = 256 << 20;

fn main() -> ExitCode {
    let worker = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(|| run(&args::parse()));
    let outcome = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(error.into()),
    };
    progress::clear();
    outcome.map_or_else(|error| error.report(), |()| ExitCode::SUCCESS)
}

fn run(command: &Command) -> Result<()> {
    match command {
        Command::Decode(args) => Output::with(args.shape.output.as_deref(), |output| {
            formats::decode(args, &mut Printer::new(args, output))
        }),
        Command::Encode(args) => formats::encode(args),
        Command::Inspect(args) => {
            Output::with(None, |output| formats::inspect(args, &mut Dump::new(output)))
        }
    }
}
