//! A short way to declare the types of a test.

/// Gives each item the derives that a row needs.
macro_rules! rows {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)* };
}
pub(crate) use rows;
