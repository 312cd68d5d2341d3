//! What an editor shows about the name under the cursor.

use std::sync::Arc;

use crate::graph::Definition;
use crate::resolve::{Resolver, Search, Subject};
use crate::source::{FileId, Source, Span};
use crate::workspace::Workspace;
use crate::{Answer, Engine, Error, Occurrence, Result, Target};

/// A name may mean many definitions; a hover describes this many.
const MAX_DESCRIPTIONS: usize = 8;

const MAX_HEAD_LINES: usize = 24;
const MAX_HEAD_COLUMNS: usize = 200;

pub(crate) struct Hover {
    /// The name under the cursor, and the text that it is in.
    pub span: Span,
    pub source: Arc<Source>,
    pub descriptions: Vec<Description>,
}

pub(crate) struct Description {
    pub language: String,
    pub symbol: String,
    /// Source code: the definition without its body.
    pub head: String,
    pub comment: String,
}

impl Engine {
    /// `None` unless `target` is on a name that resolves.
    pub(crate) fn hover(&mut self, target: &Target) -> Result<Answer<Option<Hover>>> {
        self.request(|resolver, _| {
            resolver.workspace.allow_excerpts();
            let Subject { token, definitions, .. } = resolver.subject_or_none(target)?;
            let Some(token) = token.filter(|token| !token.span().is_empty() && !definitions.is_empty()) else {
                return Ok(None);
            };
            let descriptions =
                definitions.iter().take(MAX_DESCRIPTIONS).filter_map(|each| resolver.describe(each)).collect();
            Ok(resolver.workspace.source(token.file()).map(|source| Hover { span: token.span(), source, descriptions }))
        })
    }

    /// The tokens of the cursor's own file that mean the same as `target`.
    pub(crate) fn highlights(&mut self, target: &Target) -> Result<Answer<Vec<Occurrence>>> {
        self.request(|resolver, _| {
            resolver.workspace.allow_excerpts();
            let subject = resolver.subject_or_none(target)?;
            let Some(here) = subject.token.map(|token| token.file()) else { return Ok(Vec::new()) };
            let only = |_: &mut Workspace, file: FileId| file == here;
            let search = Search { declarations: true, only: Some(&only), also: Some(here), ..Search::default() };
            let mut usages = resolver.all_usages(&subject.definitions, search);
            usages.retain(|usage| !usage.token.span().is_empty());
            Ok(resolver.occurrences(usages))
        })
    }

    /// From a use, the import that brings the name in; from a definition, what it implements. Else the definition.
    pub(crate) fn declarations(&mut self, target: &Target) -> Result<Answer<Vec<Occurrence>>> {
        self.request(|resolver, _| {
            let Subject { token, bound, definitions, .. } = resolver.subjects(target)?;
            let is_here =
                |definition: &Definition| token.as_ref().is_some_and(|token| token.identity() == definition.identity());
            let is_import = |definition: &Definition| {
                definition.is_alias()
                    && !is_here(definition)
                    && token.as_ref().is_some_and(|token| token.file() == definition.file())
            };
            let nearer = match definitions.iter().any(is_here) {
                true => resolver.implemented(&definitions),
                false => bound.into_iter().filter(is_import).collect(),
            };
            Ok(resolver.occurrences(if nearer.is_empty() { &definitions } else { &nearer }))
        })
    }
}

impl Resolver {
    fn subject_or_none(&mut self, target: &Target) -> Result<Subject> {
        match self.subjects(target) {
            Err(Error::NoName(_)) => Ok(Subject::default()),
            result => result,
        }
    }

    pub(crate) fn describe(&mut self, definition: &Definition) -> Option<Description> {
        let source = self.workspace.source(definition.file())?;
        let language = self.workspace.language_of(definition.file()).clone();
        let about = match definition.span().is_empty() {
            true => Default::default(),
            false => language.describe(self, &source, definition),
        };
        let symbol = self.label(definition);
        Some(Description { language: language.name().into(), symbol, head: clip(&about.head), comment: about.comment })
    }
}

fn clip(head: &str) -> String {
    let shorten = |line: &str| match line.char_indices().nth(MAX_HEAD_COLUMNS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.trim_end().into(),
    };
    let mut lines = head.trim().lines();
    let mut kept: Vec<String> = lines.by_ref().take(MAX_HEAD_LINES).map(shorten).collect();
    kept.extend(lines.next().map(|_| "…".into()));
    kept.join("\n")
}
