//! From a target to what it means.

use std::str::FromStr;

use super::{Resolver, Subject};
use crate::graph::{Definition, Reach, Token};
use crate::source::{FileId, Position, word_offsets};
use crate::traits::SymbolPattern;
use crate::{Class, Error, Occurrence, Result, Target, Warning};

/// A longer line is generated, and needs a column.
const MAX_NAMES_ON_LINE: usize = 500;

fn starts_word(text: &str, at: usize) -> bool {
    let is_in_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
    text[at..].starts_with(is_in_word) && !text[..at].ends_with(is_in_word)
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Target> {
        let is_number = |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        let number = |part: &str| {
            let from_one = part.parse().ok().filter(|&number: &u32| number > 0);
            from_one.ok_or_else(|| Error::Invalid(format!("{text}: lines and columns run from 1 to {}", u32::MAX)))
        };
        let parts: Vec<&str> = text.trim_end_matches(':').split(':').collect();
        // A line of output goes on after its position. Only a last pair of numbers allows numbers in a file's name.
        let first = (1..parts.len()).find(|&at| is_number(&parts[at]));
        let has_column = first.is_some_and(|at| parts.get(at + 1).is_some_and(is_number));
        let last_pair = parts.len().checked_sub(2).filter(|&at| at > 0 && parts[at..].iter().all(is_number));
        let (file, rest) = parts.split_at(last_pair.filter(|_| !has_column).or(first).unwrap_or(0));
        let (file, is_name) =
            (file.join(":"), |it: &str| !it.contains(|c: char| c.is_whitespace() || "(){};,=".contains(c)));
        match *rest {
            [line, col, ..] if !file.is_empty() && is_number(&col) => Ok(Target::at(file, number(line)?, number(col)?)),
            [line, ref more @ ..] if !file.is_empty() => {
                let name = Some(more.join(":")).filter(|name| more.len() == 1 && is_name(name));
                Ok(Target::Line { file: file.into(), line: number(line)?, name })
            }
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
            Target::Line { file, line, name } => {
                let id = self.workspace.find(file)?;
                let col = self.column_on_line(target, id, *line, name.as_deref())?;
                self.subjects(&Target::at(file, *line, col))
            }
            Target::Symbol(name) => self.subject_named(name).map(|(subject, _)| subject),
        }
    }

    /// The column of the token that `target`, which is a line of `file`, means.
    fn column_on_line(&mut self, target: &Target, file: FileId, line: u32, name: Option<&str>) -> Result<u32> {
        let (start, no_name) = (self.offset(file, Position { line, col: 1 })?, || Error::NoName(target.to_string()));
        let source = self.workspace.source(file).ok_or_else(no_name)?;
        let (text, name) =
            (source.line(line), name.map(|it| it.trim_start_matches(['?', '#', '.']).trim_matches('\'')));
        let starts: Vec<usize> = match name {
            Some(name) => word_offsets(text, name).collect(),
            None => text.char_indices().map(|(at, _)| at).filter(|&at| starts_word(text, at)).collect(),
        };
        let mut found: Vec<(Token, Vec<Definition>)> = Vec::new();
        for at in starts.into_iter().take(MAX_NAMES_ON_LINE) {
            let subject = self.subject_at(file, start + at as u32).unwrap_or_default();
            let Some(token) = subject.token.filter(|it| !it.span().is_empty()) else { continue };
            let is_known = |(other, meant): &(Token, Vec<Definition>)| {
                other.name() == token.name()
                    && meant.iter().map(|it| it.identity()).eq(subject.definitions.iter().map(|it| it.identity()))
            };
            if !found.iter().any(is_known) {
                found.push((token, subject.definitions));
            }
        }
        // A function's parameters are defined on its line too, and are not what the line is about.
        let defines = |(token, meant): &(Token, Vec<Definition>), least: fn(Reach) -> bool| {
            meant.iter().any(|it| it.identity() == token.identity() && least(it.reach()))
        };
        let tests: [fn(Reach) -> bool; 2] = [|reach| reach != Reach::Local, |_| true];
        if let Some(least) = tests.into_iter().find(|&least| found.iter().any(|it| defines(it, least))) {
            found.retain(|it| defines(it, least));
        }
        if let [(only, _)] = &found[..] {
            return Ok(source.position(only.span().start).col);
        }
        let show = |(token, meant): (Token, Vec<Definition>)| {
            let (symbol, kind) = meant
                .first()
                .map_or((token.name().into(), "unresolved".into()), |it| (self.label(it), it.kind().into()));
            Occurrence {
                symbol,
                kind,
                ..Occurrence::new(self.workspace.path(file), &source, token.span(), Class::Direct)
            }
        };
        let candidates: Vec<Occurrence> = found.into_iter().map(show).collect();
        Err(if candidates.is_empty() { no_name() } else { Error::Ambiguous { name: target.to_string(), candidates } })
    }

    /// A module's name wins over those of functions, which the user may have meant.
    fn note_namesakes(&mut self, name: &str, module: &Definition) {
        let files = self.workspace.project_files(self.workspace.language_id(module.file()));
        let accepts =
            Box::new(|it: &Definition, _: &str| !it.is_alias() && it.kind() != "module" && it.reach() != Reach::Local);
        let pattern = SymbolPattern { name: name.into(), home: None, owner: None, is_family: false, accepts };
        let others = self.matching(&files, &pattern);
        if let Some(first) = others.first() {
            let (count, example) = (others.len(), self.label(first));
            let bear = if count == 1 { "definition bears" } else { "definitions bear" };
            let message =
                format!("`{name}` is taken for this module; {count} other {bear} the name, such as `{example}`");
            self.workspace.warn(Warning::note(self.workspace.path(module.file()), message));
        }
    }

    /// What `target` means, which must be one thing.
    pub(crate) fn subject(&mut self, target: &Target) -> Result<Subject> {
        let subject = self.subjects(target).and_then(|subject| self.only_one(target, subject))?;
        if let (Target::Symbol(name), [module]) = (target, &subject.definitions[..])
            && (module.kind(), module.name()) == ("module", name)
        {
            self.note_namesakes(name, module);
        }
        Ok(subject)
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
