//! Settings that the files do not record.

use jiff::tz::TimeZone;

/// How the directories of a data root are arranged.
///
/// Each directory has a *category file*, which says what the entries beside it are: `Symbol`,
/// `Timeframe`, `AttributeGroup` or `Year`. The levels may come in any order. A key given to the
/// server can name another category, which then stands for the symbol or the group. A directory
/// without a category file is no part of the catalog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// `symbol/timeframe/group/year.bin` with `category_name` files, as the server has it.
    #[default]
    Server,
    /// `symbol/year/group/timeframe` with `catname.bin` files, as the 2016 design has it.
    ///
    /// The design leaves open whether `catname.bin` names a directory's entries or the directory
    /// itself. Both are read, and the first is written.
    Design,
}

/// Settings for a [`Store`](crate::Store) or a [`YearFile`](crate::YearFile).
///
/// A data root records neither its time zone nor whether its ticks are compressed. Both must
/// be set as they were in the server that wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) time_zone: TimeZone,
    pub(crate) compressed: bool,
    pub(crate) sync: bool,
    pub(crate) max_size: usize,
    pub(crate) layout: Layout,
    pub(crate) header_version: u8,
    pub(crate) follow_links: bool,
    pub(crate) ignore_log: bool,
}

impl Options {
    /// The defaults, which are also the server's.
    pub fn new() -> Self {
        Self {
            time_zone: TimeZone::UTC,
            compressed: true,
            sync: true,
            max_size: 256 << 20,
            layout: Layout::Server,
            header_version: 2,
            follow_links: false,
            ignore_log: false,
        }
    }

    /// The zone in which years and days begin. The default is UTC, which version 1 files
    /// always use.
    pub fn time_zone(self, time_zone: TimeZone) -> Self {
        Self { time_zone, ..self }
    }

    /// Whether variable records are compressed with snappy. The default is `true`. Fixed
    /// records and version 1 files never are.
    pub fn compressed(self, compressed: bool) -> Self {
        Self { compressed, ..self }
    }

    /// Whether a write waits until its rows are on the disk. The default is `true`. Without
    /// it a power cut can take the latest rows or leave a new year file damaged, but it spares
    /// the rows that had reached the disk.
    ///
    /// Each block of ticks is still flushed before its slot points to it. If only the process dies,
    /// this setting makes no difference.
    pub fn sync(self, sync: bool) -> Self {
        Self { sync, ..self }
    }

    /// The most bytes that the rows of one variable interval may take once decompressed.
    /// The default is 256 MiB.
    pub fn max_size(self, max_size: usize) -> Self {
        Self { max_size, ..self }
    }

    /// The layout of a new data root. One that exists keeps its own.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The [header version](crate::Header::version) of new buckets. The default is 2, the only
    /// one that today's server reads correctly. A bucket that exists keeps its own.
    pub fn header_version(self, header_version: u8) -> Self {
        Self { header_version, ..self }
    }

    /// Whether symbolic links in the data root may lead outside it. The default is `false`.
    ///
    /// Links are checked just before use, which does not stop someone who can change the root at
    /// that very moment.
    pub fn follow_links(self, follow_links: bool) -> Self {
        Self { follow_links, ..self }
    }

    /// Whether to change a year file for which the server's log has
    /// [pending writes](crate::PendingWrites). The default is `false`, since the server would
    /// replay them over the change.
    pub fn ignore_log(self, ignore_log: bool) -> Self {
        Self { ignore_log, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
