//! The described form's table of names, under structs of any shape.

use std::collections::BTreeMap;

use flexbin_serde::{
    ErrorKind, Options, Value, from_bytes, from_bytes_described, from_bytes_named, to_bytes,
    to_bytes_described, to_bytes_named,
};
use proptest::prelude::*;
use serde::de::IgnoredAny;
use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize};
use workspace_tests::seeded;

use crate::described::{Point, Shape, transcode};

/// A hand-written struct. It need not say which fields it leaves out, or count them rightly.
#[derive(Clone, Debug)]
struct Loose {
    owner: &'static str,
    len: usize,
    fields: Vec<(&'static str, Field)>,
}

#[derive(Clone, Debug)]
enum Field {
    Leaf,
    Skipped,
    Inner(Loose),
}

impl Loose {
    fn new(owner: &'static str, fields: impl IntoIterator<Item = (&'static str, Field)>) -> Self {
        let fields = Vec::from_iter(fields);
        let len = fields.iter().filter(|(_, field)| !matches!(field, Field::Skipped)).count();
        Loose { owner, len, fields }
    }
}

impl Serialize for Loose {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct(self.owner, self.len)?;
        for (name, field) in &self.fields {
            match field {
                Field::Leaf => fields.serialize_field(name, &(name.len(), Shape::Dot))?,
                Field::Skipped => fields.skip_field(name)?,
                Field::Inner(inner) => fields.serialize_field(name, inner)?,
            }
        }
        fields.end()
    }
}

fn names(count: usize) -> Vec<&'static str> {
    let name = |index| {
        format!("{}{index}", if index % 50 == 7 { "имя".repeat(index) } else { "f".into() })
    };
    (0..count).map(|index| &*name(index).leak()).collect()
}

fn reads_as_in_json(value: &impl Serialize) {
    let bytes = to_bytes_described(value).unwrap();
    assert_eq!(
        from_bytes_described::<serde_json::Value>(&bytes).unwrap(),
        serde_json::to_value(value).unwrap()
    );
    assert_eq!(to_bytes(&from_bytes::<Value>(&bytes).unwrap()).unwrap(), bytes);
    let by_name: Value = from_bytes_named(&to_bytes_named(value).unwrap()).unwrap();
    assert_eq!(from_bytes_described::<Value>(&bytes).unwrap(), by_name);
}

fn loose() -> impl Strategy<Value = Loose> {
    let (pool, owners) = (names(400), prop::sample::select(&["A", "B", "Dot"][..]));
    let leaf = owners.clone().prop_map(|owner| Loose::new(owner, []));
    leaf.prop_recursive(3, 200, 12, move |inner| {
        let index = prop_oneof![9 => 0..6usize, 1 => 0..400usize];
        let field = prop_oneof![5 => Just(Field::Leaf), 2 => Just(Field::Skipped), 2 => inner.prop_map(Field::Inner)];
        let fields = prop::collection::btree_map(index, field, 0..8);
        let miscount = prop_oneof![12 => Just(0), 3 => -3..3isize, 1 => 100..260isize];
        let pool = pool.clone();
        (owners.clone(), fields, miscount, any::<u8>()).prop_map(move |(owner, fields, miscount, order)| {
            let mut loose = Loose::new(owner, fields.into_iter().map(|(index, field)| (pool[index], field)));
            loose.len = loose.len.saturating_add_signed(miscount);
            if order < 30 {
                loose.fields.reverse();
            }
            loose
        })
    })
}

/// What a thread that has written nothing before writes.
fn alone(value: &(impl Serialize + Sync)) -> Vec<u8> {
    in_a_new_thread(|| to_bytes_described(value).unwrap())
}

fn in_a_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| scope.spawn(work).join().unwrap())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn structs_of_any_shapes_read_as_in_json(values in prop::collection::vec(loose(), 0..12)) {
        reads_as_in_json(&values);
    }

    /// A thread keeps its last table. Messages made of the same few parts find much of it to match.
    #[test]
    fn a_message_does_not_depend_on_the_ones_before(
        parts in prop::collection::vec(loose(), 3),
        messages in prop::collection::vec(prop::collection::vec((0..3usize, 0..12usize), 0..4), 8),
    ) {
        for picks in messages {
            let shortened = |(part, fields): (usize, usize)| {
                let whole = &parts[part];
                if fields < 4 { Loose::new(whole.owner, whole.fields.iter().take(fields).cloned()) } else { whole.clone() }
            };
            let message = Vec::from_iter(picks.into_iter().map(shortened));
            let expected = alone(&message);
            for _ in 0..2 {
                prop_assert_eq!(&to_bytes_described(&message).unwrap(), &expected);
            }
        }
    }
}

/// A thread keeps the layouts of tables that it has read, so each of these follows its original.
#[test]
fn a_damaged_message_reads_as_if_nothing_had_been_read_before() {
    let fields = ["first", "b", "", "a_rather_longer_name"].map(|name| (name, Field::Leaf));
    let whole = to_bytes_described(&Loose::new("A", fields)).unwrap();
    let read = |bytes: &[u8], budget| {
        let options = Options::new().described(true).max_memory(budget);
        options.from_bytes::<serde_json::Value>(bytes).map_err(|error| error.to_string())
    };
    let changed = |at: usize, byte| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    let damaged = (0..whole.len()).flat_map(|at| {
        let changes = [0, whole[at] ^ 1, whole[at] ^ 0x80].map(|byte| changed(at, byte));
        changes.into_iter().chain([whole[..at].to_vec()]).map(|bytes| (bytes, usize::MAX))
    });
    for (bytes, budget) in damaged.chain((0..200).map(|budget| (whole.clone(), budget))) {
        let expected = in_a_new_thread(|| read(&bytes, budget));
        read(&whole, usize::MAX).unwrap();
        for _ in 0..2 {
            assert_eq!(read(&bytes, budget), expected, "{bytes:02x?} in {budget} bytes");
        }
    }
}

#[test]
fn a_name_is_lent_from_its_own_message() {
    let messages = [(); 3].map(|()| to_bytes_described(&Point::default()).unwrap());
    for message in &messages {
        let fields: BTreeMap<&str, IgnoredAny> = from_bytes_described(message).unwrap();
        assert!(fields.keys().eq(&["x", "y"]));
        assert!(fields.keys().all(|name| message.as_ptr_range().contains(&name.as_ptr())));
    }
}

/// The two tables start alike, and so compete for one place in the thread.
#[test]
fn a_message_read_inside_another_leaves_it_its_names() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Outer {
        #[serde(deserialize_with = "after_another_message")]
        first: u8,
        second: u8,
    }
    fn after_another_message<'de, D: serde::Deserializer<'de>>(input: D) -> Result<u8, D::Error> {
        #[derive(Serialize)]
        struct Inner {
            first: u8,
            x: u8,
        }
        let inner = to_bytes_described(&Inner { first: 1, x: 2 }).unwrap();
        let fields: BTreeMap<&str, u8> = from_bytes_described(&inner).unwrap();
        assert_eq!(fields, [("first", 1), ("x", 2)].into());
        u8::deserialize(input)
    }
    let outer = Outer { first: 3, second: 4 };
    for _ in 0..3 {
        assert_eq!(
            from_bytes_described::<Outer>(&to_bytes_described(&outer).unwrap()).unwrap(),
            outer
        );
    }
}

/// A `Value` has ids of its own, which a reader that goes by names must not take for positions.
#[test]
fn a_value_in_a_named_message_is_not_read_as_a_struct_with_names() {
    let value: Value = from_bytes(&to_bytes(&Point::default()).unwrap()).unwrap();
    let named = to_bytes_named(&[&value]).unwrap();
    assert_eq!(from_bytes_described::<[Value; 1]>(&named).unwrap(), [value]);
    assert!(from_bytes_described::<[Point; 1]>(&named).is_err());
}

#[test]
fn a_failed_message_and_one_written_inside_another_leave_no_trace() {
    #[derive(Serialize)]
    struct Outer {
        x: u8,
        #[serde(serialize_with = "as_message")]
        inner: Option<Point>,
        y: u8,
    }
    fn as_message<S: serde::Serializer>(point: &Option<Point>, out: S) -> Result<S::Ok, S::Error> {
        let point = point.as_ref().ok_or_else(|| serde::ser::Error::custom("no point"))?;
        out.serialize_bytes(&to_bytes_described(point).unwrap())
    }
    let outer = Outer { x: 1, inner: Some(Point::default()), y: 2 };
    let expected = (alone(&outer), alone(&Point::default()));
    for _ in 0..2 {
        assert_eq!(to_bytes_described(&outer).unwrap(), expected.0);
        assert_eq!(
            to_bytes_described(&Outer { inner: None, ..outer }).unwrap_err().path(),
            "inner"
        );
        assert_eq!(to_bytes_described(&Point::default()).unwrap(), expected.1);
    }
    assert!(expected.0.windows(expected.1.len()).any(|bytes| bytes == expected.1));
}

/// A list may lie anywhere in a table: across a multiple of 256, or past the names that are kept.
#[test]
fn a_struct_reads_the_same_after_any_number_of_names() {
    let pool = names(1100);
    let leaves =
        |names: &[&'static str]| Vec::from_iter(names.iter().map(|&name| (name, Field::Leaf)));
    for before in (240..260).chain(500..515).chain(1012..1026) {
        let mut values = Vec::from_iter(
            pool[..before].chunks(200).map(|names| Loose::new(names[0], leaves(names))),
        );
        let shapes: [&[_]; 6] =
            [&["a", "b", "c"], &["a", "b", "c"], &["a", "c"], &[], &["b", "d"], &["a"]];
        values.extend(shapes.map(|names| Loose::new("Late", leaves(names))));
        reads_as_in_json(&values);
        assert_eq!(to_bytes_described(&values).unwrap(), alone(&values));
    }
}

#[test]
fn there_is_no_limit_on_names_or_fields_and_each_name_stands_once() {
    for count in [248, 249, 250, 1000] {
        let wide = Loose::new("Wide", names(count).into_iter().map(|name| (name, Field::Leaf)));
        let value = (vec![wide; 3], [Shape::Box { w: 1 }, Shape::Circle(2)], Point::default());
        reads_as_in_json(&value);
        let (_, shapes, point): (IgnoredAny, [Shape; 2], Point) = transcode(&value);
        assert_eq!((shapes, point), (value.1.clone(), value.2.clone()));
        assert_eq!(
            to_bytes_described(&value).unwrap().windows(4).filter(|bytes| bytes == b"f123").count(),
            1
        );
    }
}

#[test]
fn a_long_name_cannot_be_copied_without_end() {
    let list = |len: usize, count| {
        let name = &*"n".repeat(len).leak();
        to_bytes_described(&vec![
            Loose::new("A", [(name, Field::Inner(Loose::new("B", [])))]);
            count
        ])
        .unwrap()
    };
    let bomb = list(100_000, 200_000);
    let used = allocation_counter::measure(|| {
        let kinds = [
            from_bytes_described::<serde_json::Value>(&bomb).err(),
            from_bytes_described::<Value>(&bomb).err(),
        ];
        assert_eq!(kinds.map(|error| error.unwrap().kind()), [ErrorKind::LimitExceeded; 2]);
    });
    assert!(used.bytes_max < 200 * bomb.len() as u64, "{}", used.bytes_max);
    assert!(from_bytes_described::<serde_json::Value>(&list(300, 100_000)).is_ok());
}
