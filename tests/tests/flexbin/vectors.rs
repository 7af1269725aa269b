//! The conformance vectors.

use flexbin_serde::{Value, flexstring, from_bytes, to_bytes};
use workspace_tests::{foo, unhex, vector_lines};

use crate::{Subject, assert_bytes};

#[derive(serde::Deserialize)]
pub(crate) struct Line {
    pub(crate) hex: String,
    #[serde(alias = "name", alias = "text")]
    value: serde_json::Value,
}

#[test]
fn foo_in_its_seven_encodings() {
    fn check<T: Subject + Default>(line: &Line) {
        assert_bytes(T::default(), &line.hex);
    }
    let checks = [
        check::<foo::Flat>,
        check::<foo::AllSimplified>,
        check::<foo::AllFixed>,
        check::<foo::RequiredFixed>,
        check::<foo::required::Foo>,
        check::<foo::optional::Foo>,
        check::<foo::fixed::Foo>,
    ];
    let lines: Vec<Line> = vector_lines("flexbin-foo.jsonl");
    assert_eq!(lines.len(), checks.len());
    checks.iter().zip(&lines).for_each(|(check, line)| check(line));
}

#[test]
fn strings_hold_both_ways() {
    for Line { hex, value } in vector_lines("flexstring.jsonl") {
        let text = value.as_str().unwrap();
        assert_eq!(hex::encode(flexstring::encode(text)), hex);
        assert_eq!(flexstring::decode(&unhex(&hex)).unwrap(), text);
    }
}

#[test]
fn messages_read_as_values_and_are_written_back_unchanged() {
    for line in vector_lines::<Line>("flexbin-messages.jsonl") {
        let value: Value = from_bytes(&unhex(&line.hex)).unwrap();
        assert_eq!(serde_json::to_value(&value).unwrap(), line.value, "{}", line.hex);
        assert_eq!(hex::encode(to_bytes(&value).unwrap()), line.hex);
    }
}

#[test]
fn every_message_is_skipped_as_unknown_fields() {
    crate::ours!(
        struct Nothing {}
    );
    crate::theirs!(
        struct NothingEither {}
    );
    for line in vector_lines::<Line>("flexbin-messages.jsonl") {
        assert_eq!(crate::read::<Nothing>(&line.hex), Nothing {});
        assert_eq!(crate::read::<NothingEither>(&line.hex), NothingEither {});
    }
}
