//! What a comparison of two schemas finds.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};

/// What may happen to stored values, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every value reads as itself, apart from unknown fields and variants that the reader passes over.
    Safe,
    /// A value reads as itself or gives an error.
    MayFail,
    /// A part that cannot be seen into has changed.
    Unknown,
    /// A value may read as another, with no error.
    MayMisread,
}

/// The outcome of [`Schema::reads`](super::Schema::reads). `Display` lists its findings.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(super) findings: Vec<Finding>,
}

/// One thing that a change does to stored values. One whose verdict is `Safe` is advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(super) verdict: Verdict,
    pub(super) path: String,
    pub(super) effect: String,
    pub(super) remedy: &'static str,
}

impl Report {
    /// The worst verdict of the findings.
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(Finding::verdict).max().unwrap_or(Verdict::Safe)
    }

    /// The findings, worst first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Finding {
    /// How bad it is.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The way to the part concerned, such as `Order.lines[].price`.
    pub fn path(&self) -> &str {
        &self.path
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Safe => "safe",
            Verdict::MayFail => "may fail",
            Verdict::Unknown => "unknown",
            Verdict::MayMisread => "may misread",
        })
    }
}

/// The path, what would happen to which values, and how to mend it.
impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}; {}", self.path, self.effect, self.remedy)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.verdict().fmt(f)?;
        self.findings.iter().try_for_each(|finding| match finding.verdict {
            Verdict::Safe => write!(f, "\n  note: {finding}"),
            verdict => write!(f, "\n  {verdict}: {finding}"),
        })
    }
}
