//! Hears of the errors that serde drops.
//!
//! Under `flatten`, an `Option` turns any error into `None` and tells nobody. But the error is of
//! this crate's type, so it can report itself as it is dropped. That takes a thread-local
//! variable; without `std` nothing is heard.

use alloc::vec::Vec;

use crate::error::Fault;

pub(crate) const ARE_HEARD: bool = cfg!(feature = "std");

#[cfg(feature = "std")]
std::thread_local! {
    static HEARD: core::cell::Cell<Option<Vec<Fault>>> = const { core::cell::Cell::new(None) };
}

/// Exchanges this thread's list, which is `None` while nobody listens.
fn replace(list: Option<Vec<Fault>>) -> Option<Vec<Fault>> {
    #[cfg(feature = "std")]
    return HEARD.try_with(|heard| heard.replace(list)).ok().flatten();
    #[cfg(not(feature = "std"))]
    list.and(None)
}

/// Runs `read`, and returns with its outcome the errors that were dropped meanwhile.
pub(crate) fn during<T>(read: impl FnOnce() -> T) -> (T, Vec<Fault>) {
    /// Gives an outer listener its list back, also after a panic.
    struct Outer(Option<Vec<Fault>>);

    impl Drop for Outer {
        fn drop(&mut self) {
            replace(self.0.take());
        }
    }

    let _outer = Outer(replace(Some(Vec::new())));
    (read(), replace(None).unwrap_or_default())
}

/// Forgets what has been heard so far.
pub(crate) fn forget() {
    edit(Vec::clear);
}

pub(crate) fn report(fault: &mut Fault) {
    edit(|list| list.push(fault.take()));
}

fn edit(change: impl FnOnce(&mut Vec<Fault>)) {
    if let Some(mut list) = replace(None) {
        change(&mut list);
        replace(Some(list));
    }
}
