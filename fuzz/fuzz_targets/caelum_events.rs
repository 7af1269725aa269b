//! A batch of events, whole, event by event and through its dump.
#![no_main]

mod caelum_checks;

use caelum_records::{Event, EventBatch, EventView};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let unpacked = EventBatch::from_bytes(bytes);
    caelum_checks::check_dump(bytes, &unpacked, |bytes, options, report| {
        EventBatch::inspect(bytes, options, report)
    });

    let mut rest = bytes;
    for event in EventView::new(bytes).unwrap() {
        let taken = Event::take_from_bytes(rest);
        assert_eq!(event.is_ok(), taken.is_ok());
        let (Ok(event), Ok((taken, tail))) = (event, taken) else { break };
        assert_eq!(taken, event);
        assert_eq!(Event::from_bytes(&event.to_bytes().unwrap()).unwrap(), event);
        rest = tail;
    }
    assert_eq!(rest.is_empty(), unpacked.is_ok());

    let Ok(batch) = unpacked else { return };
    let packed = batch.to_bytes().unwrap();
    assert!(packed.len() <= bytes.len());
    assert_eq!(EventBatch::from_bytes(&packed).unwrap(), batch);
    caelum_checks::check_serde_forms(&batch.into_owned());
});
