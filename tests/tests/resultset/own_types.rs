//! The crate's own types, in this format and in others.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use resultset_serde::ErrorKind::*;
use resultset_serde::*;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use workspace_tests::unhex;

use crate::support::{both_ways, read, recast, refusal};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Holder<T> {
    held: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    holder: Holder<T>,
}

#[track_caller]
fn survives_binary_formats<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(value: &T) {
    assert_eq!(&postcard::from_bytes::<T>(&postcard::to_stdvec(value).unwrap()).unwrap(), value);
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(value, config).unwrap();
    assert_eq!(&bincode::serde::decode_from_slice::<T, _>(&bytes, config).unwrap().0, value);
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    assert_eq!(&ciborium::from_reader::<T, _>(&bytes[..]).unwrap(), value);
    assert_eq!(&rmp_serde::from_slice::<T>(&rmp_serde::to_vec(value).unwrap()).unwrap(), value);
    let flat = Flattened { holder: Holder { held: value.clone() } };
    let bytes = rmp_serde::to_vec(&flat).unwrap();
    assert_eq!(rmp_serde::from_slice::<Flattened<T>>(&bytes).unwrap(), flat);
}

/// Checks the text and the entry of a value, and that they are its forms in other formats.
#[track_caller]
fn forms<T>(text: &str, hex: &str)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug + Clone + Display + FromStr<Err = Error>,
{
    let value: T = text.parse().unwrap();
    assert_eq!(value.to_string(), text);
    both_ways(value.clone(), hex);
    assert_eq!(read::<String>(hex), text);
    assert_eq!(recast::<T>(text), Ok(value.clone()));

    let json = serde_json::to_string(&value).unwrap();
    assert_eq!(json, format!("\"{text}\""));
    assert_eq!(serde_json::from_str::<T>(&json).unwrap(), value);
    assert_eq!(ron::from_str::<T>(&ron::to_string(&value).unwrap()).unwrap(), value);
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.serialize(Holder { held: &value }).unwrap();
    let csv = csv.into_inner().unwrap();
    let row: Holder<T> = csv::Reader::from_reader(&csv[..]).deserialize().next().unwrap().unwrap();
    assert_eq!(row.held, value);

    let entry = unhex(hex);
    assert_eq!(postcard::to_stdvec(&value).unwrap(), [&[entry.len() as u8][..], &entry].concat());
    survives_binary_formats(&value);
    let flat = Flattened { holder: Holder { held: value } };
    assert_eq!(recast(&flat).as_ref(), Ok(&flat));
}

#[test]
fn decimals() {
    assert_eq!(Decimal::from(i128::MIN).coefficient_i128(), Some(i128::MIN));
    assert_eq!(Decimal::from(u128::MAX).coefficient_i128(), None);
    forms::<Decimal>("0", "00");
    forms::<Decimal>("-17", "e9 21");
    forms::<Decimal>("0.00", "ec 03 00");
    forms::<Decimal>("1.50", "ec 03 ac02");
    forms::<Decimal>("-0.005", "ec 05 09");
    forms::<Decimal>("5e3", "ec 06 0a");
    forms::<Decimal>("-1e-2147483648", "ec ffffffff0f 01");
    forms::<Decimal>(&format!("0.{}1", "0".repeat(64)), "ec 8101 02");
    forms::<Decimal>("1e-66", "ec 8301 02");
    forms::<Decimal>("9223372036854775808", "ed 00 09 008000000000000000");
    let min = "170141183460469231731687303715884105728";
    let longest = format!("-0.{}{min}", "0".repeat(64));
    forms::<Decimal>(&longest, "ed cd01 10 80000000000000000000000000000000");
    forms::<Decimal>(min, "ed 00 11 0080000000000000000000000000000000");
    assert_eq!("+.5E+2".parse::<Decimal>().unwrap(), Decimal::from_coefficient(5, 1));
    assert_eq!(
        format!(
            "{:>7}|{:.1}",
            Decimal::from_coefficient(-125, -2),
            Decimal::from_coefficient(125, -2)
        ),
        "  -1.25|1.25"
    );
}

#[test]
fn long_values_survive_text_and_binary_formats() {
    let text = format!("-{}.5", "1234567890".repeat(1200));
    let decimal: Decimal = text.parse().unwrap();
    assert_eq!(decimal.coefficient(), text.replace('.', "").parse::<BigInt>().unwrap());
    assert_eq!(decimal.to_string(), text);
    survives_binary_formats(&decimal);
    survives_binary_formats(&(0..40_001).map(|n| n % 3 == 0).collect::<Bits>());
}

#[test]
fn decimals_up_to_i128_do_not_allocate() {
    let mut out = Vec::with_capacity(64);
    for coefficient in [5, i64::MIN.into(), i128::MIN, i128::MAX] {
        let usage = allocation_counter::measure(|| {
            out.clear();
            append_to_vec(&Decimal::from_coefficient(coefficient, -3), &mut out).unwrap();
            assert_eq!(
                from_bytes::<Decimal>(&out).unwrap(),
                Decimal::from_coefficient(coefficient, -3)
            );
            assert_eq!(
                from_bytes::<Value>(&out).unwrap(),
                Decimal::from_coefficient(coefficient, -3).into()
            );
        });
        assert_eq!(usage.count_total, 0);
    }
}

#[test]
fn bits() {
    forms::<Bits>("10110", "e4 0d");
    forms::<Bits>("000000001", "f2 09 0001");
    forms::<Bits>("", "f2 00");
    let padded = read::<Bits>("e4 ed");
    assert_eq!(
        (padded.as_packed(), padded.get(4), padded.get(5)),
        (&[0x0d][..], Some(false), None)
    );
    assert_eq!(Bits::from_packed(&[0, 0], 8).unwrap_err().kind(), OutOfRange);
}

#[test]
fn dates_and_times() {
    let time = TimeOfDay::from_hms_nano(13, 48, 38, 5).unwrap();
    assert_eq!((time.nanos(), time.hms_nano()), (49_718_000_000_005, (13, 48, 38, 5)));
    forms::<Date>("2024-02-29", "f3 8cb502");
    forms::<Date>("-000001-12-31", "f3 d1ea57");
    forms::<Date>("+25252734927768524-07-27", "f3 feffffffffffffffff");
    forms::<Date>("-25252734927764585-06-07", "f3 ffffffffffffffffff");
    forms::<TimeOfDay>("12:00:00", "f4 80809ec5a4e909");
    forms::<TimeOfDayWithOffset>("01:00:00.000000001-03:30", "ee 81c0e285e368 a303");
    forms::<TimePoint>("1945-03-04T01:02:03.500", "f5 e993a1eb05 80cab5ee01");
    forms::<TimePoint>("-292277022657-01-27T08:29:52", "f5 ffffffffffffffffff 00");
    forms::<TimePointWithOffset>("1970-01-01T00:00:00Z", "ef 00 00 00");
    forms::<TimePointWithOffset>("1970-01-01T00:00:00+09:00", "ef 00 00 b808");
    for text in ["1970-01-01 00:00+09", "1970-01-01t00:00:00.0000000000+0900"] {
        assert_eq!(
            text.parse::<TimePointWithOffset>().unwrap().to_utc().unwrap().seconds(),
            -32_400
        );
    }
}

#[test]
fn intervals() {
    forms::<Interval>("PT0S", "f6 00000000");
    forms::<Interval>("P1Y2M3DT0.000000004S", "f6 02040608");
    forms::<Interval>("-P1DT0.000000001S", "f6 00000101");
    forms::<Interval>("P-1Y14M-45DT72H0.000000001S", "f6 01 1c 59 8280e8beb6ef75");
    forms::<Interval>("P1DT-0.000000001S", "f6 00000201");
    forms::<Interval>(
        "-P2147483648Y2147483648M2147483648DT2562047H47M16.854775808S",
        "f6 ffffffff0f ffffffff0f ffffffff0f ffffffffffffffffff",
    );
    assert_eq!("P2WT1M".parse::<Interval>().unwrap(), Interval::new(0, 0, 14, 60_000_000_000));
}

#[test]
fn references_of_24_bytes() {
    let fields = "0000000000000001 ffffffffffffffff 0000000000000003";
    forms::<BlobRef>("blob:1:18446744073709551615:3", &format!("fb {fields}"));
    forms::<ClobRef>("clob:1:18446744073709551615:3", &format!("fa {fields}"));
    assert_eq!(refusal::<BlobRef>(&format!("fa {fields}")).kind(), TypeMismatch);
}

#[test]
fn references_of_16_bytes() {
    let options = Options::new().lob_size(LobSize::Bytes16);
    let row = (BlobRef::new(1, 2, 0), Value::Clob(ClobRef::new(3, 4, 0)), 5);
    let bytes =
        unhex("82 fb 0000000000000001 0000000000000002 fa 0000000000000003 0000000000000004 05");
    assert_eq!(options.to_bytes(&row).unwrap(), bytes);
    assert_eq!(options.from_bytes::<(BlobRef, Value, u8)>(&bytes).unwrap(), row);
    let skipped = RowReader::with_options(&bytes[..], options).read_row().unwrap();
    assert_eq!(skipped, Some((IgnoredAny, IgnoredAny, 5)));
    assert_eq!(options.to_bytes(&BlobRef::new(1, 2, 3)).unwrap_err().kind(), Unsupported);
}

#[test]
fn text_that_is_not_exactly_a_value_is_refused() {
    #[track_caller]
    fn refuses<T: FromStr<Err = Error> + Debug>(texts: &[&str]) {
        for text in texts.iter().chain(&["é", " ", "12:é"]) {
            assert_eq!(text.parse::<T>().expect_err(text).kind(), Malformed);
        }
    }
    refuses::<Decimal>(&["", ".", "-", "1e", "1.2.3", "1e2147483648", "0.1e-2147483648", "NaN"]);
    refuses::<Bits>(&["102"]);
    refuses::<Date>(&["2023-02-29", "1900-02-29", "2024-13-01", "24-01-01", "2024-01-01T00:00"]);
    refuses::<Date>(&["+25252734927768524-07-28", "-9223372036854775807-01-01"]);
    refuses::<TimeOfDay>(&["24:00", "23:59:60", "12:00:00.", "12:00:00.0000000001", "12:00Z"]);
    refuses::<TimeOfDayWithOffset>(&["12:00", "12:00+24:00", "12:00+09:60", "12:00+09:00:01"]);
    refuses::<TimePoint>(&["2024-01-01", "+999999999999-01-01T00:00"]);
    refuses::<Interval>(&[
        "P",
        "PT",
        "P1DT",
        "P1H",
        "P1D1Y",
        "P1.5D",
        "P2147483648Y",
        "PT2562048H",
    ]);
    refuses::<BlobRef>(&["clob:1:2:3", "blob:1:2"]);
}

#[test]
fn damaged_binary_forms_are_refused() {
    for hex in ["00", "01 f3", "03 f3 00 00", "02 f4 00", "01 ff"] {
        assert!(postcard::from_bytes::<Date>(&unhex(hex)).is_err(), "{hex}");
    }
}

#[test]
fn a_value_is_exact_in_binary_formats_and_a_view_in_text() {
    assert!(Value::from(None::<u8>).is_null() && !Value::from(0).is_null());
    let array = Value::Array(vec![Date::from_days(0).into(), vec![1u8].into()]);
    let value = Value::Row(vec![
        Value::Null,
        true.into(),
        Decimal::from_coefficient(150, -2).into(),
        array,
    ]);
    survives_binary_formats(&value);
    assert_eq!(postcard::to_stdvec(&value).unwrap(), unhex("00 0c 83 e8 01 ec03ac02 a1 f300 d001"));
    assert_eq!(serde_json::to_string(&value).unwrap(), r#"[null,1,"1.50",["1970-01-01",[1]]]"#);

    let plain = Value::Array(vec![Value::Null, (-1).into(), 0.1.into(), "a".into()]);
    assert_eq!(serde_json::from_str::<Value>(r#"[null,-1,0.1,"a"]"#).unwrap(), plain);
    assert_eq!(ron::from_str::<Value>(&ron::to_string(&plain).unwrap()).unwrap(), plain);
    let large = serde_json::from_str::<Value>("18446744073709551615").unwrap();
    assert_eq!(large, Value::Decimal(u64::MAX.into()));
}
