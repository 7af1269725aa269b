//! Where the writer's blocks go.

use std::io::{self, Write};

use tctise::{Options, Reader};

use crate::output::Output;

/// Passes the writer's bytes on, or with `--hex` each whole block as a line.
pub(super) struct Sink {
    output: Output,
    /// With `--hex`, the start of a block that is not whole yet.
    hex: Option<Vec<u8>>,
}

impl Sink {
    pub(super) fn new(output: Output, is_hex: bool) -> Self {
        Sink { output, hex: is_hex.then(Vec::new) }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(waiting) = &mut self.hex else { return self.output.write(bytes) };
        waiting.extend(bytes);
        let mut done = 0;
        let unlimited = Options::new().max_size(usize::MAX);
        for block in
            Reader::with_options(&waiting[..], unlimited).packed().map_while(|block| block.ok())
        {
            self.output.message(block.as_bytes(), true)?;
            done += block.as_bytes().len();
        }
        waiting.drain(..done);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
