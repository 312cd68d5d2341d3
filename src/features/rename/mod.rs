//! Renaming: see [`Engine::rename`].

mod check;
mod family;

use std::collections::BTreeMap;
use std::path::Path;

use crate::edit::{Change, FileChange};
use crate::graph::{Definition, Token};
use crate::platform::is_miscased;
use crate::resolve::{Finding, Resolver};
use crate::source::{FileId, Span};
use crate::traits::{Doubt, Language, Remark, Renaming};
use crate::{Answer, Class, Engine, Error, Occurrence, Result, Target, Warning};

/// A refusal lists this many of the places that it rests on.
const MAX_LISTED: usize = 5;

const FORCE: &str = "`--force` goes ahead and lists what it leaves";

impl Engine {
    /// The name that [`Engine::rename`] would replace at `target`, or the refusal if no new name would do.
    /// It does not search, so the rename itself may still be refused.
    pub fn prepare_rename(&mut self, target: &Target) -> Result<Answer<Occurrence>> {
        self.request(|resolver, _| {
            let (token, definitions) = resolver.renamed_by(target)?;
            let is_definition = definitions.iter().any(|definition| definition.identity() == token.identity());
            let class = if is_definition { Class::Definition } else { Class::Direct };
            let finding = Finding { token, class, ..(&definitions[0]).into() };
            resolver.occurrences([finding]).pop().ok_or_else(|| Error::NoName(target.to_string()))
        })
    }

    /// The edits that give `target` the name `new_name`. Nothing is changed until [`Engine::write`].
    ///
    /// The rename stops at an alias, and takes in overrides and implementations. It is tried on
    /// overlays first, and ends in [`Error::Refused`] unless every reference binds as before.
    /// An undecided place refuses it too where a compiler would reject a miss. The others are left
    /// as they are, and listed among the warnings.
    pub fn rename(&mut self, target: &Target, new_name: &str) -> Result<Answer<Change>> {
        let answer = self.request(|resolver, _| resolver.rename(target, new_name, OnDoubt::Refuse))?;
        match answer.warnings.iter().find(|warning| warning.incomplete) {
            Some(gap) => {
                let gap = Warning { incomplete: false, ..gap.clone() };
                Err(Error::Refused(format!("{gap}; a use could be missed there, so nothing is renamed. {FORCE}")))
            }
            None => Ok(answer),
        }
    }

    /// As [`Engine::rename`], but doubt does not refuse it: whatever it leaves alone is among the warnings.
    /// What is known to be wrong, such as a collision, is refused all the same.
    pub fn force_rename(&mut self, target: &Target, new_name: &str) -> Result<Answer<Change>> {
        self.request(|resolver, _| resolver.rename(target, new_name, OnDoubt::GoAhead))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum OnDoubt {
    Refuse,
    GoAhead,
}

impl Resolver {
    fn rename(&mut self, target: &Target, text: &str, on_doubt: OnDoubt) -> Result<Change> {
        let (token, seeds) = self.renamed_by(target)?;
        let language = self.workspace.language_of(seeds[0].file()).clone();
        let new = language.new_name(&seeds[0], text).map_err(|reason| {
            self.refuse(Remark::at(&token, format!("`{text}` cannot name this {}: {reason}", seeds[0].kind())))
        })?;
        if new == seeds[0].name() {
            return Err(self.refuse(Remark::at(&token, format!("it is named `{new}` already"))));
        }
        let renaming = self.plan(seeds, new).map_err(|remark| self.refuse(remark))?;
        if self.workspace.has_gaps() && on_doubt == OnDoubt::Refuse {
            // The caller refuses, naming the gap.
            return Ok(Change::default());
        }
        if let Some(remark) = language.obstacle(self, &renaming) {
            return Err(self.refuse(remark));
        }
        let mut edits: BTreeMap<FileId, Vec<(Span, String)>> = BTreeMap::new();
        for (file, span, text) in language.edits(self, &renaming) {
            edits.entry(file).or_default().push((span, text));
        }
        let changes = self.file_changes(&renaming, edits)?;
        let doubts = self.doubts(&*language, &renaming, &changes);
        let checked: Vec<&Remark> = doubts.iter().filter(|doubt| doubt.is_checked).map(|doubt| &doubt.remark).collect();
        if !checked.is_empty() && on_doubt == OnDoubt::Refuse {
            return Err(self.refuse_in_doubt(&checked));
        }
        self.check(&renaming, &changes)?;
        for Doubt { remark, .. } in doubts {
            let line = self.workspace.source(remark.file).map(|source| source.position(remark.offset).line);
            let message = format!("{}, and is not renamed", remark.message);
            self.workspace.warn(Warning::note(self.workspace.path(remark.file), message).on_line(line));
        }
        for found in self.foreign_uses(&renaming.definitions) {
            // A default export is found by its file's name, which stays.
            if found.source.slice(found.span) == renaming.old {
                let message = format!("`{}` may mean it in this file, which xstitch does not edit", renaming.old);
                self.workspace.warn(Warning::note(&found.path, message).on_line(Some(found.line())));
            }
        }
        Ok(Change::new(changes.into_values().collect()))
    }

    /// The places that may need the new name and do not get it.
    fn doubts(
        &mut self,
        language: &dyn Language,
        renaming: &Renaming,
        changes: &BTreeMap<FileId, FileChange>,
    ) -> Vec<Doubt> {
        let undecided = renaming.fuzzy.iter().map(|token| Doubt {
            remark: Remark::at(token, format!("`{}` may mean it here", token.name())),
            is_checked: language.is_checked(self, token),
        });
        let mut doubts: Vec<Doubt> = undecided.collect();
        doubts.extend(language.doubts(self, renaming));
        // Of several at one place, one that refuses the rename counts.
        doubts.sort_by_key(|doubt| !doubt.is_checked);
        let mut seen = rustc_hash::FxHashSet::default();
        let defined: rustc_hash::FxHashSet<_> =
            renaming.identities.iter().map(|(file, it)| (*file, it.start)).collect();
        doubts.retain(|Doubt { remark, .. }| {
            let edits = changes.get(&remark.file).map_or(&[][..], |change| &change.edits);
            let next = edits.get(edits.partition_point(|edit| edit.span.end <= remark.offset));
            let (place, is_edited) =
                ((remark.file, remark.offset), next.is_some_and(|it| it.span.contains(remark.offset)));
            (!is_edited || defined.contains(&place)) && seen.insert(place)
        });
        doubts
    }

    fn refuse_in_doubt(&mut self, remarks: &[&Remark]) -> Error {
        let mut show =
            |remark: &&Remark| format!("{}: {}", self.position_of(remark.file, remark.offset), remark.message);
        let mut lines: Vec<String> = remarks.iter().take(MAX_LISTED).map(&mut show).collect();
        lines.extend((remarks.len() > MAX_LISTED).then(|| format!("and {} more places", remarks.len() - MAX_LISTED)));
        let verdict = "the search is incomplete, and a miss would break the code, so nothing is renamed";
        Error::Refused(format!("{}\n{verdict}. {FORCE}", lines.join("\n")))
    }

    /// The token at `target`, and the definitions that give it its name, of which there is at least one.
    fn renamed_by(&mut self, target: &Target) -> Result<(Token, Vec<Definition>)> {
        let subject = self.subject(target)?;
        let token = subject.token.or_else(|| subject.bound.first().map(|definition| Token::clone(definition)));
        let token = token.ok_or_else(|| Error::NoName(target.to_string()))?;
        let seeds = self.origins(&subject.bound, &subject.definitions, token.name(), &mut Default::default());
        let checked = match target {
            _ if seeds.is_empty() || !self.is_spelled(&token) => {
                Err(Remark::at(&token, format!("`{}` leads to no definition of that name to rename", token.name())))
            }
            Target::Position { .. } | Target::Line { .. } => self.check_one_symbol(&token, &seeds),
            Target::Symbol(_) => Ok(()),
        };
        let checked = checked.and_then(|()| seeds.iter().try_for_each(|seed| self.check_editable(seed)));
        checked.map(|()| (token, seeds)).map_err(|remark| self.refuse(remark))
    }

    fn file_changes(
        &mut self,
        renaming: &Renaming,
        mut edits: BTreeMap<FileId, Vec<(Span, String)>>,
    ) -> Result<BTreeMap<FileId, FileChange>> {
        let mut moves = BTreeMap::new();
        for definition in &renaming.definitions {
            let language = self.workspace.language_of(definition.file()).clone();
            for (file, path) in language.moved_files(self, definition, &renaming.new) {
                let on_disk = self.workspace.root().join(&path);
                let is_recased = |it: &Path| is_miscased(it) && self.workspace.known(&on_disk) == Some(file);
                if on_disk.ancestors().skip(1).take_while(|it| *it != self.workspace.root()).any(is_recased) {
                    let message =
                        "this system cannot change only the case of a folder's name; go by way of another name";
                    return Err(self.refuse(Remark::at(definition, message)));
                }
                if !is_recased(&on_disk)
                    && (on_disk.symlink_metadata().is_ok() || self.workspace.find(&on_disk).is_ok())
                {
                    return Err(self.refuse(Remark::at(definition, format!("the file {path} exists already"))));
                }
                edits.entry(file).or_default();
                moves.insert(file, path);
            }
        }
        let change = |(file, edits)| {
            let path = self.workspace.path(file).clone();
            let source = self.workspace.source(file).ok_or_else(|| Error::Refused(format!("{path} cannot be read")))?;
            Ok((file, FileChange { new_file: moves.remove(&file), ..FileChange::new(&path, source, edits)? }))
        };
        edits.into_iter().map(change).collect()
    }

    fn refuse(&mut self, remark: Remark) -> Error {
        Error::Refused(format!(
            "{}: {}; nothing is renamed",
            self.position_of(remark.file, remark.offset),
            remark.message
        ))
    }
}
