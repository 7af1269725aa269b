//! Serde's types and their entries.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use resultset_serde::ErrorKind::*;
use resultset_serde::*;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use workspace_tests::unhex;

use crate::support::{both_ways, read, recast, refusal};

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    A,
    B(u8),
    C(u8, bool),
    D { x: u8 },
    E(Option<u8>),
}

#[test]
fn scalars() {
    both_ways(false, "00");
    both_ways(true, "01");
    both_ways(63u8, "3f");
    both_ways(64u16, "e9 8001");
    both_ways(-16i8, "c0");
    both_ways(-17i32, "e9 21");
    both_ways(1.5f32, "ea 3fc00000");
    both_ways(1.5f64, "eb 3ff8000000000000");
    both_ways('é', "41 c3a9");
    both_ways(String::new(), "f0 00");
    both_ways(ByteBuf::from([1, 2]), "d1 0102");
    both_ways((), "e8");
    both_ways(None::<u8>, "e8");
    both_ways(Some(0u8), "00");
    both_ways(Ipv4Addr::new(1, 2, 3, 4), "46 312e322e332e34");
}

#[test]
fn an_integer_beyond_i64_is_a_decimal() {
    both_ways(i64::MAX as u64, "e9 feffffffffffffffff");
    both_ways(u64::MAX, "ed 00 09 00ffffffffffffffff");
    both_ways(5i128, "05");
    both_ways(5u128, "05");
    both_ways(i128::MIN, "ed 00 10 80000000000000000000000000000000");
    both_ways(u128::MAX, "ed 00 11 00ffffffffffffffffffffffffffffffff");
    assert_eq!(recast::<serde_json::Value>(u64::MAX), Ok(u64::MAX.into()));
}

#[test]
fn numbers_change_type_only_when_exact() {
    assert_eq!(recast::<u8>(256), Err(OutOfRange));
    assert_eq!(recast::<u64>(-1), Err(OutOfRange));
    assert_eq!(recast::<u128>(-1), Err(OutOfRange));
    assert_eq!(recast::<i64>(u64::MAX), Err(OutOfRange));
    assert_eq!(recast::<bool>(2), Err(OutOfRange));
    assert_eq!(recast::<u8>(Decimal::from_coefficient(1200, -2)), Ok(12));
    assert_eq!(recast::<i16>(Decimal::from_coefficient(-5, 3)), Ok(-5000));
    assert_eq!(recast::<u128>(Decimal::from_coefficient(3, 38)), Ok(3 * 10u128.pow(38)));
    assert_eq!(recast::<u8>(Decimal::from_coefficient(1201, -2)), Err(OutOfRange));
    assert_eq!(recast::<f64>(1i64 << 53), Ok(9007199254740992.0));
    assert_eq!(recast::<f64>((1i64 << 53) + 1), Err(OutOfRange));
    assert_eq!(recast::<f64>(i64::MAX), Err(OutOfRange));
    assert_eq!(recast::<f32>((1 << 24) + 1), Err(OutOfRange));
    assert_eq!(recast::<f32>(0.5f64), Ok(0.5));
    assert_eq!(recast::<f32>(0.1f64), Err(OutOfRange));
    assert_eq!(recast::<f64>(0.1f32), Ok(0.1f32.into()));
    assert_eq!(recast::<f64>(Decimal::from_coefficient(1, -1)), Err(TypeMismatch));
    assert_eq!(recast::<i32>(1.0), Err(TypeMismatch));
    assert_eq!(recast::<char>(5), Err(TypeMismatch));
}

#[test]
fn an_int_reads_into_a_decimal() {
    assert_eq!(read::<Decimal>("e9 21"), Decimal::from_coefficient(-17, 0));
    assert_eq!(read::<rust_decimal::Decimal>("e9 21"), (-17).into());
    assert_eq!(read::<bigdecimal::BigDecimal>("e9 21"), bigdecimal::BigDecimal::from(-17));
    assert_eq!(read::<String>("e9 21"), "-17");
}

#[test]
fn rows_arrays_and_maps() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Pair(u8, u8);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Wrapper(u8);
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Empty {}

    both_ways(Point { x: 1, y: -1 }, "81 01 cf");
    both_ways((1, (2,)), "81 01 80 02");
    both_ways(Pair(1, 2), "81 01 02");
    both_ways(Wrapper(1), "01");
    both_ways(Empty {}, "f8 00");
    both_ways([1u8, 2], "81 01 02");
    both_ways(vec![Some(1u8), None], "a1 01 e8");
    both_ways(Vec::<u8>::new(), "f9 00");
    both_ways(BTreeMap::from([(1, 'a'), (2, 'b')]), "a1 81 01 4061 81 02 4062");
    both_ways(BTreeMap::<u8, u8>::new(), "f9 00");
    assert_eq!(refusal::<BTreeMap<u8, u8>>("a0 82 01 02 03").kind(), TypeMismatch);
}

#[test]
fn sequences_read_from_rows_arrays_octets_and_bits() {
    assert_eq!(read::<Vec<u8>>("81 01 02"), [1, 2]);
    assert_eq!(read::<[u8; 2]>("a1 01 02"), [1, 2]);
    assert_eq!(read::<Vec<u8>>("d1 01 02"), [1, 2]);
    assert_eq!(read::<[u8; 2]>("d1 01 02"), [1, 2]);
    assert_eq!(read::<ByteBuf>("a1 01 02"), [1, 2]);
    assert_eq!(read::<Vec<bool>>("e2 05"), [true, false, true]);
    assert_eq!(refusal::<[u8; 2]>("d2 01 02 03").kind(), TypeMismatch);
    assert_eq!(refusal::<[u8; 2]>("a2 01 02 03").kind(), TypeMismatch);
}

#[test]
fn a_sequence_of_unknown_length_gets_the_shortest_header() {
    struct Unknown(u8);
    impl Serialize for Unknown {
        fn serialize<S: serde::Serializer>(
            &self,
            serializer: S,
        ) -> std::result::Result<S::Ok, S::Error> {
            serializer.collect_seq((0..=self.0).filter(|&n| n > 0))
        }
    }
    for len in [0, 1, 2, 32, 33, 128] {
        let known: Vec<u8> = (1..=len).collect();
        assert_eq!(to_bytes(&(7, Unknown(len), 8)).unwrap(), to_bytes(&(7, known, 8)).unwrap());
    }
}

#[test]
fn variants() {
    both_ways(Shape::A, "40 41");
    both_ways(Shape::B(7), "81 4042 07");
    both_ways(Shape::C(7, true), "81 4043 81 07 01");
    both_ways(Shape::D { x: 7 }, "81 4044 80 07");
    both_ways(Some(Shape::E(None)), "81 4045 e8");
    assert!(refusal::<Shape>("40 5a").to_string().contains("unknown variant `Z`"));
    assert_eq!(refusal::<Shape>("40 42").kind(), TypeMismatch);
    assert_eq!(refusal::<Shape>("82 4042 07 07").kind(), TypeMismatch);
    // Leaving a variant or a pair gives its levels back.
    let many: Vec<_> =
        (0..200).map(|x| (Shape::D { x }, BTreeMap::from([(x, Shape::B(x))]))).collect();
    assert_eq!(recast(&many).as_ref(), Ok(&many));
}

#[test]
fn tagged_untagged_and_flattened_values() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "type")]
    enum Internal {
        P { x: u8, price: Decimal },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        P(u8),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Nothing,
        Number(u8),
        Day(Date),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        point: Point,
    }
    both_ways(Internal::P { x: 1, price: 2.into() }, "82 4050 01 02");
    both_ways(Adjacent::P(1), "81 4050 01");
    let day = Untagged::Day(Date::from_days(1));
    both_ways(vec![Untagged::Nothing, Untagged::Number(1), day], "a2 e8 01 f302");
    both_ways(Flat { point: Point { x: 1, y: 2 } }, "a1 81 4078 01 81 4079 02");
}

#[test]
fn what_serdes_buffer_cannot_carry_is_an_error_on_reading() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Buffered<T> {
        Plain(T),
        Fields { a: char, b: char },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
    }
    fn fails<T: Serialize + serde::de::DeserializeOwned>(value: T) -> bool {
        recast::<T>(value).is_err()
    }
    assert!(!fails(Buffered::Plain(u64::MAX)));
    assert!(fails(Buffered::Plain(true)));
    assert!(fails(Buffered::Plain(BTreeMap::from([(1, 2)]))));
    assert!(fails(Buffered::Plain(Shape::B(1))));
    assert!(fails(Buffered::Plain(i128::MAX)));
    assert!(fails(Buffered::<u8>::Fields { a: 'a', b: 'b' }));
    assert!(fails(Adjacent::Unit));
}

#[test]
fn what_the_format_cannot_carry_is_an_error_on_writing() {
    #[derive(Serialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
    }
    assert_eq!(to_bytes(&Some(None::<u8>)).unwrap_err().kind(), Unsupported);
    assert_eq!(to_bytes(&Some(())).unwrap_err().kind(), Unsupported);
    assert_eq!(to_bytes(&Some(Value::Null)).unwrap_err().kind(), Unsupported);
    let error = to_bytes(&Sparse { note: None }).unwrap_err();
    assert_eq!((error.kind(), error.column_name()), (Unsupported, Some("note")));
    both_ways(Some(Some(1)), "01");
}

#[test]
fn fields_with_a_default_may_be_missing_from_the_end() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Newer(u8, #[serde(default)] u8);
    assert_eq!(read::<Newer>("80 07"), Newer(7, 0));
}

#[test]
fn a_field_may_swallow_its_error_or_ignore_its_entry() {
    #[derive(Debug, PartialEq)]
    struct Lenient(Option<Point>);
    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: serde::Deserializer<'de>>(
            entry: D,
        ) -> std::result::Result<Self, D::Error> {
            Ok(Lenient(Point::deserialize(entry).ok()))
        }
    }
    #[derive(Debug, PartialEq)]
    struct Idle;
    impl<'de> Deserialize<'de> for Idle {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> std::result::Result<Self, D::Error> {
            Ok(Idle)
        }
    }
    for entry in ["4061", "a1 01 02", "81 e8 02", "82 01 02 a0 03", "80 01"] {
        assert_eq!(read::<(Lenient, u8)>(&format!("81 {entry} 09")), (Lenient(None), 9));
        assert_eq!(read::<(Idle, u8)>(&format!("81 {entry} 09")), (Idle, 9));
    }
    assert_eq!(refusal::<Lenient>("81 01").kind(), UnexpectedEnd);
    assert_eq!(refusal::<Vec<Lenient>>("f9 ffffffffffffffff7f").kind(), UnexpectedEnd);
}

#[test]
fn the_entry_points() {
    let input = unhex("81 4161 62 d0 63 07");
    let ((text, bytes), tail) = take_from_bytes::<(&str, &[u8])>(&input).unwrap();
    assert_eq!(
        (text.as_ptr(), bytes.as_ptr(), tail),
        (&raw const input[2], &raw const input[5], &[7][..])
    );

    let mut out = vec![0xaa];
    append_to_vec(&(1, 2), &mut out).unwrap();
    append_to_vec(&(1, Some(())), &mut out).unwrap_err();
    to_writer(&mut out, &3).unwrap();
    to_writer(&mut out, &(1, Some(()))).unwrap_err();
    assert_eq!(out, unhex("aa 81 01 02 03"));

    assert_eq!(from_reader::<_, (u8, u8)>(&out[1..4]).unwrap(), (1, 2));
    let error = from_reader::<_, (u8, u8)>(&out[1..]).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (TrailingBytes, Some(3)));

    let mut deserializer = Deserializer::new(&out[1..]);
    assert_eq!(Point::deserialize(&mut deserializer).unwrap(), Point { x: 1, y: 2 });
    assert_eq!((deserializer.offset(), u8::deserialize(&mut deserializer).unwrap()), (3, 3));
    deserializer.end().unwrap();
}

#[test]
fn entries_come_with_offsets_and_a_description() {
    let input = unhex("82 ec03f1c001 a0 f38cb502 4061 fe e9");
    let mut reader = EntryReader::new(&input).starting_at(100);
    let mut dump = Vec::new();
    while let (offset, Ok(Some(entry))) = (reader.offset(), reader.read_entry()) {
        dump.push(format!("{offset} {entry}"));
    }
    let expected = "100 row of 3 columns; 101 decimal -123.45; 106 array of 1 element; \
        107 date 2024-02-29; 111 character \"a\"; 113 end_of_contents";
    assert_eq!(dump.join("; "), expected);
    let error = reader.read_entry().unwrap_err();
    assert_eq!(
        (error.kind(), error.offset(), reader.rest()),
        (UnexpectedEnd, Some(114), &[0xe9][..])
    );

    let mut out = Vec::new();
    Entry::EndOfContents.append_to_vec_with_options(&mut out, Options::new()).unwrap();
    assert_eq!(out, [0xfe]);
}
