//! The vectors that Tsurugi's Java client wrote.

use chrono::{DateTime, FixedOffset, NaiveDate};
use resultset_serde::*;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use workspace_tests::{mutations, prefixes, unhex, vector_bytes, vector_lines};

use crate::support::{all_ways, relation};

#[derive(Deserialize)]
struct Line {
    name: String,
    hex: String,
    value: Json,
    iso: Option<String>,
    #[serde(default)]
    decode_only: bool,
    #[serde(default)]
    from_decimal: bool,
}

fn lines() -> Vec<Line> {
    vector_lines("resultset.jsonl")
}

/// The value that a line spells.
fn spelled(json: &Json) -> Value {
    let Some((kind, body)) = json.as_object().and_then(|object| object.iter().next()) else {
        return Value::Null;
    };
    let text = || body.as_str().unwrap();
    let int = |key: &str| body[key].as_i64().unwrap();
    let [provider, id, tag] = ["provider", "object_id", "reference_tag"]
        .map(|key| body[key].as_u64().unwrap_or_default());
    let children = || body.as_array().unwrap().iter().map(spelled).collect();
    let point = || TimePoint::new(int("seconds"), int("nanos") as u32).unwrap();
    let offset = || int("offset_minutes") as i32;
    match kind.as_str() {
        "int" => body.as_i64().into(),
        "float4" => f32::from_bits(u32::from_str_radix(text(), 16).unwrap()).into(),
        "float8" => f64::from_bits(u64::from_str_radix(text(), 16).unwrap()).into(),
        "decimal" => {
            let coefficient = body["coefficient"].as_str().unwrap().parse().unwrap();
            Decimal::from_big_coefficient(coefficient, int("exponent") as i32).into()
        }
        "character" => text().into(),
        "octet" => unhex(text()).into(),
        "bit" => text().chars().map(|digit| digit == '1').collect::<Bits>().into(),
        "date" => body.as_i64().map(Date::from_days).into(),
        "time_of_day" => TimeOfDay::from_nanos(body.as_u64().unwrap()).unwrap().into(),
        "time_of_day_with_offset" => {
            let time = TimeOfDay::from_nanos(int("nanos") as u64).unwrap();
            TimeOfDayWithOffset::new(time, offset()).unwrap().into()
        }
        "time_point" => point().into(),
        "time_point_with_offset" => TimePointWithOffset::new(point(), offset()).unwrap().into(),
        "datetime_interval" => {
            let [years, months, days] = ["years", "months", "days"].map(|key| int(key) as i32);
            Interval::new(years, months, days, int("nanos")).into()
        }
        "row" => Value::Row(children()),
        "array" => Value::Array(children()),
        "blob" => BlobRef::new(provider, id, tag).into(),
        "clob" => ClobRef::new(provider, id, tag).into(),
        other => panic!("unknown type {other}"),
    }
}

/// Equality that tells -0.0 from 0.0 and one NaN from another.
#[track_caller]
fn assert_identical(found: &Value, expected: &Value, name: &str) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"), "{name}");
    assert_eq!(to_bytes(found).unwrap(), to_bytes(expected).unwrap(), "{name}");
}

#[test]
fn every_line_is_read_and_canonical_ones_are_written() {
    for Line { name, hex, value, decode_only, from_decimal, .. } in lines() {
        let (bytes, expected) = (unhex(&hex), spelled(&value));
        assert_identical(&from_bytes(&bytes).unwrap(), &expected, &name);
        from_bytes::<IgnoredAny>(&bytes).unwrap();
        if !decode_only {
            assert_eq!(to_bytes(&expected).unwrap(), bytes, "{name}");
        }
        if from_decimal {
            let decimal = Decimal::from(expected.as_i64().unwrap());
            assert_eq!(to_bytes(&decimal).unwrap(), bytes, "{name}");
            assert_eq!(from_bytes::<Decimal>(&bytes).unwrap(), decimal, "{name}");
        }
    }
}

#[test]
fn the_entry_layer_rewrites_every_line_in_its_shortest_form() {
    for Line { name, hex, value, .. } in lines() {
        let (bytes, mut rewritten) = (unhex(&hex), Vec::new());
        let mut reader = EntryReader::new(&bytes);
        while let Some(entry) = reader.read_entry().unwrap() {
            entry.append_to_vec_with_options(&mut rewritten, Options::new()).unwrap();
        }
        assert_eq!(rewritten, to_bytes(&spelled(&value)).unwrap(), "{name}");
    }
}

#[test]
fn times_are_those_that_java_prints() {
    for Line { name, value, iso, .. } in lines() {
        let Some(iso) = iso else { continue };
        let expected = spelled(&value);
        let parsed: Value = match expected {
            Value::Date(_) => iso.parse::<Date>().unwrap().into(),
            Value::TimeOfDay(_) => iso.parse::<TimeOfDay>().unwrap().into(),
            Value::TimeOfDayWithOffset(_) => iso.parse::<TimeOfDayWithOffset>().unwrap().into(),
            Value::TimePoint(_) => iso.parse::<TimePoint>().unwrap().into(),
            _ => iso.parse::<TimePointWithOffset>().unwrap().into(),
        };
        assert_eq!(parsed, expected, "{name}");
        // Java leaves out seconds that are zero.
        let text = serde_json::to_value(&expected).unwrap();
        assert_eq!(text.as_str().unwrap().replace(":00", ""), iso.replace(":00", ""), "{name}");
    }
}

#[test]
fn every_line_passes_through_streams_as_a_column() {
    let lines = lines();
    let input: Vec<u8> = lines.iter().flat_map(|line| unhex(&format!("80{}", line.hex))).collect();
    let rows = all_ways::<(Value,)>(&input, &[]);
    assert_eq!(rows.len(), lines.len());
    for (row, line) in rows.into_iter().zip(lines) {
        assert_identical(&row.unwrap().0, &spelled(&line.value), &line.name);
    }
}

#[test]
fn every_prefix_of_a_line_is_an_unexpected_end() {
    for line in lines() {
        for prefix in prefixes(&unhex(&line.hex)) {
            let errors =
                [from_bytes::<Value>(prefix).err(), from_bytes::<IgnoredAny>(prefix).err()];
            let [read, skipped] =
                errors.map(|error| error.map(|error| (error.kind(), error.offset())));
            assert_eq!(read.unwrap().0, ErrorKind::UnexpectedEnd, "{}", line.name);
            assert_eq!(read, skipped, "{}", line.name);
        }
    }
}

#[test]
fn a_damaged_line_is_an_error_or_a_value_that_can_be_written() {
    for line in lines() {
        for input in mutations(&unhex(&line.hex), 40) {
            match from_bytes::<Value>(&input) {
                Ok(value) => {
                    let written = to_bytes(&value).unwrap();
                    assert!(written.len() <= input.len());
                    assert_eq!(to_bytes(&from_bytes::<Value>(&written).unwrap()).unwrap(), written);
                    serde_json::to_string(&value).unwrap();
                }
                Err(error) => assert!(error.offset().unwrap() <= input.len() as u64),
            }
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: i64,
    customer: String,
    #[serde(with = "with::rust_decimal")]
    price: rust_decimal::Decimal,
    quantity: Option<i32>,
    paid: bool,
    #[serde(with = "with::chrono")]
    ordered: NaiveDate,
    #[serde(with = "with::chrono")]
    shipped: Option<DateTime<FixedOffset>>,
    weight: f64,
}

type PlainOrder = (
    i64,
    String,
    rust_decimal::Decimal,
    Option<i32>,
    u8,
    NaiveDate,
    Option<DateTime<FixedOffset>>,
    f64,
);

#[test]
fn orders_are_written_back_byte_for_byte_however_they_arrive() {
    let input = vector_bytes("orders.resultset");
    let orders = all_ways::<Order>(&input, &[]);
    assert_eq!(orders.len(), 200);
    assert_eq!(relation(orders.into_iter().map(|order| order.unwrap())), input);
}

#[test]
fn orders_hold_the_expected_values_with_no_attributes() {
    fn as_json<T: Serialize + serde::de::DeserializeOwned>(input: &[u8]) -> Vec<Json> {
        let rows = RowReader::from_slice(input).into_deserialize::<T>();
        rows.map(|row| serde_json::to_value(row.unwrap()).unwrap()).collect()
    }
    let input = vector_bytes("orders.resultset");
    let expected: Vec<Json> = vector_lines("orders.expected.jsonl");
    assert_eq!(as_json::<PlainOrder>(&input), expected);
    assert_eq!(as_json::<Value>(&input), expected);
    assert_eq!(as_json::<Json>(&input), expected);
}

#[test]
fn every_prefix_of_orders_gives_its_whole_rows() {
    let input = vector_bytes("orders.resultset");
    let mut reader = RowReader::from_slice(&input);
    let mut starts = vec![0];
    while reader.read_row::<IgnoredAny>().unwrap().is_some() {
        starts.push(reader.offset() as usize);
    }
    // Each row follows the one before it, which stands for all the earlier ones.
    for bounds in starts.windows(3) {
        for end in bounds[1]..bounds[2] {
            let mut reader = RowReader::new(&input[bounds[0]..end]);
            assert!(reader.read_row::<Order>().unwrap().is_some());
            let cut = reader.read_row::<Order>().map_err(|error| (error.kind(), error.row()));
            let fault = (ErrorKind::UnexpectedEnd, Some(1));
            assert_eq!(cut, if end == bounds[1] { Ok(None) } else { Err(fault) });
        }
    }
}

#[test]
fn damaged_orders_read_the_same_from_every_source() {
    let names = ["id", "customer", "price", "quantity", "paid", "ordered", "weight", "shipped"];
    for input in mutations(&vector_bytes("orders.resultset")[..240], 300) {
        all_ways::<Order>(&input, &[]);
        all_ways::<PlainOrder>(&input, &[]);
        all_ways::<Json>(&input, &names);
    }
}
