//! Keys, listings and the two layouts.

use std::fs;
use std::path::Path;

use marketstore_file::ErrorKind::*;
use marketstore_file::{Key, Layout, Ohlcv, Options, Store, Timeframe};

use crate::support::{BARS, Root, Y2021, bar, refused, tree};

fn texts<T: ToString>(items: marketstore_file::Result<Vec<T>>) -> Vec<String> {
    items.unwrap().iter().map(T::to_string).collect()
}

fn put(root: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }
}

#[test]
fn both_layouts_list_the_same_things() {
    for layout in [Layout::Server, Layout::Design] {
        let root = Root::with(Options::new().layout(layout));
        for key in ["MSFT/1D/V", "BRK.A/1H/V", "BRK.A/5Min/V", "BRK.A/1H/PUTS-3-24-16"] {
            root.store.write(key, [bar(Y2021, 1)]).unwrap();
        }
        root.store.write("BRK.A/1H/V", [bar(0, 2)]).unwrap();

        let store = root.reopen(Options::new());
        assert_eq!(store.layout(), layout);
        assert_eq!(texts(store.symbols()), ["BRK.A", "MSFT"]);
        assert_eq!(texts(store.timeframes("BRK.A")), ["5Min", "1H"]);
        assert_eq!(texts(store.groups("BRK.A", "1H".parse().unwrap())), ["PUTS-3-24-16", "V"]);
        assert_eq!(texts(store.groups("BRK.A", "5Min".parse().unwrap())), ["V"]);
        assert_eq!(store.years("BRK.A/1H/V").unwrap(), [1970, 2021]);
        assert_eq!(
            texts(store.keys()),
            ["BRK.A/1H/PUTS-3-24-16", "BRK.A/1H/V", "BRK.A/5Min/V", "MSFT/1D/V"]
        );
        assert!(store.timeframes("IBM").unwrap().is_empty());
        assert_eq!(root.read::<Ohlcv>("BRK.A/1H/V").unwrap(), [bar(0, 2), bar(Y2021, 1)]);
        refused(store.bucket("MSFT/1H/V"), NotFound, "no bucket MSFT/1H/V");
    }
}

#[test]
fn the_designs_layout_has_its_own_files() {
    let root = Root::with(Options::new().layout(Layout::Design));
    root.store.write(BARS, [bar(Y2021, 1)]).unwrap();
    let files = tree(root.store.root());
    assert_eq!(files[0], "AAPL/2021/OHLCV/1Min");
    let text = |name: &String| {
        format!("{name}={}", fs::read_to_string(root.store.root().join(name)).unwrap())
    };
    assert_eq!(
        files[1..].iter().map(text).collect::<Vec<_>>(),
        [
            "AAPL/2021/OHLCV/catname.bin=Timeframe",
            "AAPL/2021/catname.bin=AttributeGroup",
            "AAPL/catname.bin=Year",
            "catname.bin=Symbol",
        ]
    );
}

#[test]
fn category_files_decide_the_order_of_the_levels() {
    let source = Root::new();
    source.store.write("X/1D/V", [bar(Y2021, 1)]).unwrap();
    // The design's own sketch has each directory name itself, and the group name its group.
    let sketch = [
        ("X/catname.bin", "Symbol"),
        ("X/2021/catname.bin", "Year"),
        ("X/2021/V/catname.bin", "OHLC"),
    ];
    let reordered = [
        ("category_name", "Timeframe\n"),
        ("1D/category_name", "AttributeGroup"),
        ("1D/V/category_name", "Symbol"),
        ("1D/V/X/category_name", "Year"),
    ];
    for (labels, old, new) in [
        (&sketch[..], "X/2021/V/1D", "X/1970/V/1D"),
        (&sketch[..], "X/2021/V/1D.bin", "X/1970/V/1D"),
        (&reordered[..], "1D/V/X/2021.bin", "1D/V/X/1970.bin"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        put(directory.path(), labels);
        fs::copy(source.file("X/1D/V", 2021), directory.path().join(old)).unwrap();
        let store = Store::open_with_options(&directory, Options::new().sync(false)).unwrap();
        assert_eq!(
            (texts(store.keys()), texts(store.symbols())),
            (vec!["X/1D/V".into()], vec!["X".into()])
        );
        store.write("X/1D/V", [bar(0, 2), bar(Y2021, 3)]).unwrap();
        assert!(directory.path().join(new).is_file());
        let rows = store.bucket("X/1D/V").unwrap().read::<Ohlcv>(..).unwrap();
        assert_eq!(rows.into_vec().unwrap(), [bar(0, 2), bar(Y2021, 3)]);
    }
}

#[test]
fn what_is_not_part_of_the_catalog_is_passed_over() {
    let root = Root::new();
    root.store.write(BARS, [bar(Y2021, 1)]).unwrap();
    let strays = [
        "WALFile.1.walfile",
        "unlabelled/1Min/category_name",
        "AAPL/notes/category_name",
        "AAPL/1Min/OHLCV/backup.bin",
        "AAPL/1Min/OHLCV/2020",
        "AAPL/1Min/OHLCV/.a1b2c3.tmp",
        "AAPL/1Min/OHLCV/1970.bin/file",
    ];
    put(root.store.root(), &strays.map(|name| (name, "Year")));
    assert_eq!(texts(root.store.symbols()), ["AAPL"]);
    assert_eq!(texts(root.store.keys()), [BARS]);
    assert_eq!(root.store.years(BARS).unwrap(), [2021]);
    refused(root.store.write(BARS, [bar(0, 1)]), Malformed, "1970.bin");

    put(root.store.root(), &[("AAPL/category_name", "Colour")]);
    refused(root.store.keys(), Malformed, "category_name: expected a category like Timeframe");
}

#[test]
fn only_a_data_root_opens() {
    let root = Root::new();
    root.store.write(BARS, [bar(Y2021, 1)]).unwrap();
    let empty = tempfile::tempdir().unwrap();
    refused(Store::open(&empty), NotFound, "not a data root");
    refused(Store::open(empty.path().join("absent")), NotFound, "absent");
    assert!(tree(empty.path()).is_empty());
}

#[test]
fn timeframes_keep_their_spelling() {
    let seconds = [1, 30, 300, 60, 14_400, 86_400, 1_209_600, 31_536_000];
    for (text, seconds) in
        ["1Sec", "30S", "5Min", "1T", "4H", "1D", "2W", "1Y"].into_iter().zip(seconds)
    {
        let timeframe: Timeframe = text.parse().unwrap();
        assert_eq!(
            (timeframe.to_string().as_str(), timeframe.duration().as_secs()),
            (text, seconds)
        );
    }
    for text in ["", "Min", "0Min", "01Min", "+1Min", "-1Min", "1.5H", "1min", "1", "99999999999D"]
    {
        refused(text.parse::<Timeframe>(), InvalidName, "not a timeframe");
    }
    let key: Key = serde_json::from_str(r#""BTC-USD/4H/OHLCV""#).unwrap();
    assert_eq!(
        (key.symbol(), key.timeframe(), key.group()),
        ("BTC-USD", "4H".parse().unwrap(), "OHLCV")
    );
    assert_eq!(postcard::to_stdvec(&key).unwrap(), b"\x10BTC-USD/4H/OHLCV");
}

#[test]
fn a_key_cannot_lead_outside_the_root() {
    let directory = tempfile::tempdir().unwrap();
    let store = Store::create(directory.path().join("a/b/root")).unwrap();
    let absolute = format!("{}/1D/V", directory.path().display());
    let keys =
        ["../1D/V", "X/1D/..", "X/../V", "./1D/V", "/1D/V", "X/1D/", "X/1D", "X/1D/V/W", &absolute];
    let odd =
        ["..\\X/1D/V", "C:/1D/V", "X\0/1D/V", ".. /1D/V", "category_name/1D/V", "X/1D/CatName.bin"];
    for key in keys.into_iter().chain(odd) {
        refused(store.write(key, [bar(Y2021, 1)]), InvalidName, "");
        refused(store.bucket(key), InvalidName, "");
        refused(store.years(key), InvalidName, "");
    }
    let day = "1D".parse().unwrap();
    refused(Key::new("../X", day, "V"), InvalidName, "slash");
    refused(store.timeframes(".."), InvalidName, "dots");
    refused(store.groups("..", day), InvalidName, "dots");
    assert_eq!(tree(directory.path()), ["a/b/root/category_name"]);
}

#[cfg(unix)]
#[test]
fn a_link_leads_outside_the_root_only_if_allowed() {
    use std::os::unix::fs::symlink;

    let (root, outside) = (Root::new(), Root::new());
    outside.store.write("OUT/1D/V", [bar(Y2021, 1)]).unwrap();
    root.store.write("IN/1D/V", [bar(0, 2)]).unwrap();
    symlink(outside.store.root().join("OUT"), root.store.root().join("OUT")).unwrap();
    symlink("IN", root.store.root().join("ALIAS")).unwrap();
    assert_eq!(texts(root.store.symbols()), ["ALIAS", "IN"]);
    refused(root.store.bucket("OUT/1D/V"), InvalidName, "Options::follow_links");
    refused(root.store.write("OUT/1H/NEW", [bar(0, 1)]), InvalidName, "Options::follow_links");

    symlink(outside.file("OUT/1D/V", 2021), root.file("IN/1D/V", 2021)).unwrap();
    refused(root.store.write("IN/1D/V", [bar(Y2021, 3)]), InvalidName, "2021.bin");
    let bucket = root.reopen(Options::new().follow_links(true)).bucket("IN/1D/V").unwrap();
    assert_eq!(bucket.read::<Ohlcv>(..).unwrap().into_vec().unwrap(), [bar(0, 2), bar(Y2021, 1)]);
}
