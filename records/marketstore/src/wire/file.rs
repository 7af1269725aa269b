//! An open year file, with all that follows from its header.

use std::path::Path;

use jiff::Timestamp;

use super::calendar::Calendar;
use super::disk::Disk;
use super::extent::measure;
use super::header::{Header, TIMEFRAME_AT, YEAR_AT};
use super::record::Shape;
use crate::error::{Error, ErrorKind, Result, error};
use crate::{Options, Timeframe};

/// What a file's place in the catalog says of it.
pub(crate) type Claim = (i16, Timeframe);

#[derive(Debug)]
pub(crate) struct OpenFile {
    pub(crate) disk: Disk,
    pub(crate) header: Header,
    pub(crate) calendar: Calendar,
    pub(crate) shape: Shape,
    pub(crate) compressed: bool,
    pub(crate) max_size: usize,
    /// Whether this handle holds the write lock, or is of a file that nobody else can see.
    pub(crate) is_exclusive: bool,
}

impl OpenFile {
    pub(crate) fn open(path: &Path, claim: Option<Claim>, options: &Options) -> Result<Self> {
        let disk = Disk::open(path)?;
        let header = disk.between_writes(|| read_header(&disk))?;
        if let Some(claim) = claim {
            check_claim(&header, claim).map_err(|error| error.in_file(path))?;
        }
        Self::new(disk, header, options, false)?.measured()
    }

    pub(crate) fn open_exclusive(path: &Path, claim: Claim, options: &Options) -> Result<Self> {
        let disk = Disk::open_exclusive(path)?;
        let header = read_header(&disk)?;
        check_claim(&header, claim).map_err(|error| error.in_file(path))?;
        Self::new(disk, header, options, true)?.measured()
    }

    fn measured(mut self) -> Result<Self> {
        measure(&mut self).map(|()| self)
    }

    pub(crate) fn new(
        disk: Disk,
        header: Header,
        options: &Options,
        is_exclusive: bool,
    ) -> Result<Self> {
        Ok(Self {
            calendar: Calendar::new(&header, &options.time_zone)
                .map_err(|error| error.in_file(&disk.path))?,
            shape: Shape::new(&header),
            compressed: options.compressed && !header.is_legacy(),
            max_size: options.max_size,
            disk,
            header,
            is_exclusive,
        })
    }

    /// Refuses a file that ends before its last slot.
    pub(crate) fn check_len(&self) -> Result<()> {
        let (len, needed) = (self.disk.len()?, self.calendar.slots_end());
        if len >= needed {
            return Ok(());
        }
        Err(self.fault(error!(UnexpectedEnd, "the file is cut short of its {needed} bytes"), len))
    }

    pub(crate) fn read_slots(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        if self.is_exclusive {
            self.disk.read_at(offset, bytes)
        } else {
            self.disk.between_writes(|| self.disk.read_at(offset, bytes))
        }
    }

    /// Points `error` at a byte of this file.
    #[cold]
    pub(crate) fn fault(&self, error: Error, offset: u64) -> Error {
        error.in_file(&self.disk.path).at(offset)
    }

    /// [`fault`](Self::fault), for an error that removing interval `index` would cure.
    #[cold]
    pub(crate) fn fault_in(&self, index: i64, error: Error, offset: u64) -> Error {
        let is_damage = matches!(error.kind(), ErrorKind::Malformed | ErrorKind::UnexpectedEnd);
        let seconds = self.calendar.interval(index);
        let [start, end] = [seconds.start, seconds.end].map(|at| Timestamp::from_second(at).ok());
        let interval = start.zip(end).filter(|(start, end)| is_damage && start < end);
        self.fault(error, offset).in_interval(interval.map(|(start, end)| start..end))
    }
}

fn read_header(disk: &Disk) -> Result<Header> {
    let mut bytes = vec![0; disk.len()?.min(Header::LEN as u64) as usize];
    disk.read_at(0, &mut bytes)?;
    Header::from_bytes(&bytes).map_err(|error| error.in_file(&disk.path))
}

fn check_claim(header: &Header, (year, timeframe): Claim) -> Result<()> {
    if header.year() != year {
        let error = error!(Malformed, "the header is of year {}, not {year}", header.year());
        return Err(error.at(YEAR_AT as u64));
    }
    if header.timeframe() != timeframe.duration() {
        let found = header.timeframe();
        let error = error!(Malformed, "the header's timeframe is {found:?}, not {timeframe}");
        return Err(error.at(TIMEFRAME_AT as u64));
    }
    Ok(())
}
