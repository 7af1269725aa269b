//! An item and a bar in the Kafka layout, through the types, their views and their dumps.
#![no_main]

mod caelum_checks;

use caelum_records::{Item, ItemView, Layout, Ohlcv, OhlcvView, Options};

const KAFKA: Options = Options::new().layout(Layout::Kafka);

macro_rules! check {
    ($record:ident, $view:ident, $unpack_view:ident, $bytes:ident) => {{
        let unpacked = $record::from_bytes_with_options($bytes, KAFKA);
        let view = $view::with_options($bytes, KAFKA);
        assert_eq!(caelum_checks::message(&view), caelum_checks::message(&unpacked));
        caelum_checks::check_dump($bytes, &unpacked, |b, _, report| {
            $record::inspect(b, KAFKA, report)
        });

        // An error names the other layout just when the record is valid in it.
        let as_pk1 = $record::from_bytes($bytes);
        if let Err(error) = &unpacked {
            assert_eq!(error.valid_as(), as_pk1.is_ok().then_some(Layout::Pk1));
        }
        match as_pk1 {
            Err(error) => assert_eq!(error.valid_as(), unpacked.is_ok().then_some(Layout::Kafka)),
            // Any value is refused, or returns.
            Ok(value) => {
                if let Ok(packed) = value.to_bytes_with_options(KAFKA) {
                    assert_eq!($record::from_bytes_with_options(&packed, KAFKA).unwrap(), value);
                }
            }
        }

        if let (Ok(value), Ok(view)) = (unpacked, view) {
            assert_eq!(view.$unpack_view(), value);
            let packed = value.to_bytes_with_options(KAFKA).unwrap();
            assert_eq!($record::from_bytes_with_options(&packed, KAFKA).unwrap(), value);
            Some(value)
        } else {
            None
        }
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(item) = check!(Item, ItemView, to_item, bytes) {
        caelum_checks::check_serde_forms(&item.into_owned());
    }
    if let Some(bar) = check!(Ohlcv, OhlcvView, to_ohlcv, bytes) {
        caelum_checks::check_serde_forms(&bar);
    }
});
