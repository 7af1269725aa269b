//! The described form, for a whole message and for one field.

use std::borrow::Cow;
use std::collections::BTreeMap;

use flexbin_serde::{
    Deserializer, ErrorKind, MessageReader, Messages, Options, Serializer, Value, from_bytes,
    from_bytes_described, from_bytes_named, to_bytes, to_bytes_described, to_bytes_named,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_with::{DefaultOnError, OneOrMany, VecSkipError, serde_as};
use workspace_tests::{Trickle, mutations, prefixes, unhex};

use crate::{Subject, assert_bytes, assert_returns, assert_returns_named, convert, ours, theirs};

const MARK: &str = "1e00 01 06006e616d6564";

theirs! {
    #[derive(Default)]
    pub(crate) struct Point { x: i32, y: Option<u8> }
    pub(crate) enum Shape { Dot, Circle(u8), Line(u8, u8), Box { w: u8 } }
}

pub(crate) fn transcode<T: DeserializeOwned>(value: &impl Serialize) -> T {
    from_bytes_described(&to_bytes_described(value).unwrap()).unwrap()
}

#[test]
fn its_bytes() {
    #[track_caller]
    fn check<T: Subject>(value: T, table: &str, body: &str) {
        let bytes = unhex(&format!("{MARK} 1d01 {table} {body} ff"));
        assert_eq!(hex::encode(to_bytes_described(&value).unwrap()), hex::encode(&bytes));
        assert_eq!(from_bytes_described::<T>(&bytes).unwrap(), value);
    }
    check(5u8, "00", "02ff 05");
    let points = [Point { x: 1, y: None }, Point { x: 2, y: Some(3) }];
    check(points, "01 1e02 0178 0179", "1dff 02 1f 020101 1e0200 ff 1f 020102 020203 ff");
    check([Shape::Dot, Shape::Dot], "01 1e01 03446f74", "1dff 02 1f 020000 ff 1f 020000 ff");
    check(Shape::Circle(7), "01 1e01 06436972636c65", "1fff 020107 ff");
    check(Shape::Line(1, 2), "01 1e01 044c696e65", "1fff 1d01 02 0201 0202 ff");
    check(Shape::Box { w: 9 }, "01 1e02 03426f78 0177", "1fff 1f01 020209 ff ff");
    check(BTreeMap::from([(1u8, true)]), "00", "1fff 1dfe 02 0201 01 ff");
}

#[test]
fn an_outer_struct_comes_first_in_the_table_and_any_order_is_read() {
    theirs!(
        struct Pin {
            at: Point,
        }
    );
    let pin = Pin { at: Point { x: 1, y: None } };
    let message = |rest| unhex(&format!("{MARK} 1d01 01 1e03 {rest} ff ff ff"));
    assert_eq!(
        to_bytes_described(&pin).unwrap(),
        message("026174 0178 0179 1fff 1f01 020201 1e0300")
    );
    let inner_first = message("0178 0179 026174 1fff 1f03 020101 1e0200");
    assert_eq!(from_bytes_described::<Pin>(&inner_first).unwrap(), pin);
}

#[test]
fn the_wrong_function_names_the_right_one() {
    let point = Point::default();
    let [compact, named, described] =
        [to_bytes(&point), to_bytes_named(&point), to_bytes_described(&point)].map(Result::unwrap);
    for (result, advice) in [
        (from_bytes::<Point>(&described), "`from_bytes_described`"),
        (from_bytes_named(&described), "`from_bytes_described`"),
        (from_bytes_described(&compact), "`from_bytes`"),
    ] {
        let error = result.unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::WrongForm, Some(0)));
        assert!(error.to_string().contains(advice), "{error}");
    }
    assert_eq!(from_bytes_described::<Point>(&named).unwrap(), point);
}

#[test]
fn every_reader_and_writer_has_it() {
    let (options, value) =
        (Options::new().described(true), (Point::default(), Shape::Box { w: 1 }, Shape::Dot));
    let (one, mut stream) = (to_bytes_described(&value).unwrap(), Vec::new());
    let mut serializer = Serializer::with_options(&mut stream, options);
    value.serialize(&mut serializer).unwrap();
    erased_serde::serialize(&value, &mut serializer).unwrap();
    options.to_writer(&mut stream, &value).unwrap();
    assert_eq!(stream, one.repeat(3));

    let thrice = vec![value.clone(); 3];
    let read = |items: Vec<flexbin_serde::Result<(Point, Shape, Shape)>>| {
        Vec::from_iter(items.into_iter().map(Result::unwrap))
    };
    assert_eq!(read(Messages::with_options(&stream, options).collect()), thrice);
    assert_eq!(read(MessageReader::with_options(Trickle(&stream, 1), options).collect()), thrice);
    assert_eq!(
        value,
        serde_path_to_error::deserialize(&mut Deserializer::with_options(&one, options)).unwrap()
    );
    for prefix in prefixes(&one) {
        assert_eq!(
            options.take_from_bytes::<serde_json::Value>(prefix).unwrap_err().kind(),
            ErrorKind::UnexpectedEnd
        );
    }
}

#[test]
fn fields_change_as_in_json() {
    theirs! {
        struct Old { gone: Shape, kept: u8, #[serde(skip_deserializing)] computed: u8, last: String }
        struct New { last: String, added: Option<u8>, #[serde(skip_serializing, default)] secret: u8, kept: u64 }
    }
    let old = Old { gone: Shape::Box { w: 1 }, kept: 2, computed: 3, last: "z".into() };
    assert_eq!(transcode::<New>(&old), New { last: "z".into(), added: None, secret: 0, kept: 2 });
    let error =
        from_bytes_described::<Vec<Point>>(&to_bytes_described(&[json!({"x": "a"})]).unwrap())
            .unwrap_err();
    assert_eq!(error.path(), "[0].x");
    let error = from_bytes_described::<BTreeMap<String, u8>>(
        &to_bytes_described(&Point { x: -1, y: None }).unwrap(),
    )
    .unwrap_err();
    assert_eq!(error.to_string(), "x: -1 does not fit u8, at byte 21");
}

#[typetag::serde(tag = "kind")]
trait Figure: std::fmt::Debug {}

#[typetag::serde]
impl Figure for Point {}

fn returns_as_printed<T: Serialize + DeserializeOwned + std::fmt::Debug>(value: &T) {
    assert_eq!(format!("{:?}", transcode::<T>(value)), format!("{value:?}"));
}

#[test]
fn types_of_other_crates() {
    let item: lsp_types::CompletionItem = serde_json::from_value(json!({
        "label": "len", "kind": 2, "documentation": { "kind": "markdown", "value": "Длина" }, "data": { "a": [1] },
        "textEdit": { "newText": "len()", "range": { "start": { "line": 1, "character": 2 }, "end": { "line": 1, "character": 5 } } },
    }))
    .unwrap();
    assert_returns_named(&vec![item, Default::default()]);

    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    returns_as_printed(
        &cargo_metadata::MetadataCommand::new().manifest_path(manifest).no_deps().exec().unwrap(),
    );
    returns_as_printed(&[Box::new(Point { x: 1, y: Some(2) }) as Box<dyn Figure>]);

    #[serde_as]
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Lenient {
        #[serde_as(as = "OneOrMany<_>")]
        one: Vec<Point>,
        #[serde_as(as = "VecSkipError<_>")]
        many: Vec<Shape>,
        #[serde_as(as = "DefaultOnError")]
        point: Point,
    }
    let point = Point { x: 1, y: Some(0) };
    assert_returns_named(&Lenient {
        one: vec![point.clone()],
        many: vec![Shape::Dot, Shape::Circle(1)],
        point: point.clone(),
    });
    theirs!(
        enum Partly {
            Tagged(u8),
            #[serde(untagged)]
            Rest(Point),
        }
    );
    assert_returns_named(&[Partly::Tagged(1), Partly::Rest(point)]);
}

#[test]
fn a_value_keeps_its_own_ids() {
    let inner: Value =
        from_bytes(&unhex("020107 1d0201 1f020100ff 2003 07000000 0100 ff ff")).unwrap();
    let object = flexbin_serde::Object { class: 3, fields: inner.fields().unwrap().clone() };
    assert_returns(&(Point::default(), inner.clone(), vec![Value::from(vec![inner])], object));
}

#[test]
fn inspection_gives_the_names() {
    let bytes = to_bytes_described(&(Point::default(), Shape::Dot, Shape::Box { w: 1 })).unwrap();
    let mut names = Vec::new();
    Value::inspect(&bytes, Options::new(), |part| names.extend(part.name().map(String::from)))
        .unwrap();
    assert_eq!(names, ["x", "y", "Dot", "Box", "w"]);
}

#[test]
fn a_bad_reference_is_an_error_with_its_offset() {
    for (body, offset) in
        [("1fff 020207 ff", 19), ("1fff 020001 ff", 19), ("1fff 020000 020207 ff", 22)]
    {
        let bytes = unhex(&format!("{MARK} 1d01 01 1e01 0178 {body} ff"));
        let error = from_bytes_described::<serde_json::Value>(&bytes).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Malformed, Some(offset)), "{error}");
        assert_eq!(from_bytes_described::<Value>(&bytes).unwrap_err().kind(), ErrorKind::Malformed);
    }
    let (seed, mut accepted) =
        (to_bytes_described(&(Point::default(), [Shape::Dot, Shape::Box { w: 1 }])).unwrap(), 0);
    for bytes in mutations(&seed, 3000) {
        if let Ok(value) = from_bytes_described::<(Point, [Shape; 2])>(&bytes) {
            assert_returns(&value);
            accepted += 1;
        }
        drop((
            from_bytes_described::<serde_json::Value>(&bytes),
            from_bytes_described::<Value>(&bytes),
        ));
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn a_field_takes_a_table_of_its_own_and_reads_what_was_stored_without() {
    theirs!(
        #[serde(untagged)]
        enum Either {
            Point(Point),
            Shape(Shape),
        }
    );
    ours! {
        struct Before { #[flexbin(id = 1)] point: Point, #[flexbin(id = 2)] other: Option<Point> }
        struct After { #[flexbin(id = 1, described)] point: Point, #[flexbin(id = 2, described)] other: Option<Either> }
        struct Without { #[flexbin(id = 2)] other: Option<Either> }
        struct Whole(#[flexbin(described)] Either);
        struct Sparse { #[flexbin(id = 1, optional, described)] point: Point }
    }
    let point = Point { x: 1, y: None };
    let after = After { point: point.clone(), other: None };
    assert_eq!(convert::<After>(&Before { point: point.clone(), other: None }).unwrap(), after);
    assert_bytes(after, &format!("1f01 {MARK} 1d01 01 1e02 0178 0179 1fff 020101 1e0200 ff ff ff"));
    assert_bytes(Sparse { point: Point::default() }, "ff");
    let other = Some(Either::Shape(Shape::Dot));
    assert_returns(&vec![After { point: point.clone(), other: other.clone() }; 2]);
    assert_returns(&Whole(Either::Point(point)));
    let error = convert::<Without>(&Without { other }).unwrap_err().to_string();
    assert!(
        error.contains("`#[flexbin(described)]`") && error.contains("`to_bytes_described`"),
        "{error}"
    );
}

#[test]
fn a_described_field_may_have_functions_or_borrow() {
    ours! {
        struct Note<'a> {
            #[flexbin(id = 1, described)] #[serde(borrow)] text: Cow<'a, str>,
            #[flexbin(id = 2, described)] #[serde(with = "serde_with::rust::double_option")] at: Option<Option<Point>>,
        }
    }
    let note = Note { text: "a".into(), at: Some(Some(Point { x: 1, y: None })) };
    let bytes = to_bytes(&note).unwrap();
    let (text, at) = ("1d01 00 19ff 0161", "1d01 01 1e02 0178 0179 1fff 020101 1e0200 ff");
    assert_eq!(bytes, unhex(&format!("1f01 {MARK} {text} ff 1f02 {MARK} {at} ff ff")));
    let read: Note<'_> = from_bytes(&bytes).unwrap();
    assert!(read == note && matches!(read.text, Cow::Borrowed(_)));
}
