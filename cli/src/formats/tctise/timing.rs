//! What the times of single samples say: the rate of each channel, and whether any repeats.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use jiff::Timestamp;
use tctise::{Sampling, Series};

use crate::error::{Result, bad, usage};

/// A station, a channel and a network.
pub(super) type Names = [String; 3];

/// How far a sample may be off its time, in seconds. Times are often rounded to milliseconds, and
/// are to microseconds when `decode` prints them.
pub(super) fn tolerance(sampling: Sampling) -> f64 {
    (sampling.period_seconds() / 10.0).clamp(1.5e-6, 0.001)
}

/// The rate that the first times of each channel give.
#[derive(Default)]
pub(super) struct Rates(HashMap<Names, Sampling>);

impl Rates {
    /// Refuses times that would make a block of every sample at the `declared` rate.
    pub(super) fn of(
        samples: impl Iterator<Item = (Names, Timestamp)>,
        declared: Option<Sampling>,
    ) -> Result<Self> {
        let mut channels = BTreeMap::<Names, Vec<i128>>::new();
        samples.for_each(|(names, time)| {
            channels.entry(names).or_default().push(time.as_nanosecond())
        });
        let mut rates = HashMap::new();
        for (names, times) in channels {
            let steps = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step != 0);
            let steps: Vec<i128> = steps.collect();
            if steps.len() > 1 && steps.iter().all(|&step| step < 0) {
                return Err(bad!("the times run backwards; sort the samples, oldest first"));
            }
            let Some(found) = regular_rate(&steps) else { continue };
            if let Some(declared) = declared {
                let period = declared.period_seconds();
                let fits = |&step: &i128| (step as f64 / 1e9 - period).abs() <= tolerance(declared);
                // One long step is a gap.
                if !steps.iter().any(fits) && (steps.len() > 1 || found.period_seconds() < period) {
                    let error = bad!("the times give {found}, and --rate is {declared}");
                    return Err(error.advise("correct it, or leave it out"));
                }
            }
            rates.insert(names, found);
        }
        Ok(Rates(rates))
    }

    /// A channel that begins later has the rate of the others, if they have just one.
    pub(super) fn get(&self, names: &Names) -> Result<Sampling> {
        let any =
            || self.0.values().next().filter(|&first| self.0.values().all(|rate| rate == first));
        let found = self.0.get(names).or_else(any).copied();
        found.ok_or_else(|| usage!("the input gives no sampling, nor regular times; pass --rate"))
    }
}

/// The roundest rate that most of the steps, in nanoseconds, agree with.
fn regular_rate(steps: &[i128]) -> Option<Sampling> {
    let mut sorted: Vec<i128> = steps.iter().copied().filter(|&step| step > 0).collect();
    sorted.sort_unstable();
    let median = *sorted.get(sorted.len().checked_sub(1)? / 2)?;
    sorted.retain(|step| (step - median).abs() <= (median / 4).min(1_000_000));
    if 2 * sorted.len() <= steps.len() {
        return None;
    }
    let count = sorted.len() as f64;
    let mean = sorted.iter().sum::<i128>() as f64 / count;
    // Rounded times make the steps differ, but between two gaps their errors cancel.
    let (spread, runs) = (sorted[sorted.len() - 1] - sorted[0], steps.len() - sorted.len() + 1);
    let doubt = (spread as f64 * runs as f64 / count).max(mean * 1e-14);
    let rounded = |value: f64, decimals: usize| format!("{value:.decimals$e}").parse::<f64>().ok();
    let candidates = (0..9).flat_map(|decimals| {
        let hertz =
            rounded(1e9 / mean, decimals).and_then(|hertz| Sampling::from_hertz(hertz).ok());
        let period = rounded(mean, decimals).map(|nanos| Duration::from_nanos(nanos as u64));
        let period = period.and_then(|period| Sampling::from_period(period).ok());
        [hertz, period]
    });
    let fitting: Vec<Sampling> = candidates
        .flatten()
        .filter(|rate| (rate.period_seconds() * 1e9 - mean).abs() <= doubt)
        .collect();
    // Rates are usually given in hertz: 125 Hz, not 8 ms.
    let usual = fitting.iter().find(|rate| (1..1000).contains(&rate.mantissa()));
    usual.or(fitting.first()).copied()
}

/// The spans of time that each series has samples in, by their starts in nanoseconds.
#[derive(Default)]
pub(super) struct Covered(HashMap<Series, BTreeMap<i128, i128>>);

impl Covered {
    /// Adds a sample, which `goes_on` the span before it or begins one. Says whether it is new.
    pub(super) fn insert(&mut self, series: &Series, time: Timestamp, goes_on: bool) -> bool {
        let (time, margin) = (time.as_nanosecond(), (tolerance(series.sampling()) * 1e9) as i128);
        let margin = margin.min((series.sampling().period_seconds() * 1e8) as i128);
        let spans = self.0.entry(series.clone()).or_default();
        match spans.range_mut(..=time + margin).next_back() {
            Some((_, last)) if time <= *last + margin => return false,
            Some((_, last)) if goes_on => *last = time,
            _ => drop(spans.insert(time, time)),
        }
        true
    }
}
