//! FlexBin beside its peers, on seeded data. See `docs/benchmarks.md`.
//!
//! Arguments: words that a case's title must contain, and `--save` to rewrite the docs' table
//! and chart.

mod chart;
mod codecs;
mod contest;
mod data;
mod flat;
mod report;
mod strings;

use std::path::Path;

use contest::Outcome;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filters: Vec<_> = arguments.iter().filter(|word| !word.starts_with("--")).collect();
    let wanted = |title: &str| {
        filters.is_empty() || filters.iter().any(|word| title.to_lowercase().contains(*word))
    };
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (title, run) in data::CASES.iter().chain(&strings::CASES).filter(|case| wanted(case.0)) {
        outcomes.push(run(title));
        println!("{}", report::table(&outcomes[outcomes.len() - 1]));
    }
    if arguments.iter().any(|word| word == "--save") {
        assert!(filters.is_empty(), "`--save` needs every case");
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
        report::save(&outcomes, &docs.join("benchmarks.md")).expect("the page is writable");
        std::fs::write(docs.join("benchmarks.svg"), chart::svg(&outcomes))
            .expect("so is the chart");
    }
}
