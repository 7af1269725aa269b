//! An item record, through the type, its view and its dump.
#![no_main]

mod caelum_checks;

use caelum_records::{Item, ItemView};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (unpacked, view) = (Item::from_bytes(bytes), ItemView::new(bytes));
    assert_eq!(caelum_checks::message(&view), caelum_checks::message(&unpacked));
    caelum_checks::check_dump(bytes, &unpacked, |b, options, report| {
        Item::inspect(b, options, report)
    });
    let (Ok(item), Ok(view)) = (unpacked, view) else { return };

    assert_eq!(view.to_item(), item);
    assert_eq!(
        (view.value(), view.value_scale(), view.volume(), view.custom_data()),
        (item.value(), item.value_scale(), item.volume(), item.custom_data()),
    );
    assert_eq!(Item::from_bytes(&item.to_bytes().unwrap()).unwrap(), item);
    caelum_checks::check_serde_forms(&item.into_owned());
});
