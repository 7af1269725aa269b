//! Decimal text, scales, comparison and `rust_decimal`.

use std::cmp::Ordering;

use caelum_records::{BigInt, Decimal, ErrorKind};
use proptest::prelude::*;
use workspace_tests::seeded;

use crate::dec;
use crate::packing::{integer, scale};

#[test]
fn text_is_exact_both_ways() {
    for (text, unscaled, scale) in [
        ("0", 0, 0),
        ("0.00", 0, 2),
        ("123.450", 123_450, 3),
        ("-0.05", -5, 2),
        ("0.12", 12, 2),
        ("12e3", 12, -3),
        ("0e1", 0, -1),
        ("-922337203.6854775808", i64::MIN, 10),
        ("0.00000000000000000000000000000000000000000000000000000000000000007", 7, 65),
        ("7e-66", 7, 66),
        ("-15e-2147483647", -15, i32::MAX),
        ("15e2147483648", 15, i32::MIN),
    ] {
        assert_eq!(dec(text), Decimal::new(unscaled, scale), "{text}");
        assert_eq!(Decimal::new(unscaled, scale).to_string(), text);
    }
}

#[test]
fn other_spellings_are_read() {
    for (text, usual) in [
        ("+1.0", "1.0"),
        (".5", "0.5"),
        ("5.", "5"),
        ("-0.0", "0.0"),
        ("1.2E+4", "12e3"),
        ("1.50e1", "15.0"),
        ("1e-0000000000000000000000002", "0.01"),
        ("0.1e2147483649", "1e2147483648"),
        ("000000000000000000000000000042", "42"),
    ] {
        assert_eq!(dec(text).to_string(), usual);
    }
}

#[test]
fn bad_text_is_refused_at_its_first_fault() {
    let malformed = [("", 0), ("-", 1), (".", 1), ("+-1", 1), (" 1", 0), ("1 ", 1), ("1,5", 1)];
    let more = [("1_0", 1), ("1.2.3", 3), ("e5", 0), ("1e", 2), ("1e+", 3), ("NaN", 0), ("1٣", 1)];
    for (text, offset) in malformed.into_iter().chain(more) {
        let error = text.parse::<Decimal>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Malformed, Some(offset)), "{text}");
    }
    assert_eq!(
        "1,5".parse::<Decimal>().unwrap_err().to_string(),
        "not a decimal: expected a digit or the end, found ',', at byte 1"
    );
    for text in ["1e2147483649", "1e-2147483648", "0.1e-2147483647", "0.1e-99999999999999999999"] {
        assert_eq!(text.parse::<Decimal>().unwrap_err().kind(), ErrorKind::OutOfRange, "{text}");
    }
}

#[test]
fn display_pads_and_never_cuts() {
    let price = dec("-1.250");
    assert_eq!(format!("{price:>8}|{price:08}|{price:.1}"), "  -1.250|-001.250|-1.250");
    assert_eq!(format!("{:+}", dec("1.5")), "+1.5");
}

#[test]
fn rescaling_never_rounds() {
    assert_eq!(dec("1.500").rescale(1).unwrap(), dec("1.5"));
    assert_eq!(dec("1500").rescale(-2).unwrap(), dec("15e2"));
    assert_eq!(dec("0.0").rescale(i32::MIN).unwrap(), Decimal::new(0, i32::MIN));
    for (text, scale) in [("1.55", 1), ("1", i32::MIN), ("100000000000000000000.1", 0)] {
        assert_eq!(dec(text).rescale(scale).unwrap_err().kind(), ErrorKind::OutOfRange);
    }
}

#[test]
fn equality_sees_the_scale_and_comparison_does_not() {
    assert_ne!(dec("1.5"), dec("1.50"));
    assert_eq!(dec("1.5").cmp_value(&dec("1.50")), Ordering::Equal);
    let rising =
        ["-1e2147483648", "-1", "-1e-2147483647", "0", "99999999999999999999e-2147483647", "1e9"];
    for (i, a) in rising.iter().enumerate() {
        for (j, b) in rising.iter().enumerate() {
            assert_eq!(dec(a).cmp_value(&dec(b)), i.cmp(&j), "{a} and {b}");
        }
    }
}

#[test]
fn integers_convert_at_scale_zero() {
    assert_eq!(Decimal::from(-7_i8), dec("-7"));
    assert_eq!(Decimal::from(u64::MAX).unscaled(), BigInt::from(u64::MAX));
    assert_eq!(Decimal::from(u64::MAX).unscaled_i64(), None);
}

#[test]
fn rust_decimal_gets_the_same_number_or_an_error() {
    let convert = |text| rust_decimal::Decimal::try_from(dec(text)).map(|d| d.to_string());
    for (text, converted) in [
        ("123.450", "123.450"),
        ("-79228162514264337593543950335", "-79228162514264337593543950335"),
        ("12e3", "12000"),
        ("0e2147483648", "0"),
        ("0e-2147483647", "0.0000000000000000000000000000"),
        ("100e-30", "0.0000000000000000000000000001"),
        (
            "79228162514264337593543950335.000000000000000000000000000000",
            "79228162514264337593543950335",
        ),
    ] {
        assert_eq!(convert(text).unwrap(), converted);
    }
    for text in ["79228162514264337593543950336", "1e29", "1e-29", "1e2147483648", "1e-2147483647"]
    {
        assert_eq!(convert(text).unwrap_err().kind(), ErrorKind::OutOfRange, "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_decimal_survives_its_text(unscaled in integer(), scale in scale()) {
        let read = dec(&Decimal::from_bigint(unscaled.clone(), scale).unwrap().to_string());
        prop_assert_eq!((read.unscaled(), read.scale()), (unscaled, scale));
    }

    #[test]
    fn rescaling_and_comparison_agree_with_big_integers(a in integer(), zeros in 0..45_u32, nudge in -1..=1_i32, b in integer()) {
        let scaled = &a * BigInt::from(10).pow(zeros);
        let coarse = Decimal::from_bigint(a, -3).unwrap();
        let fine = |unscaled| Decimal::from_bigint(unscaled, zeros as i32 - 3).unwrap();
        prop_assert_eq!(coarse.rescale(zeros as i32 - 3).unwrap(), fine(scaled.clone()));
        prop_assert_eq!(&fine(scaled.clone()).rescale(-3).unwrap(), &coarse);
        prop_assert_eq!(fine(&scaled + nudge).cmp_value(&coarse), nudge.cmp(&0));
        prop_assert_eq!(coarse.cmp_value(&fine(b.clone())), scaled.cmp(&b));
    }

    #[test]
    fn rust_decimal_keeps_digits_and_scale(bits in any::<i128>(), shift in 32..127, scale in 0..=28_u32) {
        let theirs = rust_decimal::Decimal::from_i128_with_scale(bits >> shift, scale);
        let ours = Decimal::from(theirs);
        prop_assert_eq!(ours.to_string(), theirs.to_string());
        prop_assert_eq!(rust_decimal::Decimal::try_from(&ours).unwrap().serialize(), theirs.serialize());
    }
}
