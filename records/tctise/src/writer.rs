//! Writes series as they arrive, split into numbered blocks.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::{fmt, mem};

use crate::data::check_start;
use crate::series::Names;
use crate::{Block, DataBlock, DataHeader, Error, ErrorKind, Header, Options, PackedBlock};
use crate::{Result, Series, Values};

/// Writes blocks to a stream. Any number of channels can be under way at once.
///
/// Samples wait in memory until they fill a block, so **end with [`finish`](Self::finish)**:
/// dropping a writer discards them.
///
/// A call that is refused changes nothing. A call that fails with [`ErrorKind::Io`] has taken its
/// data all the same: do not repeat it, but call [`flush`](Self::flush) to go on from the byte at
/// which the output failed.
///
/// To write waiting samples sooner, call [`flush`](Self::flush). To append to a file, first call
/// [`continue_after`](Self::continue_after).
#[must_use = "a writer holds samples back until `finish` is called"]
pub struct Writer<W> {
    output: W,
    options: Options,
    runs: BTreeMap<Names, Run>,
    counters: Counters,
    /// Complete blocks, in the order of the file, that wait to be packed.
    queue: Vec<Queued>,
    /// Packed bytes that the output has not yet taken.
    unsent: VecDeque<u8>,
}

enum Queued {
    Unpacked(Block),
    Packed(Vec<u8>),
}

/// The ids that the next blocks get.
#[derive(Default)]
struct Counters {
    global: u32,
    channels: BTreeMap<Names, u32>,
}

impl Counters {
    fn follow(&mut self, series: &Series, global_id: u32, channel_id: u32) {
        self.global = global_id.wrapping_add(1);
        self.channels.insert(series.names, channel_id.wrapping_add(1));
    }
}

/// The unbroken run of samples that a channel is in.
struct Run {
    series: Series,
    start: f64,
    block_len: usize,
    /// How many samples since `start` are in blocks already.
    done: u64,
    waiting: Values,
}

impl Run {
    /// Queues a block of the samples that wait, if any do.
    fn end_block(&mut self, counters: &mut Counters, queue: &mut Vec<Queued>) {
        if self.waiting.is_empty() {
            return;
        }
        let block = DataBlock {
            series: self.series.clone(),
            global_id: counters.global,
            channel_id: counters.channels.get(&self.series.names).copied().unwrap_or(0),
            start: self.series.sampling.time_of(self.start, self.done),
            values: mem::replace(&mut self.waiting, Values::empty(self.series.value_type)),
        };
        self.done += block.values.len() as u64;
        counters.follow(&block.series, block.global_id, block.channel_id);
        queue.push(Queued::Unpacked(block.into()));
    }

    fn extend(&mut self, values: &Values, counters: &mut Counters, queue: &mut Vec<Queued>) {
        let mut from = 0;
        while from < values.len() {
            let len = (self.block_len - self.waiting.len()).min(values.len() - from);
            self.waiting.extend_from(values, from..from + len);
            from += len;
            if self.waiting.len() == self.block_len {
                self.end_block(counters, queue);
            }
        }
    }
}

impl<W: Write> Writer<W> {
    /// A writer that splits a series every 100,000 values.
    pub fn new(output: W) -> Self {
        Self::with_options(output, Options::new())
    }

    /// A writer with the block sizes of `options`.
    pub fn with_options(output: W, options: Options) -> Self {
        let (runs, counters, queue, unsent) = Default::default();
        Self { output, options, runs, counters, queue, unsent }
    }

    /// Begins a run of samples, the first at `start` seconds since 1970, and writes each block
    /// that they fill. A run that the same channel was in ends here, so call this again after a
    /// gap or a change of parameters.
    pub fn write_series(
        &mut self,
        series: &Series,
        start: f64,
        values: impl Into<Values>,
    ) -> Result<()> {
        let values = values.into();
        series.check(&values)?;
        let mut run = Run {
            series: series.clone(),
            start: check_start(start)?,
            block_len: self.options.values_per_block(series.sampling),
            done: 0,
            waiting: Values::empty(series.value_type),
        };
        if let Some(earlier) = self.runs.get_mut(&series.names) {
            earlier.end_block(&mut self.counters, &mut self.queue);
        }
        run.extend(&values, &mut self.counters, &mut self.queue);
        self.runs.insert(series.names, run);
        self.write_full_batches()
    }

    /// Adds samples to the run that [`write_series`](Self::write_series) began for `series`.
    pub fn extend_series(&mut self, series: &Series, values: impl Into<Values>) -> Result<()> {
        let Some(run) = self.runs.get_mut(&series.names).filter(|run| run.series == *series) else {
            let message = format_args!(
                "channel {:?} has no run with these parameters: begin one with `write_series`",
                series.channel()
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        };
        let values = values.into();
        series.check(&values)?;
        run.extend(&values, &mut self.counters, &mut self.queue);
        self.write_full_batches()
    }

    /// Writes a text message, ahead of any samples that still wait for their block to fill.
    pub fn write_text(&mut self, text: &str) -> Result<()> {
        self.write_block(&Block::Text(text.to_owned()))
    }

    /// Writes one block as it is: unsplit, and with its own ids, from which the counters go on.
    pub fn write_block(&mut self, block: &Block) -> Result<()> {
        self.queue.push(match block {
            Block::Data(data) => {
                self.counters.follow(&data.series, data.global_id, data.channel_id);
                Queued::Unpacked(block.clone())
            }
            _ => Queued::Packed(block.to_bytes()?),
        });
        self.write_full_batches()
    }

    /// Copies a block byte for byte, without unpacking it. The counters go on from its ids.
    pub fn write_packed(&mut self, block: &PackedBlock) -> Result<()> {
        if let Header::Data(header) = block.header() {
            self.continue_after(header);
        }
        self.queue.push(Queued::Packed(block.as_bytes().to_vec()));
        self.write_full_batches()
    }

    /// Makes the counters go on from a block that was written earlier. To append to a file, pass
    /// each of its DATA headers in order.
    pub fn continue_after(&mut self, header: &DataHeader) {
        self.counters.follow(header.series(), header.global_id(), header.channel_id());
    }

    /// Writes the samples that wait as short blocks, and flushes the output. Their runs can still
    /// be extended.
    pub fn flush(&mut self) -> Result<()> {
        for run in self.runs.values_mut() {
            run.end_block(&mut self.counters, &mut self.queue);
        }
        self.write_batches(1)?;
        self.output.flush().map_err(Error::io)
    }

    /// Flushes, and returns the output.
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        Ok(self.output)
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    fn write_full_batches(&mut self) -> Result<()> {
        self.write_batches(self.options.batch_len())
    }

    /// Packs and writes queued blocks while at least `min_len` of them are left.
    fn write_batches(&mut self, min_len: usize) -> Result<()> {
        let mut result = self.send();
        let mut done = 0;
        while result.is_ok() && self.queue.len() - done >= min_len {
            let end = self.queue.len().min(done + self.options.batch_len());
            let packed = self.options.map(&self.queue[done..end], |queued| match queued {
                Queued::Unpacked(block) => block.to_bytes(),
                Queued::Packed(bytes) => Ok(bytes.clone()),
            });
            done = end;
            for bytes in packed {
                // A block too large for the format must not take its neighbours with it.
                result = result.and(bytes.map(|bytes| self.unsent.extend(bytes)));
            }
            result = result.and_then(|()| self.send());
        }
        self.queue.drain(..done);
        result
    }

    fn send(&mut self) -> Result<()> {
        while !self.unsent.is_empty() {
            match self.output.write(self.unsent.as_slices().0) {
                Ok(0) => return Err(Error::io(io::ErrorKind::WriteZero.into())),
                Ok(sent) => drop(self.unsent.drain(..sent)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
        Ok(())
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("options", &self.options).finish_non_exhaustive()
    }
}
