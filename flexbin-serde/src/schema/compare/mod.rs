//! Works out what one schema's type makes of the data of another's.

mod fixed;
mod members;
mod values;

use alloc::collections::{BTreeSet, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::model::{Def, Keys, Kind, Type};
use super::print::Labels;
use super::{Finding, Report, Schema, Verdict};

/// A path is cut to its last so many characters, since types may go on for ever.
const LONGEST_PATH: usize = 200;

pub(super) struct Outcome {
    pub(super) report: Report,
    /// The definitions that were compared: the writer's, and the reader's.
    pairs: Vec<(usize, usize)>,
}

/// Where two types meet.
#[derive(Clone)]
struct Site {
    path: String,
    /// Whether the value is the whole message, which has no type code.
    is_top: bool,
    by_name: bool,
}

impl Site {
    fn inside(&self, step: &str) -> Site {
        let path = format!("{}{step}", self.path);
        let start = path.char_indices().rev().nth(LONGEST_PATH).map_or(0, |(at, _)| at);
        Site { path: path[start..].into(), is_top: false, by_name: self.by_name }
    }

    fn member(&self, name: &str) -> Site {
        self.inside(&format!(".{name}"))
    }
}

struct Comparison<'a> {
    old: &'a Schema,
    new: &'a Schema,
    labels: [Labels; 2],
    /// Pairs wait here and not on the stack, which a long chain of types would overflow.
    waiting: VecDeque<(&'a Type, &'a Type, Site)>,
    done: BTreeSet<(&'a Type, &'a Type)>,
    outcome: Outcome,
}

pub(super) fn compare(old: &Schema, new: &Schema) -> Outcome {
    let labels = [old, new].map(|schema| Labels::of(schema, 0..schema.defs.len()));
    let path =
        if new.def(&new.root).is_some() { labels[1].text(&new.root) } else { "message".into() };
    let top = Site { path, is_top: !new.described, by_name: new.described };
    let outcome = Outcome { report: Report::default(), pairs: Vec::new() };
    let mut comparison =
        Comparison { old, new, labels, waiting: VecDeque::new(), done: BTreeSet::new(), outcome };
    match old.described == new.described {
        true => comparison.types(&old.root, &new.root, top),
        false => comparison.find(
            &top,
            Verdict::MayFail,
            "every message is in the other form",
            "read it with the `from_` function of its form",
        ),
    }
    while let Some((old, new, site)) = comparison.waiting.pop_front() {
        comparison.values(old, new, &site);
    }
    comparison.outcome.report.findings.sort_by_key(|finding| core::cmp::Reverse(finding.verdict));
    comparison.outcome
}

impl<'a> Comparison<'a> {
    fn find(
        &mut self,
        site: &Site,
        verdict: Verdict,
        effect: impl Into<String>,
        remedy: &'static str,
    ) {
        let finding = Finding { verdict, path: site.path.clone(), effect: effect.into(), remedy };
        if self.outcome.report.findings.last() != Some(&finding) {
            self.outcome.report.findings.push(finding);
        }
    }

    /// Compares two types later, and two definitions only once.
    fn types(&mut self, old: &'a Type, new: &'a Type, site: Site) {
        let is_defined = matches!(old, Type::Def(_)) || matches!(new, Type::Def(_));
        if !is_defined || self.done.insert((old, new)) {
            let (checked, checks) = (self.old.checks(old), self.new.checks(new));
            if !checks.iter().all(|check| checked.contains(check)) {
                self.retyped(
                    (old, new),
                    &site,
                    Verdict::MayFail,
                    "a value that it refuses is an error",
                );
            }
            for pair in [(old, new), (self.old.bare(old), self.new.bare(new))] {
                if let (&Type::Def(old), &Type::Def(new)) = pair
                    && self.old.defs[old].def.kind == self.new.defs[new].def.kind
                {
                    self.outcome.pairs.push((old, new));
                }
            }
            self.waiting.push_back((self.old.bare(old), self.new.bare(new), site));
        }
    }

    /// Says that `old` values meet a reader of `new`, with the `effect`.
    fn retyped(&mut self, (old, new): (&Type, &Type), site: &Site, verdict: Verdict, effect: &str) {
        let effect = format!(
            "{} is read as {}, so {effect}",
            self.labels[0].text(old),
            self.labels[1].text(new)
        );
        self.find(site, verdict, effect, "keep the type, or give the new one a new id");
    }

    /// Checks that a value which the reader does not know can be passed over.
    fn skips(&mut self, old: &Type, site: &Site) {
        let inside =
            self.old.reachable(old, |def| def.class.is_none() && def.keys != Keys::Classes);
        if inside.into_iter().any(|index| self.old.defs[index].def.fixed().next().is_some()) {
            let effect = "this has fixed fields and no class, so it cannot be skipped, and what follows it is misread";
            self.find(
                site,
                Verdict::MayMisread,
                effect,
                "keep it, or store such structs with a `class` from the start",
            );
        }
    }

    /// Whether two types have the same structure, at every depth.
    fn are_alike(&self, old: &Type, new: &Type) -> bool {
        let text = |schema: &Schema, root: &Type| {
            let mut part =
                Schema { root: root.clone(), described: false, defs: schema.defs.clone() };
            for named in &mut part.defs {
                named.name = "T".into();
                named.def.retired.clear();
            }
            alloc::string::ToString::to_string(&part)
        };
        text(self.old, old) == text(self.new, new)
    }
}

impl Outcome {
    /// Gives `new` what it has to remember of `old`: the ids that were once used, and the fields
    /// that were once stored without names.
    pub(super) fn remember(&self, old: &Schema, new: &mut Schema) {
        for &(old_index, new_index) in &self.pairs {
            let (before, def): (&Def, &mut Def) =
                (&old.defs[old_index].def, &mut new.defs[new_index].def);
            let used = before
                .members
                .iter()
                .filter_map(|member| member.key)
                .chain(before.retired.iter().copied());
            let gone: Vec<u16> = used
                .filter(|&key| def.members.iter().all(|member| member.key != Some(key)))
                .collect();
            if def.kind != Kind::Newtype {
                def.retired.extend(gone);
            }
            for member in &mut def.members {
                let earlier =
                    member.key.and_then(|key| before.member(key)).map(|earlier| earlier.ty());
                if let (Some(Type::Described(_, Some(_), stored)), Some(earlier)) =
                    (&mut member.ty, earlier)
                {
                    *stored |= !matches!(earlier, Type::Described(.., false));
                }
            }
        }
    }
}
