//! Holds a type to the schema in a file.

use alloc::format;
use alloc::string::{String, ToString};
use std::path::Path;
use std::{env, fs, io, println};

use serde::Deserialize;

use super::{Schema, Verdict, compare};

const VARIABLE: &str = "FLEXBIN_SCHEMA";

/// Checks, in a test, that `T` safely reads whatever the schema in the file at `path` wrote. It
/// also prints whether that schema's programs can read what `T` writes.
///
/// | `FLEXBIN_SCHEMA` | Then |
/// |---|---|
/// | not set | The file is only read |
/// | `update` | The file is written, if it is missing or the change is safe |
/// | `overwrite` | The file is written whatever the change, for when the stored data may go |
///
/// Update the file with each change, so that it knows every field that has been stored. It keeps the
/// ids that were once used, and a later version that uses one again fails.
///
/// # Panics
/// The change is not safe, or the file is missing or is not a schema.
#[track_caller]
pub fn assert_compatible<'de, T: Deserialize<'de>>(path: impl AsRef<Path>) {
    assert_schema(Schema::of::<T>(), path.as_ref());
}

/// Like [`assert_compatible`], for a type that is stored in the described form.
///
/// # Panics
/// As that does.
#[track_caller]
pub fn assert_compatible_described<'de, T: Deserialize<'de>>(path: impl AsRef<Path>) {
    assert_schema(Schema::of_described::<T>(), path.as_ref());
}

#[track_caller]
fn assert_schema(schema: Schema, path: &Path) {
    match check(schema, path, &env::var(VARIABLE).unwrap_or_default()) {
        Ok(news) => println!("{}: {news}", path.display()),
        Err(fault) => panic!("{}: {fault}", path.display()),
    }
}

fn check(mut schema: Schema, path: &Path, action: &str) -> Result<String, String> {
    if !matches!(action, "" | "update" | "overwrite") {
        return Err(format!("{VARIABLE} must be `update` or `overwrite`, not `{action}`"));
    }
    let stored: Schema = match fs::read_to_string(path) {
        Ok(text) => text.parse().map_err(|error: crate::Error| error.to_string())?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.to_string()),
        Err(_) if action.is_empty() => {
            return Err(format!(
                "there is no such file; run the test with {VARIABLE}=update to write it"
            ));
        }
        Err(_) => {
            return save(&schema, path).map(|()| format!("written\n{}", schema.reads(&schema)));
        }
    };
    let forward = compare::compare(&stored, &schema);
    let backward = stored.reads(&schema);
    let news = format!(
        "this type reading stored data: {}\nold programs reading new data: {backward}",
        forward.report
    );
    if forward.report.verdict() != Verdict::Safe && action != "overwrite" {
        return Err(format!(
            "{news}\nIf the stored data may go, run the test with {VARIABLE}=overwrite."
        ));
    }
    forward.remember(&stored, &mut schema);
    match action {
        _ if schema == stored => Ok(news),
        "" => Ok(format!(
            "{news}\nThe type has changed; run the test with {VARIABLE}=update to record that."
        )),
        _ => save(&schema, path).map(|()| format!("updated\n{news}")),
    }
}

fn save(schema: &Schema, path: &Path) -> Result<(), String> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, schema.to_string())).map_err(|error| error.to_string())
}
