//! What the compiler says of the derives' input. `TRYBUILD=overwrite` rewrites the expected text.

#[test]
fn mistakes_get_one_message_and_good_input_none() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/derive_ui/fail/*.rs");
    cases.pass("tests/derive_ui/pass/*.rs");
}
