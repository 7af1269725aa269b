//! `#[flexbin(utf8)]` stores text as bytes.

use std::borrow::Cow;

use flexbin_serde::{Deserialize, Serialize, from_bytes, to_bytes};

use crate::{assert_bytes, assert_returns, convert, ours, refusal};

ours! {
    struct Owned {
        #[flexbin(id = 1, utf8)] text: String,
        #[flexbin(id = 2, utf8)] maybe: Option<Box<str>>,
        #[flexbin(id = 3, optional, utf8)] list: Vec<String>,
    }
    struct Name(#[flexbin(utf8)] String);
}

#[test]
fn its_bytes() {
    assert_bytes(Owned { text: "я".into(), maybe: None, list: vec![] }, "1b01 02 d18f ff");
    let full = Owned { text: String::new(), maybe: Some("é".into()), list: vec!["日".into()] };
    assert_returns(&full);
    assert_bytes(full, "1b0100 1b0202c3a9 1d0301 1b03e697a5 ff");
    assert_bytes(Name("я".into()), "1bff 02 d18f ff");
    assert_eq!(
        refusal::<Owned>("1b01 02 61d1 ff").to_string(),
        "text (id 1): the text is not UTF-8, at byte 4"
    );
}

#[test]
fn it_reads_what_was_stored_as_a_string() {
    ours!(
        struct Before {
            #[flexbin(id = 1)]
            text: String,
        }
    );
    assert_eq!(convert::<Owned>(&Before { text: "я".into() }).unwrap().text, "я");
}

#[test]
fn any_text_is_borrowed() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct View<'a> {
        #[flexbin(id = 1, utf8)]
        text: &'a str,
        #[flexbin(id = 2, utf8)]
        #[serde(borrow)]
        cow: Cow<'a, str>,
    }
    let view = View { text: "日本語", cow: "Привет".into() };
    let bytes = to_bytes(&view).unwrap();
    assert_eq!(
        allocation_counter::measure(|| assert_eq!(from_bytes::<View<'_>>(&bytes).unwrap(), view))
            .count_total,
        0
    );
}
