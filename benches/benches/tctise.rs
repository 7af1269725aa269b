//! What differences, printing and parsing add to bare bzip2 on the same text.
//!
//! `cargo bench -p benches --bench tctise` uses seeded signals. With `-- FILE` it uses the
//! integers in that text file, one a line.

use std::io::{Read, Write};

use benches::{Race, Time};
use tctise::{Block, Compression, Options, Reader, Series, Values, Writer};

const SEEDED_LEN: usize = 200_000;

fn main() {
    let counts = match std::env::args().skip(1).find(|argument| !argument.starts_with("--")) {
        Some(path) => read_samples(&path),
        None => seeded_counts(),
    };
    println!("{} samples", counts.len());
    println!("\n{:<22}{:>12}{:>12}{:>9}", "", "tctise", "bare bzip2", "ratio");
    // The same signal as a sensor's counts, as a reading with three decimals, and in full.
    let part = &counts[..counts.len().min(SEEDED_LEN)];
    let readings: Vec<f64> = part.iter().map(|&count| f64::from(count) / 1000.0).collect();
    let full: Vec<f64> = part[..part.len() / 4].iter().map(|&n| f64::from(n) / 997.0).collect();
    let tiny = Values::from(&part[..part.len().min(1000)]);
    let counts = Values::from(counts);
    against_bare_bzip2("i32", &counts);
    against_bare_bzip2("f64, 3 decimals", &readings.into());
    against_bare_bzip2("f64, 17 digits", &full.into());
    tiny_blocks(&tiny);
    sizes(&counts);
    threads(&counts);
}

fn read_samples(path: &str) -> Vec<i32> {
    let text = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let parse = |word: &str| word.parse().unwrap_or_else(|error| panic!("{word:?}: {error}"));
    text.split_whitespace().map(parse).collect()
}

/// Noise through a damped resonator, which is roughly what a seismometer at rest records.
fn seeded_counts() -> Vec<i32> {
    let mut rng = fastrand::Rng::with_seed(5);
    let (mut position, mut speed) = (0.0, 0.0);
    let step = |_| {
        let noise: f64 = (0..4).map(|_| rng.f64() - 0.5).sum();
        speed = 0.8 * speed - 0.01 * position + 50.0 * noise;
        position += speed;
        position as i32
    };
    (0..SEEDED_LEN).map(step).collect()
}

fn write(values: &Values, compression: Compression, options: &Options) -> Vec<u8> {
    let value_type = values.value_type();
    let series = Series::new("KW1", "EHZ", "BW", "100 Hz".parse().unwrap(), value_type).unwrap();
    let mut writer = Writer::with_options(Vec::new(), *options);
    let series = series.with_compression(compression);
    writer.write_series(&series, 1_301_529_600.18, values.clone()).unwrap();
    writer.finish().unwrap()
}

fn read(file: &[u8], options: &Options) -> Vec<Block> {
    Reader::with_options(file, *options).map(Result::unwrap).collect()
}

fn assert_holds(file: &[u8], values: &Values) {
    let samples = read(file, &Options::new()).into_iter().flat_map(|block| match block {
        Block::Data(block) => block.values().to_f64(),
        other => panic!("unexpected {other:?}"),
    });
    assert!(samples.eq(values.to_f64()), "the samples came back different");
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// Decompresses into a reused buffer, so that the peer pays for nothing but bzip2.
fn bunzip2(payload: &[u8], text: &mut Vec<u8>) {
    text.clear();
    bzip2::bufread::BzDecoder::new(payload).read_to_end(text).unwrap();
}

/// The payload and the text of each block.
fn texts_of(file: &[u8]) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let unpack = |block: tctise::PackedBlock| {
        let mut text = Vec::new();
        bunzip2(block.payload(), &mut text);
        assert_eq!(bzip2(&text), block.payload(), "the peer must do the same compression");
        (block.payload().to_vec(), text)
    };
    Reader::new(file).packed().map(Result::unwrap).map(unpack).unzip()
}

fn against_bare_bzip2(name: &str, values: &Values) {
    let options = Options::new();
    let file = write(values, Compression::Bzip2, &options);
    assert_holds(&file, values);
    let (payloads, texts) = texts_of(&file);
    let writing = best_of_three(
        Race::new()
            .enter(|| write(values, Compression::Bzip2, &options))
            .enter(|| texts.iter().map(|text| bzip2(text)).collect::<Vec<_>>()),
    );
    let mut text = Vec::new();
    let reading = best_of_three(
        Race::new()
            .enter(|| Reader::new(&file[..]).map(Result::unwrap).map(std::hint::black_box).count())
            .enter(|| payloads.iter().for_each(|payload| bunzip2(payload, &mut text))),
    );
    print_row(&format!("write {name}"), &writing);
    print_row(&format!("read {name}"), &reading);
}

/// A series with many gaps has a block for each few samples.
fn tiny_blocks(values: &Values) {
    let options = Options::new().block_len(10);
    let file = write(values, Compression::Bzip2, &options);
    assert_holds(&file, values);
    let texts = texts_of(&file).1;
    let times = best_of_three(
        Race::new()
            .enter(|| write(values, Compression::Bzip2, &options))
            .enter(|| texts.iter().map(|text| bzip2(text)).collect::<Vec<_>>()),
    );
    print_row("write a block of 10", &[times[0].per(texts.len()), times[1].per(texts.len())]);
}

fn sizes(values: &Values) {
    println!("\n{:<22}{:>12}{:>12}", "file size", "bytes", "a sample");
    for compression in [Compression::Bzip2, Compression::Lzma, Compression::Gzip] {
        let file = write(values, compression, &Options::new());
        assert_holds(&file, values);
        let share = file.len() as f64 / values.len() as f64;
        println!("{compression:<22}{:>12}{share:>12.3}", file.len());
    }
}

fn threads(values: &Values) {
    let [parallel, serial] = [true, false].map(|parallel| Options::new().parallel(parallel));
    let file = write(values, Compression::Bzip2, &serial);
    assert!(write(values, Compression::Bzip2, &parallel) == file);
    assert!(read(&file, &parallel) == read(&file, &serial));
    let times = best_of_three(
        Race::new()
            .enter(|| write(values, Compression::Bzip2, &parallel))
            .enter(|| write(values, Compression::Bzip2, &serial))
            .enter(|| read(&file, &parallel))
            .enter(|| read(&file, &serial)),
    );
    println!("\n{:<22}{:>12}{:>12}{:>9}", "", "parallel", "one thread", "ratio");
    print_row("write i32", &times[..2]);
    print_row("read i32", &times[2..]);
}

/// One call takes long enough to be interrupted, so a few per cent only show over many rounds.
fn best_of_three(race: &mut Race<'_>) -> Vec<Time> {
    let faster = |(left, right): (Time, Time)| if left < right { left } else { right };
    (0..2).fold(race.run(), |best, _| best.into_iter().zip(race.run()).map(faster).collect())
}

fn print_row(name: &str, times: &[Time]) {
    println!("{name:<22}{:>12}{:>12}{:>9.3}", times[0], times[1], times[0].ratio_to(times[1]));
}
