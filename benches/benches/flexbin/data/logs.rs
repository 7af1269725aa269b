//! Web-log records: four small integers, four strings and two numbers.

use super::{Spellings, lent_structs, structs};
use crate::contest::Outcome;
use crate::flat::flat_table;
use plain::{Log, Logs};

structs! {
    Log {
        [bilrost(encoding(varint))] 0 a: u8 => (uint32) u32,
        [bilrost(encoding(varint))] 1 b: u8 => (uint32) u32,
        [bilrost(encoding(varint))] 2 c: u8 => (uint32) u32,
        [bilrost(encoding(varint))] 3 d: u8 => (uint32) u32,
        4 identity: String => (string) String,
        5 user: String => (string) String,
        6 date: String => (string) String,
        7 request: String => (string) String,
        8 status: u16 => (uint32) u32,
        9 size: u64 => (uint64) u64,
    }
    Logs {
        [bilrost(encoding(packed))] 0 logs: Vec<Log> => (message, repeated) Vec<Log>,
    }
}

lent_structs! {
    Log {
        0 a: u8, 1 b: u8, 2 c: u8, 3 d: u8,
        4 identity: &'a str, 5 user: &'a str, 6 date: &'a str, 7 request: &'a str,
        8 status: u16, 9 size: u64,
    }
    Logs { #[serde(borrow)] 0 logs: Vec<Log<'a>>, }
}

flat_table!(Log { 0 a, 1 b, 2 c, 3 d, 4 identity, 5 user, 6 date, 7 request, 8 status, 9 size, });
flat_table!(Logs { 0 logs, });

fn log(rng: &mut fastrand::Rng) -> Log {
    let mut pick = |words: &[&'static str]| words[rng.usize(..words.len())];
    let user = pick(&["-", "-", "admin", "guest", "build-bot", "monitoring"]).into();
    let (month, method) =
        (pick(&["Jan", "Apr", "Jul", "Oct"]), pick(&["GET", "GET", "POST", "DELETE"]));
    let path =
        pick(&["/", "/index.html", "/api/v2/orders", "/static/img/logo-large.png", "/search"]);
    let (day, hour, minute, second) = (rng.u8(1..29), rng.u8(..24), rng.u8(..60), rng.u8(..60));
    Log {
        a: rng.u8(..),
        b: rng.u8(..),
        c: rng.u8(..),
        d: rng.u8(..),
        identity: "-".into(),
        user,
        date: format!("{day}/{month}/2025:{hour:02}:{minute:02}:{second:02} +0000"),
        request: format!("{method} {path} HTTP/1.1"),
        status: [200, 200, 200, 204, 301, 404, 500][rng.usize(..7)],
        size: rng.u64(..100_000_000) >> rng.u8(..20),
    }
}

pub(super) fn run(title: &'static str) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(1);
    let logs = Logs { logs: (0..10_000).map(|_| log(&mut rng)).collect() };
    let spellings = Spellings::<ours::Logs, proto::Logs, _>::of(logs);
    let mut contest = spellings.contest();
    contest.lenders::<lent_ours::Logs<'_>, lent::Logs<'_>>(&spellings.2);
    contest.run(title)
}
