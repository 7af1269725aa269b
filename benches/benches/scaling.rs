//! Whether FlexBin's time and memory grow tenfold with ten times the data. Caches and fresh
//! pages make even a copy grow faster than that, so a copy is timed too.

use std::collections::BTreeMap;
use std::hint::black_box;

use benches::Race;
use flexbin_serde::{Deserialize, MessageReader, Serialize, Value, from_bytes, to_bytes};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[flexbin(class = 1)]
struct Record {
    #[flexbin(id = 1)]
    name: String,
    #[flexbin(id = 2, optional)]
    scores: Vec<u32>,
    #[flexbin(id = 3)]
    tags: BTreeMap<u8, Option<f64>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[flexbin(fixed)]
struct Triangle([f32; 12]);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Blob(Vec<u8>);

fn records(count: usize) -> Vec<Record> {
    let mut rng = fastrand::Rng::with_seed(1);
    let record = |_| Record {
        name: (0..rng.usize(..30)).map(|_| rng.alphabetic()).collect(),
        scores: (0..rng.usize(..8)).map(|_| rng.u32(..)).collect(),
        tags: [(rng.u8(..), rng.bool().then(|| rng.f64()))].into(),
    };
    (0..count).map(record).collect()
}

/// Prints how time and peak memory grow from the first input to the second.
fn growth<I, T>(work: &str, inputs: &[I; 2], run: impl Fn(&I) -> T) {
    let times = Race::new().enter(|| run(&inputs[0])).enter(|| run(&inputs[1])).run();
    let [small, large] = inputs
        .each_ref()
        .map(|input| allocation_counter::measure(|| drop(black_box(run(input)))).bytes_max);
    println!(
        "| {work} | {:.1} | {:.1} |",
        times[1].ratio_to(times[0]),
        large as f64 / small as f64
    );
}

fn both_ways<T>(title: &str, size: usize, make: impl Fn(usize) -> T) -> [Vec<u8>; 2]
where
    T: Clone + PartialEq + Serialize + for<'de> Deserialize<'de>,
{
    let values = [size, 10 * size].map(make);
    let bytes = values.each_ref().map(|value| to_bytes(value).unwrap());
    assert!(from_bytes::<T>(&bytes[1]).unwrap() == values[1], "{title} came back different");
    growth(&format!("{title}, a plain `clone`"), &values, T::clone);
    growth(&format!("{title}, write"), &values, |value| to_bytes(value).unwrap());
    growth(&format!("{title}, read"), &bytes, |bytes| from_bytes::<T>(bytes).unwrap());
    bytes
}

fn main() {
    println!("| Work, at ten times the size | Time | Peak memory |\n|---|--:|--:|");
    let bytes = both_ways("10,000 records", 10_000, records);
    growth("the same, read as `Value`", &bytes, |bytes| from_bytes::<Value>(bytes).unwrap());
    growth("the same, from a `MessageReader`", &bytes, |bytes| {
        MessageReader::<_, Vec<Record>>::new(&bytes[..]).next().unwrap().unwrap()
    });
    both_ways("125,000 triangles", 125_000, |count| {
        Vec::from_iter((0..count).map(|n| Triangle([n as f32; 12])))
    });
    both_ways("1 MB of mixed text", 1 << 15, |count| "Привет, world, 日本語! ".repeat(count));
    both_ways("4 MB of bytes", 4 << 20, |len| Blob(vec![7; len]));
}
