//! The text of differences, and values coming back exactly.

use tctise::{DataBlock, ErrorKind, ValueType, Values};

use crate::support::*;

/// Compares by `Debug`, which tells any two finite floats apart, the two zeros included.
#[track_caller]
fn assert_same(found: &Values, expected: &Values) {
    assert_eq!(format!("{found:?}"), format!("{expected:?}"));
}

#[track_caller]
fn assert_returns(values: impl Into<Values>) {
    let block = data(values);
    assert_same(&values_in(&block.to_bytes().unwrap()), block.values());
}

#[track_caller]
fn assert_text(values: impl Into<Values>, lines: &str) {
    let values = values.into();
    assert_eq!(text_of(&data(values.clone())), lines.replace(' ', "\n"));
    assert_returns(values);
}

fn read(letter: char, lines: &str) -> tctise::Result<Values> {
    let block = with_text(letter, lines.split(' ').count() as u32, &lines.replace(' ', "\n"));
    DataBlock::from_bytes(&block).map(DataBlock::into_values)
}

#[test]
fn integers_are_written_as_differences_with_no_final_newline() {
    assert_text([256, 259, 261, 264, 265, 266, 265, 264, 261, 259], "256 3 2 3 1 1 -1 -1 -3 -2");
    assert_text([-128i8, 127, 127], "-128 255 0");
    assert_text([u64::MAX, 0], "18446744073709551615 -18446744073709551615");
    assert_text([i64::MIN, i64::MAX], "-9223372036854775808 18446744073709551615");
}

#[test]
fn integers_of_every_type_and_size_return_exactly() {
    let mut rng = fastrand::Rng::with_seed(1);
    macro_rules! check {
        ($($type:ident),+) => {$(
            let random = (0..4000).map(|_| rng.$type(..) >> rng.u32(0..$type::BITS));
            let edges = [$type::MIN, $type::MAX, 0, $type::MAX, $type::MIN];
            assert_returns(random.chain(edges).collect::<Vec<_>>());
        )+};
    }
    check!(i8, u8, i16, u16, i32, u32, i64, u64);
}

#[test]
fn floats_are_written_as_exact_decimal_differences() {
    assert_text([0.1, 0.3, 0.2, 5.2, 5.2], "0.1 0.2 -0.1 5.0 0.0");
    assert_text([0.1f32, 0.3, -16_777_216.0], "0.1 0.2 -16777216.3");
    assert_text([0.1, 0.1 + 0.2, 0.3], "0.1 0.20000000000000004 -4e-17");
    assert_text([1e300, 2.5e300, 0.0, 1e-5, 1.15e-5], "1e300 1.5e300 -2.5e300 0.00001 1.5e-6");
    assert_text([5e-324, 1e308], &format!("5e-324 9.{}5e307", "9".repeat(630)));
    assert_text([f64::MIN, f64::MAX], "-1.7976931348623157e308 3.5953862697246314e308");
}

#[test]
fn negative_zero_keeps_its_sign() {
    assert_text([-0.0, -0.0, 0.0, 1.5, -0.0, 2.0], "-0.0 0.0e-0 0.0 1.5 -1.5e-0 2.0");
    assert_text([0.0f32, -0.0, 1e-7, -0.0], "0.0 0.0e-0 1e-7 -0.0000001e-0");
    assert_returns([f64::MAX, -0.0, 5e-324, -0.0]);
    assert_eq!("-1.5e-0".parse(), Ok(-1.5), "other readers see an ordinary number");
    assert_same(
        &read('d', "-0 0.0 -0.0 1.0 -1.0 0 0 0").unwrap(),
        &[-0., 0., 0., 1., 0., 0., 0., 0.].into(),
    );
}

#[test]
fn floats_of_any_bit_pattern_return_exactly() {
    let mut rng = fastrand::Rng::with_seed(2);
    let doubles = (0..1500).map(|_| f64::from_bits(rng.u64(..) >> rng.u32(0..2)));
    assert_returns(doubles.filter(|value| value.is_finite()).collect::<Vec<_>>());
    let singles = (0..5000).map(|_| f32::from_bits(rng.u32(..)));
    assert_returns(singles.filter(|value| value.is_finite()).collect::<Vec<_>>());
    assert_returns([f64::MIN_POSITIVE, f64::MAX, -5e-324, f64::MIN, 9007199254740993.0, 1e23]);
    assert_returns([f32::MIN_POSITIVE, f32::MAX, -1e-45, f32::MIN, 7.038531e-26]);
}

#[test]
fn floats_with_any_number_of_digits_return_exactly_from_their_shortest_text() {
    let mut rng = fastrand::Rng::with_seed(3);
    for digits in 1..=18 {
        let mut number = || {
            let bound = 10i64.pow(rng.u32(digits.max(3) - 3..=digits));
            format!("{}e{}", rng.i64(-bound..=bound), rng.i32(0..3) - digits as i32 / 2)
        };
        let texts: Vec<String> = (0..400).map(|_| number()).collect();
        let doubles: Vec<f64> = texts.iter().map(|text| text.parse().unwrap()).collect();
        let singles: Vec<f32> = texts.iter().map(|text| text.parse().unwrap()).collect();
        assert_returns(&doubles[..]);
        assert_returns(&singles[..]);
        if digits <= 7 {
            // Summed as doubles, the text of singles shows the decimals that they stood for.
            let shortest = singles.iter().map(|single| single.to_string().parse().unwrap());
            let shortest = Values::F64(shortest.collect());
            assert_same(
                &read('d', &text_of(&data(singles)).replace('\n', " ")).unwrap(),
                &shortest,
            );
        }
    }
}

#[test]
fn other_writers_spellings_are_read() {
    assert_eq!(read('i', "+5 -0 007 -002 1 1 1 1").unwrap(), [5, 5, 12, 10, 11, 12, 13, 14].into());
    assert_eq!(values_in(&with_text('h', 2, "1\n2\n")), [1i16, 3].into());
    let floats = read('d', "1 .5 2. -.25 +1E+2 1e-05 0e999999999999999999999 1.000").unwrap();
    assert_eq!(floats, [1.0, 1.5, 3.5, 3.25, 103.25, 103.25001, 103.25001, 104.25001].into());
    // Differences taken in binary, and exact expansions: each total is rounded once.
    assert_eq!(read('d', "0.1 0.19999999999999998").unwrap(), [0.1, 0.3].into());
    assert_eq!(read('d', "5e-324 1.0 1.0").unwrap(), [5e-324, 1.0, 2.0].into());
    assert_eq!(read('d', &format!("{:.1074}", 5e-324)).unwrap(), [5e-324].into());
    assert_eq!(read('f', &f64::from(0.1f32).to_string()).unwrap(), [0.1f32].into());
}

#[test]
fn a_line_that_is_not_a_number_is_refused_wherever_it_is() {
    let never = ["", "-", "+", ".", "-.", "1-", "--1", "1\r", "\t1", "1,5", "1:", "/1", "é", "0x1"];
    let floats = ["nan", "inf", "-inf", "1e", "e1", "1e+", "1.2.3", "1..", ".-5", "1e1.0"];
    let cases = never.iter().flat_map(|line| [('i', line), ('Q', line), ('d', line)]);
    let cases = cases.chain(floats.iter().map(|line| ('f', line)));
    for (letter, line) in cases.chain([('i', &"1.0"), ('i', &"1e3")]) {
        // Near the end of the text, and far enough from it for the eight-byte shortcut.
        for tail in ["1", "1 1 1 1 1 1"] {
            let first = if "fd".contains(letter) { "1.25" } else { "1" };
            let error = read(letter, &format!("{first} {line} {tail}")).unwrap_err();
            assert_eq!(
                (error.kind(), error.value_index()),
                (ErrorKind::Malformed, Some(1)),
                "{line}"
            );
        }
    }
}

#[test]
fn a_value_outside_its_type_is_refused() {
    let cases = [
        ('b', "127 1"),
        ('b', "-128 -1"),
        ('B', "255 1"),
        ('B', "0 -1"),
        ('h', "32767 1"),
        ('H', "65535 1"),
        ('i', "-2147483648 -1"),
        ('I', "4294967295 1"),
        ('l', "2147483647 1"),
        ('L', "4294967295 1"),
        ('q', "9223372036854775807 1"),
        ('Q', "18446744073709551615 1"),
        ('Q', "0 -1"),
        ('Q', "0 99999999999999999999999999999999"),
        ('f', "3e38 1e38"),
        ('d', "-1e308 -1e308"),
        ('d', "0 1e2147483647"),
        ('d', "1 1e-2147483648"),
    ];
    for (letter, lines) in cases {
        let error = read(letter, &format!("{lines} 0 0 0 0")).unwrap_err();
        assert_eq!(
            (error.kind(), error.value_index()),
            (ErrorKind::OutOfRange, Some(1)),
            "{lines}"
        );
    }
    let message = read('B', "250 6").unwrap_err().to_string();
    assert_eq!(message, "block 0 (from byte 0), values[1]: 256 does not fit u8, at byte 69");
}

#[test]
fn a_block_refuses_non_finite_numbers_and_values_of_another_type() {
    let new =
        |value_type, start, values: Values| DataBlock::new(series("X", value_type), start, values);
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let error = new(ValueType::F64, START, [1.0, bad].into()).unwrap_err();
        assert_eq!(error.to_string(), "values[1]: NaN and infinities cannot be stored");
        assert!(new(ValueType::F32, START, [bad as f32].into()).is_err());
        assert_eq!(new(ValueType::I32, bad, [1].into()).unwrap_err().kind(), ErrorKind::OutOfRange);
    }
    let error = new(ValueType::Long, START, [1i64].into()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TypeMismatch);
    assert_eq!(error.to_string(), "the values are i64 but the series is long");
}

#[test]
fn any_total_is_rounded_as_the_standard_library_rounds_it() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut totals = Vec::new();
    for _ in 0..1000 {
        let digits = rng.u32(1..=38);
        totals.push(format!("{}e{}", rng.u128(1..10u128.pow(digits)), rng.i32(-30..=0)));
        // Halfway between two floats, and a hair to either side.
        let (precision, places) = ([24, 53][rng.usize(..2)], rng.u32(0..15));
        let tie = (rng.u128(1 << precision..2 << precision) | 1) * 5u128.pow(places) * 1_000_000;
        totals.extend([tie - 1, tie, tie + 1].map(|total| format!("{total}e-{}", places + 6)));
    }
    let lines: Vec<String> = totals.iter().map(|total| format!("{total} -{total}")).collect();
    let doubles = totals.iter().flat_map(|total| [total.parse().unwrap(), 0.0]);
    assert_eq!(read('d', &lines.join(" ")).unwrap(), Values::F64(doubles.collect()));
    let singles = totals.iter().flat_map(|total| [total.parse().unwrap(), 0.0]);
    assert_eq!(read('f', &lines.join(" ")).unwrap(), Values::F32(singles.collect()));
}

#[test]
fn long_lines_of_every_shape_sum_as_their_total_parses() {
    let mut rng = fastrand::Rng::with_seed(9);
    let (mut text, mut total, mut expected) = (String::new(), 0i128, Vec::new());
    for _ in 0..20_000 {
        let (width, places) = (rng.u32(1..=8), rng.u32(0..=26));
        let (whole, fraction) = (rng.i128(0..10i128.pow(width)), rng.i128(0..10i128.pow(places)));
        let (sign, factor) = if rng.bool() { ("-", -1) } else { ("", 1) };
        // Most of the longer fractions open with zeros, as those of small values do.
        let fraction = if rng.u8(..4) > 0 { fraction % 10i128.pow(17) } else { fraction };
        let whole = if rng.bool() { whole } else { 0 };
        let decimals = format!("{fraction:026}");
        text += &format!("{sign}{whole}.{}\n", &decimals[26 - places as usize..]);
        total += factor * (whole * 10i128.pow(26) + fraction * 10i128.pow(26 - places));
        expected.push(format!("{total}e-26").parse::<f64>().unwrap());
    }
    assert!(values_in(&with_text('d', 20_000, &text)) == expected.into());
}
