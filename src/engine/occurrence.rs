//! Results: tokens with their positions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::graph::{Definition, Identity, Token};
use crate::resolve::{ForeignUse, Resolver, Usage};
use crate::source::{FileId, Source, Span};

/// How a token relates to the definition it is reported for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    /// The definition itself, or a repeat of it such as a later clause.
    Definition,
    /// An unambiguous use.
    Direct,
    /// A structural mention, such as an export entry or a spec.
    Other,
    /// It may be a use, but that cannot be known.
    Fuzzy,
}

/// A name token. Serialises to the objects that `--format json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// Relative to the root with `/`; absolute outside it.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, in Unicode code points.
    pub col: u32,
    /// The line that the token ends on.
    pub end_line: u32,
    /// Exclusive.
    pub end_col: u32,
    /// The token as spelled there, unquoted.
    pub name: String,
    /// The qualified name of what it resolves to.
    pub symbol: String,
    /// The kind of what it resolves to, such as `function`.
    pub kind: String,
    /// How it relates to that definition.
    pub class: Class,
    /// The alias names crossed between this token and the definition.
    pub via: Vec<String>,
    /// For what only may be unused, why that is in doubt.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    pub(crate) source: Arc<Source>,
    #[serde(skip)]
    pub(crate) span: Span,
}

impl Occurrence {
    /// The line that the token starts on, without its line ending.
    pub fn source_line(&self) -> &str {
        self.source.line(self.line)
    }

    /// [`Occurrence::source_line`] in three parts: before the token, the token, and after it.
    pub fn split_line(&self) -> [&str; 3] {
        let line = self.source.line_span(self.line).unwrap_or(self.span);
        let (start, end) = (self.span.start.min(line.end), self.span.end.min(line.end));
        [(line.start, start), (start, end), (end, line.end)].map(|(start, end)| self.source.slice(Span { start, end }))
    }

    /// The position of this token, to ask about next.
    pub fn target(&self) -> crate::Target {
        crate::Target::at(&self.file, self.line, self.col)
    }
}

/// Both lists as one, sorted by file and position.
pub(crate) fn merged(mut places: Vec<Occurrence>, others: Vec<Occurrence>) -> Vec<Occurrence> {
    if !others.is_empty() {
        places.extend(others);
        places.sort_by(|a, b| (&a.file, a.span).cmp(&(&b.file, b.span)));
    }
    places
}

/// A token to report, with the definition that it is reported for.
pub(crate) struct Finding {
    pub token: Token,
    pub target: Definition,
    pub class: Class,
    pub via: Vec<String>,
}

impl From<Usage> for Finding {
    fn from(usage: Usage) -> Self {
        Finding {
            via: usage.via.names().map(String::from).collect(),
            token: usage.token,
            target: usage.target,
            class: usage.class,
        }
    }
}

impl From<&Definition> for Finding {
    fn from(definition: &Definition) -> Self {
        Finding {
            token: Token::clone(definition),
            target: definition.clone(),
            class: Class::Definition,
            via: Vec::new(),
        }
    }
}

impl Resolver {
    /// Sorted by file and position, one for each token.
    pub(crate) fn occurrences(&mut self, findings: impl IntoIterator<Item = impl Into<Finding>>) -> Vec<Occurrence> {
        let mut findings: Vec<Finding> = findings.into_iter().map(Into::into).collect();
        findings.sort_by_cached_key(|finding| (finding.token.identity(), finding.class));
        findings.dedup_by_key(|finding| finding.token.identity());
        let mut by_file: Vec<&[Finding]> = findings.chunk_by(|a, b| a.token.file() == b.token.file()).collect();
        by_file.sort_by_key(|findings| self.workspace.path(findings[0].token.file()));
        let files: Vec<FileId> = by_file.iter().map(|findings| findings[0].token.file()).collect();
        let sources = self.workspace.sources(&files);
        let mut labels: FxHashMap<Identity, String> = FxHashMap::default();
        let mut occurrences = Vec::with_capacity(findings.len());
        for (findings, source) in by_file.into_iter().zip(sources) {
            let Some(source) = source else { continue };
            for finding in findings {
                let symbol =
                    labels.entry(finding.target.identity()).or_insert_with(|| self.label(&finding.target)).clone();
                occurrences.push(self.locate(finding, symbol, &source));
            }
        }
        occurrences
    }

    /// The places in files that are not resolved that may use one of `names`, which are pairs of a name and its target.
    pub(crate) fn foreign_occurrences(&mut self, names: Vec<(Definition, Definition)>) -> Vec<Occurrence> {
        let (definitions, targets): (Vec<_>, Vec<_>) = names.into_iter().unzip();
        let mut uses = self.foreign_uses(&definitions);
        uses.dedup_by(|a, b| a.path == b.path && a.span == b.span);
        let locate = |ForeignUse { path, source, span, index }| {
            let (start, end, target) = (source.position(span.start), source.position(span.end), &targets[index]);
            Occurrence {
                file: path.to_string(),
                line: start.line,
                col: start.col,
                end_line: end.line,
                end_col: end.col,
                name: source.slice(span).into(),
                symbol: self.label(target),
                kind: target.kind().into(),
                class: Class::Fuzzy,
                via: Vec::new(),
                reason: None,
                source,
                span,
            }
        };
        uses.into_iter().map(locate).collect()
    }

    fn locate(&self, finding: &Finding, symbol: String, source: &Arc<Source>) -> Occurrence {
        let (file, span) = (finding.token.file(), finding.token.span());
        let (start, end) = (source.position(span.start), source.position(span.end));
        let spelling = self.workspace.language_of(file).spelling(source.slice(span));
        Occurrence {
            file: self.workspace.path(file).to_string(),
            line: start.line,
            col: start.col,
            end_line: end.line,
            end_col: end.col,
            name: if span.is_empty() { finding.token.name().into() } else { spelling.into() },
            symbol,
            kind: finding.target.kind().into(),
            class: finding.class,
            via: finding.via.clone(),
            reason: None,
            source: source.clone(),
            span,
        }
    }
}
