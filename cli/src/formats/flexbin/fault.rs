//! An error of the library, which counts bytes from the start of the slice that it was given.

use flexbin_serde::ErrorKind;

use crate::error::{Error, bad};

pub(super) struct Fault {
    error: flexbin_serde::Error,
    /// Where that slice starts in the input.
    base: u64,
}

impl Fault {
    /// The same fault, in input that has `len` more bytes in front.
    pub(super) fn after(self, len: u64) -> Self {
        Fault { base: self.base + len, ..self }
    }

    pub(super) fn offset(&self) -> Option<u64> {
        self.error.offset().map(|within| self.base + within)
    }

    pub(super) fn is_cut(&self) -> bool {
        self.error.kind() == ErrorKind::UnexpectedEnd
    }

    /// What is wrong, without the offset.
    pub(super) fn text(&self) -> String {
        let text = Error::of(&self.error).to_string();
        match (self.error.kind(), self.error.offset()) {
            // The library goes on to name the function to call.
            (ErrorKind::WrongForm, _) => {
                format!("{}, and the schema is of another", text.split(';').next().unwrap_or(&text))
            }
            (_, Some(within)) => text.trim_end_matches(&format!(", at byte {within}")).into(),
            (_, None) => text,
        }
    }

    pub(super) fn into_error(self) -> Error {
        match self.offset() {
            Some(at) => bad!("{}, at byte {at}", self.text()),
            None => bad!("{}", self.text()),
        }
    }
}

impl From<flexbin_serde::Error> for Fault {
    fn from(error: flexbin_serde::Error) -> Self {
        Fault { error, base: 0 }
    }
}
