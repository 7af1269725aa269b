//! Times several pieces of work side by side, so that their ratios survive a noisy machine.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Short enough that most turns fit between two interruptions by the scheduler.
const TURN: Duration = Duration::from_micros(500);
const MIN_ROUNDS: usize = 9;
const TIME_PER_ENTRANT: Duration = Duration::from_millis(250);

/// The time that one call takes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Time {
    nanos: f64,
}

impl Time {
    /// This time as a multiple of `peer`.
    pub fn ratio_to(self, peer: Time) -> f64 {
        self.nanos / peer.nanos
    }

    /// The share of one item, when a call handles `items` of them.
    pub fn per(self, items: usize) -> Time {
        Time { nanos: self.nanos / items as f64 }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.nanos {
            nanos if nanos < 1e3 => format!("{nanos:.1} ns"),
            nanos if nanos < 1e6 => format!("{:.1} µs", nanos / 1e3),
            nanos => format!("{:.2} ms", nanos / 1e6),
        })
    }
}

/// Makes the given number of calls, and returns their time.
type Entrant<'a> = Box<dyn FnMut(u32) -> Duration + 'a>;

/// Pieces of work that take turns, round after round. Each is judged by its fastest turn,
/// since noise only ever adds time.
#[derive(Default)]
pub struct Race<'a> {
    entrants: Vec<Entrant<'a>>,
}

impl<'a> Race<'a> {
    /// A race with no entrants.
    pub fn new() -> Self {
        Self::default()
    }

    /// Enters `work`. Dropping its result counts as part of it.
    pub fn enter<T>(&mut self, work: impl FnMut() -> T + 'a) -> &mut Self {
        self.entrants.push(timed(work));
        self
    }

    /// Like `enter`, with an untimed call before each turn. Without it, work that shares its input
    /// with other entrants would find that in the cache more often than work that does not.
    pub fn enter_warm<T>(&mut self, work: impl FnMut() -> T + 'a) -> &mut Self {
        let mut turn = timed(work);
        self.entrants.push(Box::new(move |calls| {
            turn(1);
            turn(calls)
        }));
        self
    }

    /// Returns the time of each entrant, in the order of entry.
    pub fn run(&mut self) -> Vec<Time> {
        let calls: Vec<u32> = self.entrants.iter_mut().map(calls_per_turn).collect();
        let mut best = vec![Time { nanos: f64::INFINITY }; calls.len()];
        let mut order: Vec<usize> = (0..calls.len()).collect();
        let mut rng = fastrand::Rng::with_seed(1);
        let deadline = Instant::now() + TIME_PER_ENTRANT * calls.len() as u32;
        let mut rounds = 0;
        while rounds < MIN_ROUNDS || Instant::now() < deadline {
            // Nobody always inherits the same neighbour's heap and caches.
            rng.shuffle(&mut order);
            for &index in &order {
                let turn = self.entrants[index](calls[index]);
                let nanos = turn.as_nanos() as f64 / f64::from(calls[index]);
                best[index].nanos = best[index].nanos.min(nanos);
            }
            rounds += 1;
        }
        best
    }
}

impl fmt::Debug for Race<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Race").field("entrants", &self.entrants.len()).finish()
    }
}

fn timed<'a, T>(mut work: impl FnMut() -> T + 'a) -> Entrant<'a> {
    Box::new(move |calls| {
        let start = Instant::now();
        for _ in 0..calls {
            black_box(&work());
        }
        start.elapsed()
    })
}

fn calls_per_turn(entrant: &mut impl FnMut(u32) -> Duration) -> u32 {
    let mut calls = 1;
    while calls < 1 << 24 && entrant(calls).min(entrant(calls)) < TURN {
        calls *= 2;
    }
    calls
}
