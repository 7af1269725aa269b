//! Which column goes to which field, where the names are not simply the same.

use std::collections::BTreeMap;

use resultset_serde::{Date, Decimal, ErrorKind, RowReader, RowWriter, Value, from_bytes};
use serde::{Deserialize, Serialize};
use workspace_tests::unhex;

use crate::declare::rows;
use crate::support::{all_ways, relation, row_error};

rows! {
    struct User { id: u8, email: Option<String> }
    struct Flat<T> { #[serde(rename = "rowId")] row_id: Option<u8>, #[serde(flatten)] rest: T }
    enum Status { #[serde(rename = "open")] Open, #[serde(rename = "shut ")] Shut }
}

fn user() -> User {
    User { id: 1, email: Some("a".into()) }
}

#[test]
fn a_name_may_differ_in_letter_case() {
    let input = relation([(1, "a")]);
    for names in [["id", "EMAIL"], ["ID", "Email"]] {
        assert_eq!(all_ways(&input, &names), [Ok(user())]);
        assert_eq!(all_ways(&input, &names), [Ok(Flat { row_id: None, rest: user() })]);
        assert_eq!(all_ways(&input, &names), [Ok(Flat { row_id: None, rest: Some(user()) })]);
        let mut writer = RowWriter::new(Vec::new()).with_columns(names);
        writer.serialize(&user()).unwrap();
        assert_eq!(writer.finish().unwrap(), input);
    }
    let rest = BTreeMap::from([("EMAIL".to_owned(), "a".to_owned())]);
    assert_eq!(all_ways(&input, &["ROWID", "EMAIL"]), [Ok(Flat { row_id: Some(1), rest })]);

    rows! { struct Open { #[serde(flatten)] user: User, #[serde(flatten)] rest: BTreeMap<String, String> } }
    let open = Open { user: user(), rest: BTreeMap::new() };
    assert_eq!(all_ways(&input, &["Id", "EMAIL"]), [Ok(open)]);
    assert_eq!(
        row_error::<User>(&relation([(1, 0.5)]), &["ID", "EMAIL"]),
        "row 0, column 1 (EMAIL): expected a string, found float8 0.5, at byte 2"
    );
}

#[test]
fn camel_case_is_found_under_flatten() {
    rows! {
        #[serde(rename_all = "camelCase")]
        struct Camel { last_login_day: Option<u8>, one_two_three_four: u8 }
    }
    let rest = Camel { last_login_day: Some(1), one_two_three_four: 2 };
    let read = all_ways(&relation([(1, 2)]), &["lastloginday", "ONETWOTHREEFOUR"]);
    assert_eq!(read, [Ok(Flat { row_id: None, rest })]);
}

#[test]
fn a_map_keeps_the_names_as_they_are() {
    rows! {
        #[serde(untagged)]
        enum Any { Int(i64), Text(String), Map(BTreeMap<String, i64>) }
        #[serde(deny_unknown_fields)]
        struct Strict { id: u8, email: Option<String> }
    }
    let (input, names) = (relation([(1, "a")]), ["ID", "EMAIL"]);
    let rest =
        BTreeMap::from([("ID".to_owned(), Any::Int(1)), ("EMAIL".into(), Any::Text("a".into()))]);
    assert_eq!(all_ways(&input, &names), [Ok(rest.clone())]);
    assert_eq!(all_ways(&input, &names), [Ok(Flat { row_id: None, rest })]);
    assert_eq!(all_ways(&input, &names), [Ok(Strict { id: 1, email: user().email })]);
    assert!(row_error::<Strict>(&input, &["ID", "MAIL"]).contains("unknown field `MAIL`"));
}

#[test]
fn the_exact_name_wins_and_two_alike_are_an_error() {
    rows! { struct Aliased { #[serde(alias = "mail")] email: Option<String> } }
    let input = relation([(1, "b", "a")]);
    assert_eq!(all_ways(&input, &["id", "EMAIL", "email"]), [Ok(user())]);
    assert_eq!(all_ways(&input, &["id", "EMAIL", "mail"]), [Ok(Aliased { email: user().email })]);
    let names = ["id", "EMAIL", "Email"];
    for error in [row_error::<User>(&input, &names), row_error::<Flat<User>>(&input, &names)] {
        assert_eq!(
            error,
            "row 0, column 2 (Email): expected one column for the field `email`, \
             found `EMAIL` and `Email`, at byte 0"
        );
    }
}

#[test]
fn a_row_of_which_no_column_is_used_is_an_error() {
    let (input, names) = (relation([(1, 2)]), ["price", "qty"]);
    assert_eq!(
        row_error::<User>(&input, &names),
        "row 0: expected a column named one of `id`, `email`, found only `price`, `qty`, at byte 0"
    );
    let errors = [
        row_error::<caelum_records::Item>(&input, &names),
        row_error::<Flat<Option<User>>>(&input, &names),
    ];
    for (error, field) in errors.iter().zip(["`volume`", "`id`"]) {
        assert!(error.contains(field) && error.contains("`price`, `qty`"), "{error}");
    }
    let rest = BTreeMap::from([("price".to_owned(), Value::Int(1)), ("qty".into(), 2.into())]);
    assert_eq!(all_ways(&input, &names), [Ok(Flat { row_id: None, rest })]);
}

#[test]
fn unnamed_and_repeated_columns_are_passed_over_unless_they_are_used() {
    let input = relation([(1, "a", 2, 3)]);
    for name in ["", "total"] {
        let names = ["id", "email", name, name];
        assert_eq!(all_ways(&input, &names), [Ok(user())]);
        assert_eq!(all_ways(&input, &names), [Ok(Flat { row_id: None, rest: user() })]);
    }
    type Rest = BTreeMap<String, Value>;
    let rest = Rest::from([("email".into(), "a".into())]);
    assert_eq!(all_ways(&input, &["rowId", "email", "", ""]), [Ok(Flat { row_id: Some(1), rest })]);

    let errors = [
        row_error::<User>(&input, &["x", "email", "id", "id"]),
        row_error::<Flat<User>>(&input, &["x", "email", "id", "id"]),
        row_error::<Flat<Option<User>>>(&input, &["x", "email", "id", "id"]),
        row_error::<Flat<Rest>>(&input, &["x", "email", "id", "id"]),
        row_error::<Rest>(&input, &["x", "email", "", ""]),
    ];
    for error in errors {
        assert!(error.starts_with("row 0, column 3") && error.contains("the same name"), "{error}");
    }
}

#[test]
fn a_row_of_one_column_reads_as_its_value() {
    rows! { struct Count(u32); }
    let price = Decimal::from_coefficient(1250, -2);
    for names in [&[][..], &[""], &["total"]] {
        assert_eq!(all_ways(&relation([(3,), (4,)]), names), [Ok(3i64), Ok(4)]);
        assert_eq!(all_ways(&relation([(3,)]), names), [Ok(Count(3))]);
        let input = relation([(None,), (Some(1),), (None,)]);
        assert_eq!(all_ways(&input, names), [Ok(None), Ok(Some(true)), Ok(None)]);
        assert_eq!(all_ways(&relation([("open ",)]), names), [Ok(Status::Open)]);
        assert_eq!(all_ways(&relation([("a",)]), names), [Ok("a".to_owned())]);
        assert_eq!(all_ways(&unhex("80 d1 0102"), names), [Ok(vec![1u8, 2])]);

        let input = relation([(&price,)]);
        assert_eq!(all_ways(&input, names), [Ok(price.clone())]);
        assert_eq!(all_ways(&input, names), [Ok(12.5)]);
        assert_eq!(all_ways(&input, names), [Ok(rust_decimal::Decimal::new(1250, 2))]);
        assert_eq!(all_ways(&input, names), [Ok(bigdecimal::BigDecimal::new(1250.into(), 2))]);
        let input = relation([(Date::from_days(0),)]);
        assert_eq!(all_ways(&input, names), [Ok(chrono::NaiveDate::default())]);
        assert_eq!(all_ways(&input, names), [Ok(time::macros::date!(1970 - 01 - 01))]);
    }
    let rows = all_ways::<u8>(&unhex("80 e8  80 01  80 e9d804  81 01 02"), &["n"]);
    let expected = [
        Err("row 0, column 0 (n): expected u8, found null, at byte 1"),
        Ok(1),
        Err("row 2, column 0 (n): expected u8, found int 300, at byte 5"),
        Err("row 3: expected 1 column, found 2, at byte 8"),
    ];
    assert_eq!(rows, expected.map(|row| row.map_err(String::from)));
    assert!(row_error::<u8>(&relation([(1, 2)]), &[]).contains("found row of 2 columns"));
    assert!(row_error::<Status>(&relation([("x",)]), &[]).contains("column 0: unknown variant"));
}

#[test]
fn blanks_pad_a_variant_and_belong_to_a_string() {
    rows! { enum Wide { Open, #[serde(other)] Other } }
    let input = relation([("open  ", "shut    ", "Open ", "open  ")]);
    let expected = (Status::Open, Status::Shut, Wide::Open, "open  ".to_owned());
    assert_eq!(all_ways(&input, &[]), [Ok(expected)]);
    for text in [" open", "open\t", "opened ", "  "] {
        let row = RowReader::from_slice(&relation([(text,)])).read_row::<(Status,)>();
        assert_eq!(row.unwrap_err().kind(), ErrorKind::UnknownVariant, "{text:?}");
    }
}

#[test]
fn an_error_names_its_field_in_a_struct_with_aliases() {
    rows! {
        struct Aliased {
            #[serde(alias = "a", alias = "z")]
            id: u8,
            #[serde(alias = "comment")]
            note: Option<String>,
            #[serde(alias = "state")]
            status: Status,
            #[serde(default)]
            size: u8,
        }
    }
    let good: [Value; 4] = [1.into(), "a".into(), "open".into(), 1.into()];
    for (index, field) in ["id", "note", "status", "size"].into_iter().enumerate() {
        let mut row = good.clone();
        row[index] = 0.5.into();
        let input = relation([&row]);
        let error = row_error::<Aliased>(&input, &[]);
        assert!(error.contains(&format!("column {index} ({field})")), "{error}");
        assert_eq!(from_bytes::<Aliased>(&input).unwrap_err().column_name(), Some(field));
    }
}
