//! The bytes of year files and logs. Nothing here knows of serde or of directories.

pub(crate) mod batch;
pub(crate) mod block;
pub(crate) mod calendar;
pub(crate) mod cell;
pub(crate) mod commit;
pub(crate) mod disk;
mod extent;
pub(crate) mod file;
pub(crate) mod header;
pub(crate) mod log;
pub(crate) mod record;
pub(crate) mod scan;
pub(crate) mod schema;
mod slots;
mod ticks;
pub(crate) mod verify;

/// The `N` bytes at `at`, which the caller knows to be there.
#[inline(always)]
pub(crate) fn array<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    let mut array = [0; N];
    array.copy_from_slice(&bytes[at..at + N]);
    array
}

#[inline(always)]
fn int64(bytes: &[u8], at: usize) -> i64 {
    i64::from_le_bytes(array(bytes, at))
}

#[inline(always)]
pub(crate) fn put(bytes: &mut [u8], at: usize, value: &[u8]) {
    bytes[at..at + value.len()].copy_from_slice(value);
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}
