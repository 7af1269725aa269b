//! One case: each codec writes its value into a reused buffer and reads it back.

use std::hint::black_box;

use benches::{Race, Time};
use serde::Serialize;

/// A title, and the function that runs the case under it.
pub(crate) type Case = (&'static str, fn(&'static str) -> Outcome);

pub(crate) struct Row {
    pub(crate) codec: &'static str,
    pub(crate) write: Time,
    pub(crate) read: Time,
    /// Reading into types that borrow their text.
    pub(crate) borrow: Option<Time>,
    pub(crate) size: usize,
}

pub(crate) struct Outcome {
    pub(crate) title: &'static str,
    pub(crate) rows: Vec<Row>,
}

impl Outcome {
    pub(crate) fn row(&self, codec: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.codec == codec)
    }
}

/// What a codec wrote. It is never freed, so a type that borrows from it needs no lifetime.
pub(crate) type Message = &'static [u8];

struct Entry {
    codec: &'static str,
    bytes: Message,
    /// The places in the race of writing, which reading follows, and of borrowing.
    write: usize,
    borrow: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Contest<'a> {
    race: Race<'a>,
    entrants: usize,
    entries: Vec<Entry>,
}

impl<'a> Contest<'a> {
    /// Enters a codec, after checking that it reads back what it wrote. `state` is its buffer.
    pub(crate) fn enter<T: PartialEq + 'a, S: 'a>(
        &mut self,
        codec: &'static str,
        value: &'a T,
        mut state: S,
        write: impl for<'s> Fn(&T, &'s mut S) -> &'s [u8] + 'a,
        mut read: impl FnMut(&[u8]) -> T + 'a,
    ) {
        let bytes: Message = write(value, &mut state).to_vec().leak();
        assert!(read(bytes) == *value, "{codec} does not read back what it wrote");
        self.entries.push(Entry { codec, bytes, write: self.entrants, borrow: None });
        self.race.enter_warm(move || black_box(write(black_box(value), &mut state)).len());
        self.race.enter(move || read(black_box(bytes)));
        self.entrants += 2;
    }

    /// Enters a codec that appends to a `Vec`.
    pub(crate) fn appending<T: PartialEq>(
        &mut self,
        codec: &'static str,
        value: &'a T,
        append: impl Fn(&T, &mut Vec<u8>) + 'a,
        read: impl FnMut(&[u8]) -> T + 'a,
    ) {
        let write = constrain(move |value: &T, out: &mut Vec<u8>| {
            out.clear();
            append(value, out);
            out
        });
        self.enter(codec, value, Vec::new(), write, read);
    }

    /// Enters a codec that fills a slice, and says how much of it.
    pub(crate) fn filling<T: PartialEq>(
        &mut self,
        codec: &'static str,
        value: &'a T,
        fill: impl Fn(&T, &mut [u8]) -> usize + 'a,
        read: impl FnMut(&[u8]) -> T + 'a,
    ) {
        const ROOM: usize = 16 << 20;
        let write = constrain(move |value: &T, out: &mut Vec<u8>| {
            let len = fill(value, out);
            &out[..len]
        });
        self.enter(codec, value, vec![0; ROOM], write, read);
    }

    /// Has a codec that is entered also read its bytes as a `T`, which must hold the same as `value`.
    pub(crate) fn borrowing<T: Serialize>(
        &mut self,
        codec: &str,
        value: &impl Serialize,
        mut read: impl FnMut(Message) -> T + 'a,
    ) {
        let entry = self.entries.iter_mut().find(|entry| entry.codec == codec).expect(codec);
        let bytes = entry.bytes;
        let is_same =
            serde_json::to_vec(&read(bytes)).unwrap() == serde_json::to_vec(value).unwrap();
        assert!(is_same, "{codec} does not lend what it wrote");
        entry.borrow = Some(self.entrants);
        self.race.enter(move || read(black_box(bytes)));
        self.entrants += 1;
    }

    pub(crate) fn run(mut self, title: &'static str) -> Outcome {
        let times = self.race.run();
        let rows = self.entries.iter().map(|entry| Row {
            codec: entry.codec,
            write: times[entry.write],
            read: times[entry.write + 1],
            borrow: entry.borrow.map(|place| times[place]),
            size: entry.bytes.len(),
        });
        Outcome { title, rows: rows.collect() }
    }
}

/// Tells the compiler that a closure's result borrows from its second argument.
fn constrain<T, F: for<'s> Fn(&T, &'s mut Vec<u8>) -> &'s [u8]>(write: F) -> F {
    write
}
