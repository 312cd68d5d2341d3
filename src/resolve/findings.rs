//! From tokens to the occurrences that are reported.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ForeignUse, Resolver, Usage};
use crate::graph::{Definition, Identity, Token};
use crate::source::{FileId, Source};
use crate::{Class, Occurrence};

/// A token to report, with the definition that it is reported for.
pub(crate) struct Finding {
    pub token: Token,
    pub target: Definition,
    pub class: Class,
    pub via: Vec<String>,
}

impl From<Usage> for Finding {
    fn from(Usage { token, target, class, via, .. }: Usage) -> Self {
        Finding { token, target, class, via: via.names().map(String::from).collect() }
    }
}

impl From<&Definition> for Finding {
    fn from(it: &Definition) -> Self {
        Finding { token: Token::clone(it), target: it.clone(), class: Class::Definition, via: Vec::new() }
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
        let sources = self.workspace.sources_after(&files, |source| _ = source.line_starts());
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
            let (symbol, kind) = (self.label(&targets[index]), Definition::kind(&targets[index]).into());
            Occurrence { symbol, kind, ..Occurrence::new(&path, &source, span, Class::Fuzzy) }
        };
        uses.into_iter().map(locate).collect()
    }

    fn locate(&self, finding: &Finding, symbol: String, source: &Arc<Source>) -> Occurrence {
        let (file, span) = (finding.token.file(), finding.token.span());
        let spelling = self.workspace.language_of(file).spelling(source.slice(span));
        Occurrence {
            name: if span.is_empty() { finding.token.name().into() } else { spelling.into() },
            symbol,
            kind: finding.target.kind().into(),
            via: finding.via.clone(),
            ..Occurrence::new(self.workspace.path(file), source, span, finding.class)
        }
    }

    /// `file:line:col`
    pub(crate) fn position_of(&mut self, file: FileId, offset: u32) -> String {
        let at = self.workspace.source(file).map(|source| source.position(offset));
        format!("{}:{}:{}", self.workspace.path(file), at.map_or(1, |at| at.line), at.map_or(1, |at| at.col))
    }
}
