//! `#[flexbin(unknown)]` carries the fields of a later version through an earlier one.

use flexbin_serde::{ErrorKind, Fields, Value, from_bytes, to_bytes};

use crate::{convert, ours};

ours! {
    #[flexbin(class = 2)]
    struct Stamp { #[flexbin(fixed)] raw: [u8; 3], #[flexbin(id = 1)] text: String }

    #[flexbin(class = 1)]
    struct New {
        #[flexbin(id = 0)] first: Vec<Stamp>,
        #[flexbin(id = 2)] count: u32,
        #[flexbin(id = 3, simplified)] wide: u64,
        #[flexbin(id = 5)] parts: Vec<NewPart>,
        #[flexbin(id = 9)] last: Option<Option<u8>>,
    }
    enum NewPart { #[flexbin(id = 1)] Line { #[flexbin(id = 1)] n: u8, #[flexbin(id = 2)] note: String } }

    #[flexbin(class = 1)]
    struct Old {
        #[flexbin(unknown)] rest: Fields,
        #[flexbin(id = 5)] parts: Vec<OldPart>,
        #[flexbin(id = 2)] count: u32,
    }
    enum OldPart { #[flexbin(id = 1)] Line { #[flexbin(id = 1)] n: u8, #[flexbin(unknown)] rest: Fields } }
}

fn new(count: u32, n: u8) -> New {
    let first = vec![Stamp { raw: [0xff, 0x1f, 0x21], text: "я".into() }];
    New {
        first,
        count,
        wide: 1,
        parts: vec![NewPart::Line { n, note: "later".into() }],
        last: Some(None),
    }
}

#[test]
fn an_old_program_edits_a_message_and_keeps_the_newer_fields_at_any_depth() {
    let mut old: Old = convert(&new(1, 1)).unwrap();
    assert_eq!(old.rest.get(3), Some(&Value::Unsigned { value: 1, width: 8 }));
    let OldPart::Line { n, .. } = &mut old.parts[0];
    (*n, old.count) = (8, 70_000);
    assert_eq!(to_bytes(&old).unwrap(), to_bytes(&new(70_000, 8)).unwrap());
}

#[test]
fn other_formats_skip_the_field() {
    let old: Old = convert(&new(1, 1)).unwrap();
    let json = serde_json::to_string(&old).unwrap();
    assert_eq!(json, r#"{"parts":[{"Line":{"n":1}}],"count":1}"#);
    assert_eq!(serde_json::from_str::<Old>(&json).unwrap().rest, Fields::new());
}

#[test]
fn a_declared_id_is_not_written_twice_and_order_is_checked() {
    let old = Old { rest: Fields::from_iter([(2, true.into())]), parts: vec![], count: 1 };
    assert_eq!(to_bytes(&old).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(
        from_bytes::<OldPart>(b"\x1f\x01\0\x01\0\x03\0\x02\xff\xff").unwrap_err().kind(),
        ErrorKind::Malformed
    );
}
