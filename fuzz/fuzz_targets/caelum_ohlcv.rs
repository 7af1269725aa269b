//! An OHLCV record, through the type, its view and its dump; and decimal text.
#![no_main]

mod caelum_checks;

use caelum_records::{Decimal, Ohlcv, OhlcvView, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check_record(bytes);
    if let Ok(text) = str::from_utf8(bytes) {
        check_text(text);
    }
});

fn check_record(bytes: &[u8]) {
    let (unpacked, view) = (Ohlcv::from_bytes(bytes), OhlcvView::new(bytes));
    assert_eq!(caelum_checks::message(&view), caelum_checks::message(&unpacked));
    caelum_checks::check_dump(bytes, &unpacked, |b, options, report| {
        Ohlcv::inspect(b, options, report)
    });
    let (Ok(bar), Ok(view)) = (unpacked, view) else { return };

    assert_eq!(view.to_ohlcv(), bar);
    let built = Ohlcv::new(view.open(), view.high(), view.low(), view.close(), view.volume());
    assert_eq!(built.unwrap(), bar);

    let packed = bar.to_bytes().unwrap();
    assert_eq!(Ohlcv::from_bytes(&packed).unwrap(), bar);
    // With room to spare, a bar is written in place by other code.
    let mut roomy = Vec::with_capacity(256);
    bar.append_to_vec(&mut roomy).unwrap();
    assert_eq!(roomy, packed);
    caelum_checks::check_serde_forms(&bar);
}

fn check_text(text: &str) {
    // A low limit is met often, and keeps aligning quick.
    let options = Options::new().max_number_size(64);
    let Ok(decimal) = Decimal::parse_with_options(text, options) else { return };
    assert_eq!(Decimal::parse_with_options(&decimal.to_string(), options).unwrap(), decimal);
    if let Ok(rescaled) = decimal.rescale_with_options(2, options) {
        assert!(rescaled.cmp_value(&decimal).is_eq());
    }
    caelum_checks::check_serde_forms(&decimal);
}
