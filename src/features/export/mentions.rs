//! What each name of a file means.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Definition, FileGraph, GraphId, Identity, Reference, Role};
use crate::resolve::{Resolver, Search};
use crate::source::{FileId, Span};
use crate::traits::Bindings;

pub(super) struct Mention<T = Definition> {
    pub span: Span,
    pub target: T,
    pub is_import: bool,
}

pub(super) struct Mentions<T = Definition> {
    pub names: Vec<Mention<T>>,
    /// Definitions, each with something that it implements or overrides.
    pub implementations: Vec<(T, T)>,
}

impl<T> Mentions<T> {
    /// The same with their targets in another form.
    pub fn convert<U>(&self, mut change: impl FnMut(&T) -> Option<U>) -> Mentions<U> {
        let mut names = Vec::with_capacity(self.names.len());
        for &Mention { span, ref target, is_import } in &self.names {
            names.extend(change(target).map(|target| Mention { span, target, is_import }));
        }
        let implementations = self.implementations.iter().filter_map(|(own, base)| change(own).zip(change(base)));
        Mentions { names, implementations: implementations.collect() }
    }
}

impl Mentions {
    /// Those of the file's stored graph.
    pub fn of_file(resolver: &mut Resolver, doubts: &mut Doubts, file: FileId) -> Mentions {
        let mut mentions = Mentions { names: Vec::new(), implementations: Vec::new() };
        let Some(graph) = resolver.workspace.graph(file) else { return mentions };
        mentions.add_graph(resolver, doubts, file.into(), &graph);
        let mut implementors: Vec<_> =
            graph.implementors().map(|(_, node)| Definition::new(file, &graph, node)).collect();
        implementors.sort_by_key(|implementor| implementor.span());
        implementors.dedup_by_key(|implementor| implementor.span());
        for implementor in implementors {
            let implemented = resolver.implemented(std::slice::from_ref(&implementor));
            mentions.implementations.extend(implemented.into_iter().map(|base| (implementor.clone(), base)));
        }
        mentions
    }

    /// Adds the names that are built on demand, whose definitions never leave the file.
    pub fn add_fragments(&mut self, resolver: &mut Resolver, doubts: &mut Doubts, file: FileId) {
        for part in resolver.workspace.fragment_spans(file).iter() {
            if let Some((id, graph)) = resolver.workspace.fragment(file, part.start) {
                self.add_graph(resolver, doubts, id, &graph);
            }
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = &Definition> {
        let related = self.implementations.iter().flat_map(|(implementor, base)| [implementor, base]);
        self.names.iter().map(|mention| &mention.target).chain(related)
    }

    fn add_graph(&mut self, resolver: &mut Resolver, doubts: &mut Doubts, id: GraphId, graph: &Arc<FileGraph>) {
        let stored = resolver.workspace.graph(id.file).filter(|_| id.is_fragment());
        let keep = |span: Span| stored.as_ref().is_none_or(|stored| !stored.has_token_at(span.start));
        let is_listed = |reference: &Reference| !matches!(reference.role(), Role::Hidden | Role::Fuzzy);
        let mut spans: Vec<Span> = Reference::all(id, graph).filter(is_listed).map(|token| token.span()).collect();
        let mut definitions = resolver.definitions_of(id, graph);
        definitions.dedup_by_key(|definition| definition.span());
        for definition in definitions {
            match definition.span() {
                span if span == Span::default() => {
                    self.names.push(Mention { span, target: definition, is_import: false })
                }
                span => spans.push(span),
            }
        }
        spans.sort_unstable();
        spans.dedup();
        for span in spans.into_iter().filter(|&span| !span.is_empty() && keep(span)) {
            if resolver.workspace.is_cancelled() {
                return;
            }
            let Some(subject) = resolver.subject_at(id.file, span.start) else { continue };
            let (secondary, primary): (Vec<_>, Vec<_>) =
                subject.references.iter().filter(|token| is_listed(token)).partition(|token| token.is_secondary());
            let onward = resolver.led_to(&subject).into_iter().filter(|target| target.span() == Span::default());
            let mut targets: Vec<Definition> = subject.definitions.into_iter().chain(onward).collect();
            if primary.iter().any(|reference| doubts.is_fuzzy(resolver, reference)) {
                targets.retain(|target| target.identity() == (id.file, span));
            }
            for reference in secondary {
                if !doubts.is_fuzzy(resolver, reference) {
                    targets.extend(resolver.resolve(reference).definitions);
                }
            }
            let is_import = primary.iter().any(|reference| reference.import().is_some())
                || subject.bound.iter().any(|bound| bound.is_alias() && bound.identity() == (id.file, span));
            self.names.extend(targets.into_iter().map(|target| Mention { span, target, is_import }));
        }
    }
}

/// Tells which references the usage search calls fuzzy.
#[derive(Default)]
pub(super) struct Doubts {
    /// For the target of a provisional reference, those of its kind that some use confirms.
    confirmed: FxHashMap<Identity, FxHashSet<Identity>>,
}

impl Doubts {
    fn is_fuzzy(&mut self, resolver: &mut Resolver, reference: &Reference) -> bool {
        let resolution = resolver.resolve(reference);
        let is_unconfirmed = |target: &Definition| {
            let confirmed = self.confirmed.entry(target.identity()).or_insert_with(|| {
                let usages = resolver.all_usages(std::slice::from_ref(target), Search::default());
                let references = usages.into_iter().filter_map(|usage| usage.reference);
                references.filter(|it| it.is_provisional()).map(|reference| reference.identity()).collect()
            });
            !confirmed.contains(&reference.identity())
        };
        resolution.is_ambiguous || reference.is_provisional() && resolution.definitions.iter().all(is_unconfirmed)
    }
}
