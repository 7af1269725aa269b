//! Optional structs under `flatten`, as a left join fills them, and errors behind serde's buffer.

use std::collections::BTreeMap;
use std::fmt::Debug;

use resultset_serde::{Date, Decimal, RowWriter, TimePoint, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use workspace_tests::unhex;

use crate::declare::rows;
use crate::support::{all_ways, relation, row_error};

rows! {
    struct Flat<T> { id: u8, #[serde(flatten)] rest: T }
    struct Both<A, B> { #[serde(flatten)] left: A, #[serde(flatten)] right: B }
    struct Customer { name: String, vip: bool }
    struct Shop { note: Option<String>, size: u8, open: bool, kind: Kind }
    enum Kind { Online, Stall }
    struct One<T> { value: T }
}

fn ann() -> Customer {
    Customer { name: "Ann".into(), vip: true }
}

const CUSTOMER: [&str; 3] = ["id", "name", "vip"];

#[test]
fn a_joined_struct_is_none_for_nulls_and_some_otherwise() {
    let rows = [Some(ann()), None, Some(ann())].map(|rest| Flat { id: 1, rest });
    let input = unhex("82 01 42416e6e 01  82 01 e8 e8  82 01 42416e6e 01 fe");
    let mut writer = RowWriter::new(Vec::new()).with_columns(CUSTOMER);
    rows.iter().for_each(|row| writer.serialize(row).unwrap());
    assert_eq!(writer.finish().unwrap(), input);
    let rows = rows.map(Ok);
    assert_eq!(all_ways(&input, &CUSTOMER), rows);
    assert_eq!(all_ways(&input[7..], &CUSTOMER), rows[1..]);
}

#[test]
fn a_joined_struct_that_does_not_fit_is_an_error() {
    let cases: [([Value; 2], &str); 4] = [
        (["Ann".into(), 2.into()], "column 2 (vip): expected a boolean, found int 2"),
        (["Ann".into(), Value::Null], "column 2 (vip): expected a boolean, found null"),
        ([Value::Null, 1.into()], "column 1 (name): expected a string, found null"),
        ([0.5.into(), Value::Null], "column 1 (name): expected a string, found floating point"),
    ];
    for ([name, vip], expected) in cases {
        // As the first row, and after rows that the reader has learned from.
        let row = [1.into(), name, vip];
        let nulls = [1.into(), Value::Null, Value::Null];
        let input = relation([&row, &nulls, &row, &[1.into(), "Ann".into(), 1.into()], &row]);
        let rows = all_ways::<Flat<Option<Customer>>>(&input, &CUSTOMER);
        for error in rows.iter().step_by(2).map(|row| row.as_ref().unwrap_err()) {
            assert!(error.contains(expected), "{error}");
        }
        assert_eq!(rows[1], Ok(Flat { id: 1, rest: None }));
        assert_eq!(rows[3], Ok(Flat { id: 1, rest: Some(ann()) }));
    }
    assert_eq!(
        row_error::<Flat<Option<One<u8>>>>(&relation([(1, 300)]), &["id", "value"]),
        "row 0, column 1 (value): expected u8, found int 300, at byte 2"
    );
    assert_eq!(
        row_error::<Flat<Option<Customer>>>(&relation([(1, "Ann")]), &["id", "name"]),
        "row 0: expected a column named `vip`, found none, at byte 0"
    );
    assert_eq!(
        row_error::<Flat<Option<BTreeMap<String, u8>>>>(&relation([(1, 2, 300)]), &CUSTOMER),
        "row 0, column 2 (vip): expected u8, found int 300, at byte 3"
    );
}

/// Each column is good, null or bad at random, and the outcome is worked out from that alone.
#[test]
fn two_joins_agree_with_a_plain_model_in_any_order_of_columns() {
    const NAMES: [&str; 8] = ["id", "name", "vip", "note", "size", "open", "kind", "unused"];
    let good: [Value; 8] = [
        1.into(),
        "Ann".into(),
        1.into(),
        "a".into(),
        1.into(),
        1.into(),
        "Stall ".into(),
        1.into(),
    ];
    let mut rng = fastrand::Rng::with_seed(17);
    let mut seen = [0; 3];
    for _ in 0..30 {
        let mut order: Vec<usize> = (0..8).collect();
        rng.shuffle(&mut order);
        let mut rows = vec![good.clone(); 12];
        for row in &mut rows {
            for group in [1..3, 3..7].into_iter().filter(|_| rng.bool()) {
                row[group].fill(Value::Null);
            }
            let at = rng.usize(1..8);
            row[at] = [&row[at], &good[at], &Value::Null, &0.5.into()][rng.usize(..4)].clone();
        }
        let input =
            relation(rows.iter().map(|row| Vec::from_iter(order.iter().map(|&at| &row[at]))));
        let names = Vec::from_iter(order.iter().map(|&at| NAMES[at]));
        let read = all_ways::<Flat<Both<Option<Customer>, Option<Shop>>>>(&input, &names);
        for (row, read) in rows.iter().zip(read) {
            let live = [1..3, 3..7].map(|group| row[group].iter().any(|value| !value.is_null()));
            let is_bad = |&at: &usize| {
                live[usize::from(at > 2)] && row[at] != good[at] && !(at == 3 && row[at].is_null())
            };
            let mut bad = (1..7).filter(is_bad).peekable();
            if bad.peek().is_some() {
                let error = read.expect_err(&format!("{row:?} in {names:?}"));
                assert!(bad.any(|at| error.contains(&format!("({})", NAMES[at]))), "{error}");
                seen[0] += 1;
                continue;
            }
            let note = row[3].as_str().map(String::from);
            let shop = Shop { note, size: 1, open: true, kind: Kind::Stall };
            let expected = Both { left: live[0].then(ann), right: live[1].then_some(shop) };
            assert_eq!(read.map(|row| row.rest), Ok(expected), "{names:?}");
            seen[1 + usize::from(live[1])] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}

#[test]
fn a_join_may_lie_inside_another() {
    rows! { struct Outer { code: u8, #[serde(flatten)] customer: Option<Customer> } }
    let (names, none) = (["id", "code", "name", "vip"], None::<u8>);
    let rows = [
        (1, none, Some("Ann"), Some(1)),
        (1, none, None, None),
        (1, Some(2), None, None),
        (1, Some(2), Some("Ann"), Some(1)),
        (1, Some(2), Some("Ann"), None),
    ];
    let read = all_ways::<Flat<Option<Outer>>>(&relation(rows), &names);
    let expected = [
        Err("row 0, column 1 (code): expected u8, found null, at byte 2".into()),
        Ok(None),
        Ok(Some(Outer { code: 2, customer: None })),
        Ok(Some(Outer { code: 2, customer: Some(ann()) })),
        Err("row 4, column 3 (vip): expected a boolean, found null, at byte 33".into()),
    ];
    assert_eq!(read, expected.map(|row| row.map(|rest| Flat { id: 1, rest })));
}

#[test]
fn a_joined_struct_that_fails_its_own_check_is_an_error() {
    rows! {
        #[serde(try_from = "One<Option<u8>>")]
        struct Even(u8);
    }
    impl TryFrom<One<Option<u8>>> for Even {
        type Error = &'static str;

        fn try_from(one: One<Option<u8>>) -> Result<Self, Self::Error> {
            one.value.filter(|value| value % 2 == 0).map(Even).ok_or("not even")
        }
    }
    let input = relation([None, Some(2), Some(3)].map(|value| (1, value)));
    let expected = [Ok(None), Ok(Some(Even(2))), Err("row 2: not even, at byte 6".into())];
    let expected = expected.map(|row| row.map(|rest| Flat { id: 1, rest }));
    assert_eq!(all_ways(&input, &["id", "value"]), expected);
}

#[test]
fn a_column_may_be_the_variant_of_an_optional_enum() {
    rows! { enum Payment { Card(bool), Cash(u8) } }
    type Row = Both<Option<Payment>, Option<Customer>>;
    let input = relation([Some(1), None, Some(2)].map(|card| (card, (), ())));
    let [some, none, bad] = all_ways::<Row>(&input, &["Card", "name", "vip"]).try_into().unwrap();
    assert_eq!((some.unwrap().left, none.unwrap().left), (Some(Payment::Card(true)), None));
    assert!(bad.unwrap_err().contains("column 0 (Card)"));
}

#[test]
fn fallbacks_and_untagged_variants_still_decide_for_themselves() {
    fn or_zero<'de, D: serde::Deserializer<'de>>(value: D) -> Result<u8, D::Error> {
        Ok(u8::deserialize(value).unwrap_or(0))
    }
    rows! {
        struct Lenient { #[serde(deserialize_with = "or_zero")] value: u8 }
        #[serde(untagged)]
        enum Either { Left { left: u8 }, Right { right: u8 } }
    }
    let input = relation([(1, 300, 2), (1, 7, 2)]);
    let expected = [0, 7].map(|value| Ok(Flat { id: 1, rest: Some(Lenient { value }) }));
    assert_eq!(all_ways(&input, &["id", "value", "right"]), expected);
    let expected = [Either::Right { right: 2 }, Either::Left { left: 7 }];
    assert_eq!(all_ways(&input, &["id", "left", "right"]), expected.clone().map(Ok));
    let expected = expected.map(|rest| Ok(Flat { id: 1, rest }));
    assert_eq!(all_ways(&input, &["id", "left", "right"]), expected);

    let (input, names) = (relation([(300, 2, 7), (1, 2, 300)]), ["left", "right", "value"]);
    let expected = Both { left: Either::Right { right: 2 }, right: Some(One { value: 7u8 }) };
    let error = "row 1, column 2 (value): expected u8, found int 300, at byte 9";
    assert_eq!(all_ways(&input, &names), [Ok(expected), Err(error.into())]);
}

/// The two cases that the manual gives as limits.
#[test]
fn where_serde_shows_too_little_an_error_is_still_none() {
    rows! { struct Outer { code: u8, #[serde(flatten)] customer: Customer } }
    let (input, names) = (relation([(1, 2, (), ())]), ["id", "code", "name", "vip"]);
    assert_eq!(all_ways(&input, &names), [Ok(Flat { id: 1, rest: None::<Outer> })]);
    let unnamed = crate::support::recast(Flat { id: 1, rest: Some(ann()) });
    assert_eq!(unnamed, Ok(Flat { id: 1, rest: None::<Customer> }));
}

#[test]
fn what_one_variant_needs_is_not_done_to_another() {
    rows! {
        #[serde(tag = "kind")]
        enum Event { Label { value: String }, Any { value: Value } }
    }
    let input = relation([("Label", 1), ("Any  ", 1), ("Label", 1)]);
    let label = Event::Label { value: "1".into() };
    let expected = [label.clone(), Event::Any { value: 1.into() }, label];
    assert_eq!(all_ways(&input, &["kind", "value"]), expected.map(Ok));
}

/// Checks that each of `values` reads into a flattened field as it does into a plain one.
#[track_caller]
fn as_without_flatten<T: DeserializeOwned + Debug + PartialEq>(values: &[Value]) {
    let (input, names) = (relation(values.iter().map(|value| (1, value))), ["id", "value"]);
    let plain = all_ways::<One<T>>(&input, &names);
    let required = all_ways::<Flat<One<T>>>(&input, &names);
    let optional = all_ways::<Flat<Option<One<T>>>>(&input, &names);
    assert!(plain.iter().any(Result::is_ok) && plain.iter().any(Result::is_err));
    for ((plain, required), optional) in plain.into_iter().zip(required).zip(optional) {
        for flat in [required.map(|row| Some(row.rest)), optional.map(|row| row.rest)] {
            match (&plain, flat) {
                (Ok(plain), Ok(flat)) => assert_eq!(flat.as_ref(), Some(plain)),
                (Err(_), Err(error)) => assert!(error.contains("column 1 (value)"), "{error}"),
                (plain, flat) => panic!("{plain:?} became {flat:?}"),
            }
        }
    }
}

#[test]
fn a_flattened_field_converts_as_any_other() {
    let decimal = |text: &str| Value::Decimal(text.parse::<Decimal>().unwrap());
    let long = "0.12345678901234567890123456789012";
    let values = [
        1.into(),
        300.into(),
        i64::MAX.into(),
        0.1.into(),
        decimal("12.00"),
        decimal("12.5"),
        decimal("0.1"),
        decimal(long),
        long.into(),
        "Stall   ".into(),
        vec![1u8, 2].into(),
        Date::from_days(1).into(),
        TimePoint::new(1, 0).unwrap().into(),
    ];
    as_without_flatten::<bool>(&values);
    as_without_flatten::<u8>(&values);
    as_without_flatten::<Option<i64>>(&values);
    as_without_flatten::<f32>(&values);
    as_without_flatten::<f64>(&values);
    as_without_flatten::<String>(&values);
    as_without_flatten::<Kind>(&values);
    as_without_flatten::<Vec<u8>>(&values);
    as_without_flatten::<Date>(&values);
    as_without_flatten::<Decimal>(&values);
    as_without_flatten::<rust_decimal::Decimal>(&values);
    as_without_flatten::<chrono::NaiveDate>(&values);
    as_without_flatten::<jiff::civil::Date>(&values);
    as_without_flatten::<jiff::civil::Time>(&[values[12].clone(), "12:00".into()]);
    as_without_flatten::<time::Date>(&values);
    as_without_flatten::<time::PrimitiveDateTime>(&values);
}

#[test]
fn damage_in_a_joined_row_is_reported_alike_by_every_reader() {
    let input = relation([(1, Some("Ann"), Some(1)), (2, None, None)]);
    let cut_header = unhex("82 01 4061 01  f8");
    for input in workspace_tests::mutations(&input, 300).chain([cut_header]) {
        all_ways::<Flat<Customer>>(&input, &CUSTOMER);
        all_ways::<Flat<Option<Customer>>>(&input, &CUSTOMER);
    }
}
