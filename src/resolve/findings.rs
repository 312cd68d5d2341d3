//! From tokens to the occurrences that are reported.

use rustc_hash::FxHashMap;

use super::{ForeignUse, Resolver, Usage};
use crate::graph::{Definition, Identity, Token};
use crate::source::{FileId, Quotation, Span};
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

/// A finding that no longer holds on to its token's graph.
pub(crate) struct Sighting {
    file: FileId,
    span: Span,
    /// For a token that has no text, such as that of a whole file.
    name: Option<String>,
    target: Definition,
    class: Class,
    via: Vec<String>,
}

impl Sighting {
    /// A direct use under the target's own name.
    pub fn direct((file, span): Identity, target: Definition) -> Sighting {
        Sighting { file, span, name: None, target, class: Class::Direct, via: Vec::new() }
    }
}

impl<T: Into<Finding>> From<T> for Sighting {
    fn from(finding: T) -> Self {
        let Finding { token, target, class, via } = finding.into();
        let (file, span) = token.identity();
        Sighting { file, span, name: span.is_empty().then(|| token.name().into()), target, class, via }
    }
}

impl Resolver {
    /// Sorted by file and position, one for each token.
    pub(crate) fn occurrences(&mut self, findings: impl IntoIterator<Item = impl Into<Finding>>) -> Vec<Occurrence> {
        self.locate_all(findings.into_iter().map(Sighting::from).collect(), false)
    }

    /// The same. With `lines_only`, each keeps its own lines and not the text of its file.
    pub(crate) fn locate_all(&mut self, mut sightings: Vec<Sighting>, lines_only: bool) -> Vec<Occurrence> {
        sightings.sort_by_key(|it| (it.file, it.span, it.class));
        sightings.dedup_by_key(|it| (it.file, it.span));
        let mut by_file: Vec<&[Sighting]> = sightings.chunk_by(|a, b| a.file == b.file).collect();
        by_file.sort_by_key(|sightings| self.workspace.path(sightings[0].file));
        let quotations = if lines_only {
            let spans = |all: &&[Sighting]| (all[0].file, all.iter().map(|it| it.span).collect());
            self.workspace.quote(&by_file.iter().map(spans).collect::<Vec<_>>())
        } else {
            let files: Vec<FileId> = by_file.iter().map(|sightings| sightings[0].file).collect();
            let sources = self.workspace.sources_after(&files, |source| _ = source.line_starts());
            sources.into_iter().map(|source| Some(vec![Quotation::whole(source?)])).collect()
        };
        let mut labels: FxHashMap<Identity, String> = FxHashMap::default();
        let mut occurrences = Vec::with_capacity(sightings.len());
        for (sightings, quotations) in by_file.into_iter().zip(quotations) {
            let Some(quotations) = quotations else { continue };
            for sighting in sightings {
                let target = &sighting.target;
                let symbol = labels.entry(target.identity()).or_insert_with(|| self.label(target)).clone();
                occurrences.extend(self.locate(sighting, symbol, &quotations));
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

    fn locate(&self, sighting: &Sighting, symbol: String, quotations: &[Quotation]) -> Option<Occurrence> {
        let Sighting { file, span, name, target, class, via } = sighting;
        let place = Occurrence::quoted(self.workspace.path(*file), quotations, *span, *class)?;
        let name = name.clone().unwrap_or_else(|| self.workspace.language_of(*file).spelling(&place.name).into());
        Some(Occurrence { name, symbol, kind: target.kind().into(), via: via.clone(), ..place })
    }

    /// `file:line:col`
    pub(crate) fn position_of(&mut self, file: FileId, offset: u32) -> String {
        let at = self.workspace.source(file).map(|source| source.position(offset));
        format!("{}:{}:{}", self.workspace.path(file), at.map_or(1, |at| at.line), at.map_or(1, |at| at.col))
    }
}
