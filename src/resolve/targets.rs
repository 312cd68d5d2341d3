//! From a target to what it means.

use std::str::FromStr;

use super::{Resolver, Subject};
use crate::graph::Definition;
use crate::source::{FileId, Position};
use crate::{Error, Result, Target, Warning};

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Target> {
        let is_number = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let number = |part: &str| {
            let from_one = part.parse().ok().filter(|&number: &u32| number > 0);
            from_one.ok_or_else(|| Error::Invalid(format!("{text}: lines and columns run from 1 to {}", u32::MAX)))
        };
        // Output lines end their position with a colon, which is easily copied along.
        match text.trim_end_matches(':').rsplitn(3, ':').collect::<Vec<_>>()[..] {
            [col, line, file] if is_number(&col) && is_number(&line) && !file.is_empty() => {
                Ok(Target::at(file, number(line)?, number(col)?))
            }
            [last, _, ..] if is_number(&last) => Err(Error::Invalid(format!("{text}: a position is FILE:LINE:COL"))),
            _ if text.trim().is_empty() => {
                Err(Error::Invalid("the target is empty; give FILE:LINE:COL or a name".into()))
            }
            _ => Ok(Target::Symbol(text.trim().into())),
        }
    }
}

impl Resolver {
    /// What `target` means. A written name may mean several unrelated things.
    pub(crate) fn subjects(&mut self, target: &Target) -> Result<Subject> {
        match target {
            Target::Position { file, line, col } => {
                let file = self.workspace.find(file)?;
                let offset = self.offset(file, Position { line: *line, col: *col })?;
                let subject = self.subject_at(file, offset).ok_or_else(|| Error::NoName(target.to_string()))?;
                if let Some(token) = subject.token.as_ref().filter(|_| subject.definitions.is_empty()) {
                    let message = format!("`{}` resolves to no definition", token.name());
                    self.workspace.warn(Warning::note(self.workspace.path(file), message).on_line(Some(*line)));
                }
                Ok(subject)
            }
            Target::Symbol(name) => self.subject_named(name).map(|(subject, _)| subject),
        }
    }

    /// What `target` means, which must be one thing.
    pub(crate) fn subject(&mut self, target: &Target) -> Result<Subject> {
        self.subjects(target).and_then(|subject| self.only_one(target, subject))
    }

    /// The same with its namesakes in the same files, since of a function and a callback only one has implementations.
    pub(crate) fn implementable(&mut self, target: &Target) -> Result<Vec<Definition>> {
        let Target::Symbol(name) = target else { return Ok(self.subject(target)?.definitions) };
        let (subject, mut namesakes) = self.subject_named(name)?;
        let meant = self.only_one(target, subject)?.definitions;
        namesakes.retain(|other| meant.iter().any(|one| one.file() == other.file()));
        Ok([meant, namesakes].concat())
    }

    /// What a user most likely means by `name`, and the other definitions that it fits.
    fn subject_named(&mut self, name: &str) -> Result<(Subject, Vec<Definition>)> {
        let found = self.definitions_named(name);
        let rank = |definition: &Definition| {
            let file = definition.file();
            (self.workspace.is_neighbour(file), self.workspace.language_of(file).rank(definition))
        };
        let best = found.iter().map(rank).min();
        let (bound, others): (Vec<_>, _) = found.iter().cloned().partition(|definition| Some(rank(definition)) == best);
        if bound.is_empty() {
            return Err(Error::UnknownSymbol { name: name.into(), near: self.names_near(name) });
        }
        Ok((Subject { definitions: self.through_aliases(&bound), bound, ..Subject::default() }, others))
    }

    fn only_one(&mut self, target: &Target, subject: Subject) -> Result<Subject> {
        match target {
            Target::Symbol(name) if !self.are_one_symbol(name, &subject.definitions) => {
                Err(Error::Ambiguous { name: name.clone(), candidates: self.occurrences(&subject.definitions) })
            }
            _ => Ok(subject),
        }
    }

    fn are_one_symbol(&mut self, name: &str, definitions: &[Definition]) -> bool {
        let [first, _, ..] = definitions else { return true };
        let is_family =
            self.workspace.language_of(first.file()).symbol_pattern(name).is_some_and(|pattern| pattern.is_family);
        let merged = self.subject_at(first.file(), first.span().start).unwrap_or_default().definitions;
        definitions.iter().all(|other| {
            is_family && other.file() == first.file() && other.kind() == first.kind()
                || merged.iter().any(|definition| definition.identity() == other.identity())
        })
    }

    fn offset(&mut self, file: FileId, position: Position) -> Result<u32> {
        let path = self.workspace.path(file).clone();
        let Some(source) = self.workspace.source(file) else {
            let cause = self.finish_query().into_iter().find(|warning| *warning.file == *path);
            return Err(Error::Invalid(format!(
                "{path} {}",
                cause.map_or("cannot be read".into(), |warning| warning.message)
            )));
        };
        if source.text().is_empty() && self.workspace.size(file) > 3 && self.workspace.overlay(file).is_none() {
            return Err(Error::Invalid(format!("{path} is a binary file, or holds no code")));
        }
        source.offset(position).ok_or_else(|| {
            let Position { line, col } = position;
            Error::Invalid(match line <= source.line_count() {
                true => format!(
                    "{path}:{line}:{col} is past the end of the line, which has {} columns",
                    source.line(line).chars().count()
                ),
                false => {
                    format!("{path}:{line}:{col} is past the end of the file, which has {} lines", source.line_count())
                }
            })
        })
    }
}
