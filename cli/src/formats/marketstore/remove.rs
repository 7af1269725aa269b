//! Removes a bucket, or a range of time from one.

use marketstore_file::Store;

use super::{key, log, options, root};
use crate::args::Remove;
use crate::error::{Result, counted, note, usage};

pub(crate) fn remove(args: &Remove) -> Result<()> {
    let common = &args.common;
    let (root, range) = (root(common.path.as_deref())?, args.range.bounds(common)?);
    if root.is_file() {
        return Err(usage!("{} is not a directory; name the data root and --key", root.display()));
    }
    let store = Store::open_with_options(root, options(common))?;
    let key = key(common, Some(&store))?;
    if common.ignore_log {
        log::note_pending(log::pending(&store, std::slice::from_ref(key)));
    }
    if args.all {
        store.remove_bucket(key)?;
        note(format_args!("removed {key}"));
    } else {
        let rows = store.bucket(key)?.remove(range)?;
        note(format_args!(
            "removed {} from {key}, and any damaged interval in the range",
            counted(rows, "row")
        ));
    }
    Ok(())
}
