//! What a request is about.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::graph::Definition;
use crate::resolve::{Resolver, Subject};
use crate::source::{FileId, Position};
use crate::{Error, Result, Warning};

/// A place in a file, or a name. Parses from `src/a.erl:10:5` or `lists:reverse/1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Anywhere inside a name, on a reference or on a definition.
    Position {
        /// Absolute, or relative to the project's root.
        file: PathBuf,
        /// From 1.
        line: u32,
        /// From 1, in Unicode code points.
        col: u32,
    },
    /// A name as its language writes it: `lists:reverse/1`, `#state.field`, `ERC20.transfer`.
    Symbol(String),
}

impl Target {
    /// The name at a line and column, both from 1.
    pub fn at(file: impl Into<PathBuf>, line: u32, col: u32) -> Target {
        Target::Position { file: file.into(), line, col }
    }
}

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

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Target::Position { file, line, col } => write!(f, "{}:{line}:{col}", file.display()),
            Target::Symbol(name) => f.write_str(name),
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
            Target::Symbol(name) => match self.best_named(name) {
                bound if bound.is_empty() => {
                    Err(Error::UnknownSymbol { name: name.clone(), near: self.names_near(name) })
                }
                bound => Ok(Subject { definitions: self.through_aliases(&bound), bound, ..Subject::default() }),
            },
        }
    }

    /// What `target` means, which must be one thing.
    pub(crate) fn subject(&mut self, target: &Target) -> Result<Subject> {
        let subject = self.subjects(target)?;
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
