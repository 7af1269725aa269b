//! OHLCV records beside postcard on the same seven integers: time and size.

use std::hint::black_box;

use benches::Race;
use caelum_records::{Decimal, Layout, Ohlcv, OhlcvView, Options};
use serde::{Deserialize, Serialize};

const BARS: usize = 10_000;
const KAFKA: Options = Options::new().layout(Layout::Kafka);

/// What both sides start from and end with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Integers {
    open: i64,
    high: i64,
    low: i64,
    close: i64,
    volume: i64,
    price_scale: i32,
    volume_scale: i32,
}

impl Integers {
    #[inline]
    fn to_bar(self) -> Ohlcv {
        let prices = [self.open, self.high, self.low, self.close];
        Ohlcv::from_unscaled(prices, self.price_scale, self.volume, self.volume_scale)
    }

    #[inline(always)]
    fn of(bar: &Ohlcv) -> Self {
        Self {
            open: unscaled(bar.open()),
            high: unscaled(bar.high()),
            low: unscaled(bar.low()),
            close: unscaled(bar.close()),
            volume: unscaled(bar.volume()),
            price_scale: bar.open().scale(),
            volume_scale: bar.volume().scale(),
        }
    }
}

#[inline]
fn unscaled(number: Decimal) -> i64 {
    number.unscaled_i64().unwrap()
}

/// A random walk from `price`, by up to `step` a bar. Volumes spread over `volume_bits`.
fn series(mut price: i64, step: i64, volume_bits: [u32; 2], scales: [i32; 2]) -> Vec<Integers> {
    let mut rng = fastrand::Rng::with_seed(5);
    let bar = |_| {
        let (open, close) = (price, price + rng.i64(-step..=step));
        price = close;
        let high = open.max(close) + rng.i64(0..=step / 2);
        let low = open.min(close) - rng.i64(0..=step / 2);
        let bits = rng.u32(volume_bits[0]..=volume_bits[1]);
        let volume = rng.i64(1 << (bits - 1)..1 << bits);
        Integers { open, high, low, close, volume, price_scale: scales[0], volume_scale: scales[1] }
    };
    (0..BARS).map(bar).collect()
}

fn compare(name: &str, bars: &[Integers]) {
    let ours: Vec<Vec<u8>> = bars.iter().map(|bar| bar.to_bar().to_bytes().unwrap()).collect();
    let theirs: Vec<Vec<u8>> = bars.iter().map(|bar| postcard::to_stdvec(bar).unwrap()).collect();
    let unpack = |record: &[u8]| Integers::of(&Ohlcv::from_bytes(record).unwrap());
    let view_close = |record: &[u8]| unscaled(OhlcvView::new(record).unwrap().close());
    let decode = |record: &[u8]| postcard::from_bytes::<Integers>(record).unwrap();
    for ((bar, our), their) in bars.iter().zip(&ours).zip(&theirs) {
        let mut appended = Vec::with_capacity(128);
        bar.to_bar().append_to_vec(&mut appended).unwrap();
        assert_eq!((&appended, unpack(our), view_close(our)), (our, *bar, bar.close));
        assert_eq!(decode(their), *bar);
    }

    let kafka: Vec<Vec<u8>> =
        bars.iter().map(|bar| bar.to_bar().to_bytes_with_options(KAFKA).unwrap()).collect();
    let unpack_kafka =
        |record: &[u8]| Integers::of(&Ohlcv::from_bytes_with_options(record, KAFKA).unwrap());
    assert!(kafka.iter().map(|record| unpack_kafka(record)).eq(bars.iter().copied()));

    let [mut vec, mut kafka_vec] = [(); 2].map(|()| Vec::with_capacity(128));
    let mut slice = [0; 128];
    let times = Race::new()
        .enter(|| {
            for bar in bars {
                vec.clear();
                bar.to_bar().append_to_vec(&mut vec).unwrap();
                black_box(vec.as_slice());
            }
        })
        .enter(|| each(bars, |bar| black_box(postcard::to_slice(bar, &mut slice).unwrap()).len()))
        .enter(|| each(bars, |bar| bar.to_bar().to_bytes().unwrap()))
        .enter(|| each(bars, |bar| postcard::to_stdvec(bar).unwrap()))
        .enter(|| each(&ours, |record| unpack(record)))
        .enter(|| each(&theirs, |record| decode(record)))
        .enter(|| each(&ours, |record| view_close(record)))
        .enter(|| each(&theirs, |record| decode(record).close))
        .enter(|| {
            for bar in bars {
                kafka_vec.clear();
                bar.to_bar().append_to_vec_with_options(&mut kafka_vec, KAFKA).unwrap();
                black_box(kafka_vec.as_slice());
            }
        })
        .enter(|| each(&kafka, |record| unpack_kafka(record)))
        .run();

    println!("\n{name:<28}{:>10}{:>10}{:>7}", "caelum", "postcard", "ratio");
    for (task, our, their) in [
        ("pack, reused buffer", 0, 1),
        ("pack, new vector", 2, 3),
        ("unpack", 4, 5),
        ("read the close", 6, 7),
        ("Kafka: pack, reused buffer", 8, 1),
        ("Kafka: unpack", 9, 5),
    ] {
        let (our, their) = (times[our].per(BARS), times[their].per(BARS));
        println!("  {task:<26}{our:>10}{their:>10}{:>7.2}", our.ratio_to(their));
    }
    let [our, their] = [ours, theirs].map(|records| records.concat().len() as f64 / BARS as f64);
    println!("  {:<26}{our:>10.1}{their:>10.1}{:>7.2}", "bytes a record", our / their);
}

fn each<T, R>(inputs: &[T], mut work: impl FnMut(&T) -> R) {
    for input in inputs {
        black_box(&work(input));
    }
}

fn main() {
    compare("shares (scales 2 and 0)", &series(18_750, 40, [8, 20], [2, 0]));
    compare("currency (scales 5 and 2)", &series(108_500, 150, [12, 26], [5, 2]));
    compare("crypto (scales 2 and 8)", &series(6_400_000, 6_000, [24, 36], [2, 8]));
}
