//! Rows whose columns have names.

use std::collections::BTreeMap;

use resultset_serde::{Date, Decimal, RowReader, RowWriter, Value};
use serde::{Deserialize, Serialize};
use serde_json::json;
use workspace_tests::unhex;

use crate::support::{all_ways, relation, row_error};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct User {
    id: u8,
    name: String,
}

fn written(names: &[&str], row: impl Serialize) -> Result<Vec<u8>, String> {
    let mut writer = RowWriter::new(Vec::new()).with_columns(names);
    writer.serialize(&row).map_err(|error| error.to_string())?;
    Ok(writer.finish().unwrap())
}

#[test]
fn fields_are_read_by_name() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Wider {
        #[serde(alias = "ID")]
        id: u8,
        absent: Option<u8>,
    }
    let user = || Ok(User { id: 1, name: "a".into() });
    assert_eq!(all_ways(&relation([(1, "a")]), &["id", "name"]), [user()]);
    assert_eq!(all_ways(&relation([("a", [[7]], 1)]), &["name", "other", "id"]), [user()]);
    assert_eq!(all_ways(&relation([(1,)]), &["ID"]), [Ok(Wider { id: 1, absent: None })]);
    assert_eq!(all_ways(&relation([(1, 2)]), &["b", "a"]), [Ok((1, 2))]);
    assert_eq!(all_ways(&relation([(1,)]), &["a"]), [Ok(Value::Row(vec![1.into()]))]);
}

#[test]
fn one_reader_serves_several_types() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Reversed {
        name: String,
        id: u8,
    }
    let input = relation([(1, "a"), (2, "b")]);
    let mut reader = RowReader::from_slice(&input).with_columns(["id", "name"]);
    assert_eq!(reader.read_row().unwrap(), Some(User { id: 1, name: "a".into() }));
    assert_eq!(reader.read_row().unwrap(), Some(Reversed { id: 2, name: "b".into() }));
}

#[test]
fn rows_are_read_as_maps() {
    let (input, names) = (relation([(1, Date::from_days(0))]), ["id", "day"]);
    let map = BTreeMap::from([
        ("id".to_owned(), Value::Int(1)),
        ("day".into(), Date::from_days(0).into()),
    ]);
    assert_eq!(written(&names, &map).unwrap(), input);
    assert_eq!(all_ways(&input, &names), [Ok(map)]);
    assert_eq!(all_ways(&input, &names), [Ok(json!({"id": 1, "day": "1970-01-01"}))]);
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Account {
    active: bool,
    #[serde(flatten)]
    user: User,
    #[serde(flatten)]
    state: State,
    #[serde(flatten)]
    rest: BTreeMap<String, i64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct State {
    locked: bool,
    paid: Option<bool>,
    balance: Decimal,
    since: chrono::NaiveDate,
}

const ACCOUNT: [&str; 8] = ["extra", "id", "paid", "since", "locked", "active", "name", "balance"];

#[test]
fn flatten_works_both_ways_even_for_booleans() {
    let accounts = (0..24u8).map(|n| Account {
        active: n % 2 == 0,
        user: User { id: n % 2, name: "a".into() },
        state: State {
            locked: n % 4 > 1,
            paid: [None, Some(false), Some(true)][usize::from(n % 3)],
            balance: Decimal::from_coefficient(n.into(), -i32::from(n % 2)),
            since: chrono::NaiveDate::default(),
        },
        rest: BTreeMap::from([("extra".into(), i64::from(n / 12))]),
    });
    let mut writer = RowWriter::new(Vec::new()).with_columns(ACCOUNT);
    accounts.clone().for_each(|account| writer.serialize(&account).unwrap());
    let input = writer.finish().unwrap();
    assert!(input.starts_with(&relation([(0, 0, (), "1970-01-01", 0, 1, "a", 0)])[..20]));
    assert_eq!(all_ways(&input, &ACCOUNT), accounts.map(Ok).collect::<Vec<_>>());
}

#[test]
fn flatten_reads_native_entries_and_refuses_a_bad_boolean() {
    let row = |locked: u8| {
        (2, 2, 1, Date::from_days(1), locked, 1, 42, Decimal::from_coefficient(150, -2))
    };
    let [good, bad, next] =
        all_ways::<Account>(&relation([1, 2, 0].map(row)), &ACCOUNT).try_into().unwrap();
    let Account { user, state, .. } = good.unwrap();
    assert_eq!((&*user.name, state.locked, &*state.since.to_string()), ("42", true, "1970-01-02"));
    assert_eq!(
        bad.unwrap_err(),
        "row 1, column 4 (locked): expected a boolean, found int 2, at byte 19"
    );
    assert!(!next.unwrap().state.locked);
}

#[test]
fn an_error_under_flatten_names_its_column() {
    let day = Date::from_days(1).into();
    let good: [Value; 8] =
        [2.into(), 2.into(), Value::Null, day, 0.into(), 1.into(), "a".into(), 3.into()];
    let faults = [
        (0, Value::Null, "column 0 (extra): expected i64, found null, at byte 1"),
        (1, 300.into(), "column 1 (id): expected u8, found int 300, at byte 2"),
        (2, "x".into(), "column 2 (paid): expected a boolean, found \"x\", at byte 3"),
        (3, 1.into(), "column 3 (since): expected a formatted date string, found int 1, at byte 4"),
        (4, Value::Null, "column 4 (locked): expected a boolean, found null, at byte 6"),
        (5, Value::Null, "column 5 (active): expected a boolean, found null, at byte 7"),
        (6, Value::Null, "column 6 (name): expected a string, found null, at byte 8"),
        (7, Value::Null, "column 7 (balance): expected a decimal, found null, at byte 10"),
    ];
    for (column, value, expected) in faults {
        let mut bad = good.clone();
        bad[column] = value;
        let [fault, next] =
            all_ways::<Account>(&relation([&bad, &good]), &ACCOUNT).try_into().unwrap();
        assert_eq!(fault.unwrap_err(), format!("row 0, {expected}"));
        assert_eq!(next.unwrap().user.id, 2);
    }
    for input in workspace_tests::mutations(&relation([&good, &good]), 300) {
        all_ways::<Account>(&input, &ACCOUNT);
    }
}

#[test]
fn a_column_may_choose_the_variant() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "kind")]
    enum Event {
        Switch { value: bool },
        Count { value: u8 },
    }
    let input = relation([(1, "Switch"), (1, "Count"), (0, "Switch")]);
    let events =
        [Event::Switch { value: true }, Event::Count { value: 1 }, Event::Switch { value: false }];
    assert_eq!(all_ways(&input, &["value", "kind"]), events.map(Ok));
}

#[test]
fn names_that_do_not_match_are_errors_on_reading() {
    let input = relation([(1, "a")]);
    assert_eq!(row_error::<User>(&input, &["id"]), "row 0: expected 1 column, found 2, at byte 0");
    assert_eq!(
        row_error::<User>(&input, &["id", "nom"]),
        "row 0: expected a column named `name`, found none, at byte 0"
    );
    assert_eq!(
        row_error::<BTreeMap<String, Value>>(&input, &["id", "id"]),
        "row 0, column 1 (id): an earlier column has the same name, at byte 0"
    );
    assert!(row_error::<BTreeMap<String, Value>>(&input, &[]).contains("`with_columns`"));
}

#[test]
fn fields_are_written_by_name() {
    let user = User { id: 1, name: "a".into() };
    assert_eq!(written(&["id", "name"], &user).unwrap(), unhex("81 01 4061 fe"));
    assert_eq!(written(&["name", "id"], &user).unwrap(), unhex("81 4061 01 fe"));
    assert_eq!(written(&["a", "b"], (&user, 2)).unwrap(), unhex("81 81 01 4061 02 fe"));
    assert_eq!(
        written(&["id"], &user).unwrap_err(),
        "row 0: expected the name of a column, found \"name\""
    );
    assert_eq!(
        written(&["id", "name", "age"], &user).unwrap_err(),
        "row 0, column 2 (age): expected one field of this name, found none"
    );
    assert_eq!(written(&["id"], (1, 2)).unwrap_err(), "row 0: expected 1 column, found 2");
    let error = RowWriter::new(Vec::new()).serialize(&json!({"id": 1})).unwrap_err();
    assert!(error.to_string().contains("`with_columns`"));
}
