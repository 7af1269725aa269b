//! Every kind of value, in every holder and mode, read by every other holder.

mod holders;
mod released;
mod values;

use std::fmt::Debug;
use std::rc::Rc;

use holders::Holder;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Equal,
    Refused,
    Different,
}

type ReadByEach = Rc<dyn Fn(&[u8]) -> Vec<(&'static str, Outcome)>>;

/// One value in one holder and mode.
struct Row {
    type_name: &'static str,
    mode: &'static str,
    value: String,
    writer: &'static str,
    /// `None` if the holder refuses to write the value.
    bytes: Option<Vec<u8>>,
    read_by_each: ReadByEach,
}

fn row<T: Clone + Debug + PartialEq + 'static>(
    type_name: &'static str,
    mode: &'static str,
    values: &[T],
    holders: Vec<Holder<T>>,
) -> Vec<Row> {
    let (holders, mut rows) = (Rc::new(holders), Vec::new());
    for value in values {
        let (readers, expected) = (holders.clone(), value.clone());
        let read_by_each: ReadByEach = Rc::new(move |bytes| {
            let outcome = |reader: &Holder<T>| match (reader.read)(bytes) {
                Ok(back) if back.as_ref() == Some(&expected) => Outcome::Equal,
                Ok(_) => Outcome::Different,
                Err(_) => Outcome::Refused,
            };
            readers.iter().map(|reader| (reader.name, outcome(reader))).collect()
        });
        rows.extend(holders.iter().map(|holder| Row {
            type_name,
            mode,
            value: format!("{value:?}"),
            writer: holder.name,
            bytes: (holder.write)(value.clone()).ok(),
            read_by_each: read_by_each.clone(),
        }));
    }
    rows
}

impl Row {
    fn key(&self) -> String {
        format!("{}\t{}\t{}\t{}", self.type_name, self.mode, self.value, self.writer)
    }

    fn outcomes(&self) -> Vec<(&'static str, Outcome)> {
        self.bytes.as_deref().map(&*self.read_by_each).unwrap_or_default()
    }
}

/// These copy the value into serde's buffer, which cannot hold all that the compact form writes.
fn buffers(holder: &str) -> bool {
    holder.starts_with("lenient")
}

/// The limit on fixed fields that the manual states: their raw data has no type code, so a reader
/// cannot tell which of these two spellings it has.
fn spelled_two_ways(row: &Row, reader: &str) -> bool {
    let side = |holder: &str| match row.type_name {
        "Vec<u8>" => matches!(holder, "plain" | "box" | "serialize_with" | "lenient"),
        "Colour" | "Time" => matches!(holder, "tracked" | "erased"),
        _ => false,
    };
    row.mode == "fixed" && side(row.writer) != side(reader)
}

/// A tuple or a map is another type than the value in it, and not only another path.
fn is_another_type(writer: &str, reader: &str) -> bool {
    writer != reader && matches!(writer, "tuple" | "map")
}

/// A lenient reader takes its default for another type, and an absent field is the reader's default.
fn takes_its_default(row: &Row, reader: &str) -> bool {
    let is_absent = row.bytes.as_deref() == Some(&[2, 2, holders::AFTER, 0xff]);
    is_another_type(row.writer, reader) && (buffers(reader) || is_absent)
}

#[test]
fn every_holder_reads_back_what_it_wrote() {
    let fails = |row: &Row| {
        let own = row.outcomes().into_iter().find(|&(reader, _)| reader == row.writer);
        match own {
            None => (row.mode, row.writer) != ("fixed", "map"),
            Some((_, Outcome::Refused)) if buffers(row.writer) => {
                let has_fields = row.value.contains('{') || row.value.starts_with("Count");
                !has_fields && row.mode != "fixed"
            }
            Some((_, outcome)) => outcome != Outcome::Equal,
        }
    };
    let failures: Vec<_> = values::rows().into_iter().filter(fails).map(|row| row.key()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn no_holder_reads_another_value() {
    let mut failures = Vec::new();
    for row in values::rows() {
        for (reader, outcome) in row.outcomes() {
            if outcome == Outcome::Different
                && !spelled_two_ways(&row, reader)
                && !takes_its_default(&row, reader)
            {
                failures.push(format!("{} read by {reader}", row.key()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
