//! The bytes of enums with FlexBin's derives.

use flexbin_serde::{ErrorKind, to_bytes};

use crate::{assert_bytes, assert_returns, ours, read, refusal};

ours! {
    #[derive(Default)]
    enum Event {
        #[flexbin(id = 255)] Far(bool),
        #[flexbin(id = 7)] Struct { #[flexbin(id = 2)] b: u8, #[flexbin(fixed)] a: u8 },
        #[flexbin(id = 5)] Tuple(u8, u8),
        #[flexbin(id = 3)] Newtype(u8),
        #[flexbin(id = 1)] #[default] Unit,
    }

    struct Holder {
        #[flexbin(id = 1)] required: Event,
        #[flexbin(id = 2, optional)] optional: Event,
    }

    #[flexbin(class = 1)]
    struct Circle { #[flexbin(fixed)] radius: u8 }
    struct Label { #[flexbin(id = 1)] text: String }

    enum Shape {
        #[flexbin(class = 1)] Circle(Circle),
        #[flexbin(class = 2)] Label(Box<Label>),
        #[flexbin(class = 65535)] Square { #[flexbin(id = 1)] side: u8 },
        #[flexbin(class = 4)] Dot,
        #[flexbin(other)] Unknown,
    }
}

#[test]
fn variants_go_by_their_ids() {
    assert_bytes(Event::Unit, "0001 ff");
    assert_bytes(Event::Newtype(1), "0103 ff");
    assert_bytes(Event::Tuple(1, 2), "1d05 02 0201 0202 ff");
    assert_bytes(Event::Struct { a: 9, b: 0 }, "1f07 09 0002 ff ff");
    assert_bytes(Event::Far(true), "1dfa 02 02ff 01 ff");
}

#[test]
fn a_unit_variant_in_a_field_is_a_packed_number() {
    assert_bytes(Holder { required: Event::Unit, optional: Event::Unit }, "0101 ff");
    assert_bytes(
        Holder { required: Event::Newtype(2), optional: Event::Far(false) },
        "1f01 020302 ff 1f02 1dfa0202ff00 ff ff",
    );
}

#[test]
fn the_class_picks_the_variant() {
    assert_bytes(Circle { radius: 5 }, "08000000 0100 05 ff");
    assert_bytes(Shape::Circle(Circle { radius: 5 }), "08000000 0100 05 ff");
    assert_bytes(Shape::Label(Label { text: "a".into() }.into()), "0b000000 0200 19010161 ff");
    assert_bytes(Shape::Square { side: 1 }, "09000000 ffff 0101 ff");
    assert_bytes(vec![Shape::Dot], "1dff 01 20 07000000 0400 ff ff");
    assert_returns(&Some(Shape::Square { side: 1 }));
}

#[test]
fn an_unknown_class_is_skipped_by_its_size() {
    let fixed_fields_that_look_like_anything = "20 0b000000 0900 ff1f2099 ff";
    assert_eq!(
        read::<Vec<Shape>>(&format!(
            "1dff 02 {fixed_fields_that_look_like_anything} 20070000000400ff ff"
        )),
        [Shape::Unknown, Shape::Dot]
    );
    let error = to_bytes(&Shape::Unknown).unwrap_err();
    assert_eq!(error.to_string(), "the variant `Unknown` has no id, so it cannot be written");
}

#[test]
fn without_a_catch_all_an_unknown_variant_is_an_error() {
    ours!(
        enum Closed {
            #[flexbin(class = 1)]
            A,
        }
    );
    let error = refusal::<Holder>("020109 ff");
    assert_eq!(error.to_string(), "required (id 1): unknown variant 9, at byte 0");
    assert_eq!(error.kind(), ErrorKind::UnknownVariant);
    assert_eq!(refusal::<Closed>("07000000 0200 ff").to_string(), "unknown class 2, at byte 0");
}

#[test]
fn an_enum_may_have_no_variants() {
    ours!(
        enum Never {}
    );
    assert_bytes(Vec::<Never>::new(), "1dff 00 ff");
    assert_eq!(refusal::<Never>("0000 ff").kind(), ErrorKind::UnknownVariant);
}
