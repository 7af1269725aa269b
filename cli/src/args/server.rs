//! The settings that a MarketStore server has in its `mkts.yml`, and its files do not record.

use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use jiff::tz::TimeZone;
use yaml_rust2::parser::{Event, Parser};

use super::Common;
use crate::error::{Result, bad};

const MAX_SIZE: u64 = 16 << 20;
const ZONE: &str = "timezone";
const UNCOMPRESSED: &str = "disable_variable_compression";

impl Common {
    /// Takes from the file of `--config` what no flag gives.
    pub(crate) fn read_config(&mut self) -> Result<()> {
        let Some(path) = self.config.clone() else { return Ok(()) };
        self.apply(&path).map_err(|error| error.within(path.display()))
    }

    fn apply(&mut self, path: &Path) -> Result<()> {
        let mut bytes = Vec::new();
        if std::fs::File::open(path)?.take(MAX_SIZE).read_to_end(&mut bytes)? as u64 == MAX_SIZE {
            return Err(bad!("the file is too large to be a mkts.yml"));
        }
        let settings = top_level(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}'))?;
        if !["root_directory", ZONE, UNCOMPRESSED].iter().any(|key| settings.contains_key(*key)) {
            return Err(bad!("this is no mkts.yml: it has neither root_directory nor {ZONE}"));
        }
        let get = |key: &str| match settings.get(key) {
            None => Ok(""),
            Some(value) => value.as_deref().ok_or_else(|| bad!("{key} is not a plain value")),
        };
        if self.timezone.is_none() {
            self.timezone = Some(match get(ZONE)? {
                "" => TimeZone::UTC,
                // This includes `Local`, which is the zone of a host that may not be this one.
                name => TimeZone::get(name)
                    .map_err(|_| bad!("the {ZONE} {name:?} is not known here; pass --timezone"))?,
            });
        }
        self.uncompressed |= match get(UNCOMPRESSED)?.to_ascii_lowercase().as_str() {
            "true" => true,
            "false" | "" => false,
            other => return Err(bad!("{UNCOMPRESSED} is {other:?}, and not true or false")),
        };
        Ok(())
    }
}

/// The keys of the outermost mapping, each with its value if that is a scalar. Plugins have
/// settings of the same names further in. Events are used, as a loader would expand aliases.
fn top_level(yaml: &str) -> Result<HashMap<String, Option<String>>> {
    let (mut parser, mut settings) = (Parser::new_from_str(yaml), HashMap::new());
    let (mut depth, mut key) = (0_usize, None);
    loop {
        let (event, _) = parser.next_token()?;
        let node = match event {
            Event::StreamEnd | Event::DocumentEnd => return Ok(settings),
            Event::SequenceStart(..) if depth == 0 => return Ok(settings),
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                depth += 1;
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                depth -= 1;
                None
            }
            Event::Scalar(text, ..) if text == "~" || text == "null" => Some(String::new()),
            Event::Scalar(text, ..) => Some(text),
            Event::Alias(_) => None,
            _ => continue,
        };
        match key.take_if(|_| depth == 1) {
            Some(key) => drop(settings.insert(key, node)),
            None if depth == 1 => key = Some(node.unwrap_or_default()),
            None => {}
        }
    }
}
