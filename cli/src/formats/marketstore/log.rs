//! The server's log, whose pending writes are in no year file yet and win at its next start.

use std::collections::HashSet;

use marketstore_file::{Key, PendingWrites, Store};

use super::spool::Spool;
use crate::args::Common;
use crate::error::{Error, Result, bad, note};

pub(super) type Pending = marketstore_file::Result<Vec<PendingWrites>>;

/// Those of `keys`.
pub(super) fn pending(store: &Store, keys: &[Key]) -> Pending {
    let mut pending = store.pending_writes()?;
    pending.retain(|writes| writes.key().is_some_and(|key| keys.contains(key)));
    Ok(pending)
}

pub(super) fn describe(writes: &PendingWrites) -> String {
    format!("{writes}; {}", PendingWrites::REMEDY)
}

/// For a command that goes on all the same.
pub(super) fn note_pending(pending: Pending) {
    match pending {
        Ok(pending) => pending.iter().map(describe).for_each(note),
        Err(error) => {
            note(Error::from(error).advise("the log may hold writes that the files lack"))
        }
    }
}

/// Refuses rows for a year with pending writes before any is written. The library would refuse
/// only the batch that gets there.
pub(super) fn check(args: &Common, store: &Store, key: &Key, rows: &mut Spool) -> Result<()> {
    let mut pending = match pending(store, std::slice::from_ref(key)) {
        Ok(pending) if pending.is_empty() => return Ok(()),
        Ok(pending) => pending,
        Err(error) if !args.ignore_log => {
            return Err(Error::from(error).advise("pass --ignore-log to write all the same"));
        }
        unreadable => {
            note_pending(unreadable);
            return Ok(());
        }
    };
    let zone = args.zone();
    let years = rows.rows()?.map(|row| Ok(zone.to_datetime(row?.time).year()));
    let years = years.collect::<Result<HashSet<i16>>>()?;
    pending.retain(|writes| writes.year().is_some_and(|year| years.contains(&year)));
    match pending.first() {
        Some(writes) if !args.ignore_log => {
            Err(bad!("{}; or pass --ignore-log to write all the same", describe(writes)))
        }
        _ => {
            note_pending(Ok(pending));
            Ok(())
        }
    }
}
