//! Listing a root of which some parts are odd or damaged.

use std::fs;

use marketstore_file::ErrorKind::*;
use marketstore_file::{Ohlcv, Timeframe};

use crate::support::*;

#[test]
fn any_word_that_begins_with_a_unit_is_that_unit() {
    for (text, seconds) in
        [("1Day", 86_400), ("2Hours", 7200), ("1Minute", 60), ("5Second", 5), ("1D_adj", 86_400)]
    {
        let timeframe: Timeframe = text.parse().unwrap();
        assert_eq!((&*timeframe.to_string(), timeframe.duration().as_secs()), (text, seconds));
    }
    for text in ["1Month", "1day", "1D.bak", "1D/..", "1Dя", &format!("1{}", "D".repeat(29))] {
        refused(text.parse::<Timeframe>(), InvalidName, "not a timeframe");
    }
}

#[test]
fn a_symbol_and_a_group_may_have_categories_of_any_name_in_any_order() {
    let root = Root::new();
    root.store.write("X/1H/V", [bar(Y2021, 1)]).unwrap();
    let path = |name| root.store.root().join(name);
    // As the key `Y/V/1H:Ticker/Kind/Timeframe` leaves it.
    fs::create_dir_all(path("Y/V/1H")).unwrap();
    fs::copy(root.file("X/1H/V", 2021), path("Y/V/1H/2021.bin")).unwrap();
    for (directory, label) in
        [("", "Ticker"), ("Y", "Kind"), ("Y/V", "Timeframe"), ("Y/V/1H", "Year")]
    {
        fs::write(path(directory).join("category_name"), label).unwrap();
    }
    assert_eq!(root.store.keys().unwrap(), ["X/1H/V", "Y/1H/V"].map(|key| key.parse().unwrap()));
    root.store.write("Y/1H/V", [bar(0, 2)]).unwrap();
    assert!(path("Y/V/1H/1970.bin").is_file());
    assert_eq!(root.read::<Ohlcv>("Y/1H/V").unwrap(), [bar(0, 2), bar(Y2021, 1)]);
}

#[test]
fn a_listing_has_all_that_can_be_read_and_reports_the_rest() {
    let root = Root::new();
    for symbol in ["A", "B", "C", "D", "E", "F"] {
        root.store.write(format!("{symbol}/1D/V"), [bar(Y2021, 1)]).unwrap();
    }
    let path = |name| root.store.root().join(name);
    fs::write(path("B/category_name"), "Colour").unwrap();
    fs::write(path("C/1D/category_name"), "").unwrap();
    fs::remove_file(path("D/1D/V/category_name")).unwrap();
    fs::rename(path("E/1D"), path("E/1Month")).unwrap();
    fs::copy(root.file("F/1D/V", 2021), path("F/1D/V/old.bin")).unwrap();
    // These hold no data.
    fs::create_dir_all(path("logs/2021")).unwrap();
    fs::write(path("A/notes.txt"), "").unwrap();

    let listing = root.store.list();
    assert_eq!(listing.keys(), ["A/1D/V", "F/1D/V"].map(|key| key.parse().unwrap()));
    let expected = [
        "B/category_name: expected a category like Timeframe",
        "C/1D/category_name: expected a category like AttributeGroup",
        "D/1D/V: the directory has no category_name",
        "E/1Month: \"1Month\" is not a timeframe",
        "F/1D/V/old.bin: \"old.bin\" is no name in the category Year",
    ];
    assert_eq!(listing.problems().len(), expected.len(), "{listing:?}");
    for (problem, words) in listing.problems().iter().zip(expected) {
        assert!(problem.to_string().contains(words), "{problem}");
    }
    refused(root.store.keys(), Malformed, "category_name");
    assert_eq!(root.read::<Ohlcv>("A/1D/V").unwrap(), [bar(Y2021, 1)]);
}

#[cfg(unix)]
#[test]
fn a_link_that_is_not_followed_is_reported() {
    let (root, outside) = (Root::new(), Root::new());
    outside.store.write("OUT/1D/V", [bar(Y2021, 1)]).unwrap();
    std::os::unix::fs::symlink(outside.store.root().join("OUT"), root.store.root().join("OUT"))
        .unwrap();
    let listing = root.store.list();
    assert!(listing.keys().is_empty());
    assert!(listing.problems()[0].to_string().contains("Options::follow_links"));
}
