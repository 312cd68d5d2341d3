//! What a position or a written name means.

use std::sync::Arc;

use super::aliases::prefer_resolved;
use super::{Resolver, dedup};
use crate::graph::{Definition, FileGraph, GraphId, Reach, Reference, Role, Token};
use crate::source::{FileId, Span, word_at};
use crate::traits::{Bindings, SymbolPattern};
use crate::workspace::{Filter, LanguageId};

const SUGGESTIONS: usize = 3;

/// Without an index, suggestions come from at most this many files not yet built.
const SUGGESTION_FILES: usize = 12;

/// What a request is about.
#[derive(Clone, Default)]
pub(crate) struct Subject {
    /// The name under the cursor; `None` for a written name.
    pub token: Option<Token>,
    /// The references on that token, hidden ones included.
    pub references: Vec<Reference>,
    /// What it binds to directly, which may be aliases.
    pub bound: Vec<Definition>,
    /// What it finally means. Empty if it is unresolved.
    pub definitions: Vec<Definition>,
    /// What the token defines besides, if it means something else first.
    pub own: Vec<Definition>,
}

impl Resolver {
    /// The definitions of `graph` that stand, by offset.
    pub fn definitions_of(&mut self, id: impl Into<GraphId> + Copy, graph: &Arc<FileGraph>) -> Vec<Definition> {
        Definition::all(id, graph).filter(|definition| self.stands(definition)).collect()
    }

    /// What `def` gives. `stack-graphs` counts each definition on the way, as it cannot tell an import from the rest.
    pub fn shown_definitions(&mut self, subject: &Subject) -> Vec<Definition> {
        let stock = subject.references.iter().filter(|reference| reference.graph.is_stock());
        let mut reached: Vec<Definition> = stock.flat_map(|reference| self.all_reached(reference)).collect();
        reached.extend(self.led_to(subject));
        if reached.is_empty() { subject.definitions.clone() } else { reached }
    }

    /// Where a definition sends `def` on to, as the declaration of a module does to its file.
    pub fn led_to(&mut self, subject: &Subject) -> Vec<Definition> {
        let mut reached = Vec::new();
        for reference in &subject.references {
            let defines = subject.definitions.iter().any(|it| it.identity() == reference.identity());
            if defines && self.workspace.language_of(reference.file()).leads_on(reference) {
                reached.extend(self.resolve(reference).definitions);
            }
        }
        reached
    }

    /// `None` if there is no name at `offset`.
    pub fn subject_at(&mut self, file: FileId, offset: u32) -> Option<Subject> {
        let source = self.workspace.source(file)?;
        self.workspace.seek(word_at(source.text(), offset as usize));
        let (id, graph) = self.workspace.view_at(file, offset)?;
        let stored = self.subject_in(id, &graph, offset);
        let found = stored.or_else(|| {
            self.workspace.fragment(file, offset).and_then(|(id, graph)| self.subject_in(id, &graph, offset))
        });
        found.or_else(|| {
            let whole_file =
                Definition::all(id, &graph).next().filter(|first| offset == 0 && first.span() == Span::default())?;
            Some(Subject {
                token: Some(Token::clone(&whole_file)),
                references: Vec::new(),
                bound: vec![whole_file.clone()],
                definitions: vec![whole_file],
                own: Vec::new(),
            })
        })
    }

    /// A token that is both a use and a definition means what it uses, if that exists.
    fn subject_in(&mut self, id: GraphId, graph: &Arc<FileGraph>, offset: u32) -> Option<Subject> {
        let references: Vec<_> =
            graph.at(graph.references(), offset).map(|node| Reference::new(id, graph, node)).collect();
        let own = graph.at(graph.definitions(), offset).map(|node| Definition::new(id, graph, node));
        // Stock rules may make one definition of a whole list of names.
        let is_around =
            |it: &Definition| graph.is_stock() && references.first().is_some_and(|name| name.span() != it.span());
        let own: Vec<_> = own.filter(|definition| !is_around(definition) && self.stands(definition)).collect();
        let is_primary = |reference: &&Reference| reference.role() != Role::Hidden && !reference.is_secondary();
        let token = references
            .iter()
            .find(is_primary)
            .map(|token| Token::clone(token))
            .or(own.first().map(|token| Token::clone(token)))?;
        let (mut bound, mut definitions) = (Vec::new(), Vec::new());
        let (guesses, certain): (Vec<_>, Vec<_>) =
            references.iter().filter(is_primary).partition(|reference| reference.role() == Role::Fuzzy);
        for reference in certain.into_iter().chain(guesses) {
            if reference.role() == Role::Fuzzy && !definitions.is_empty() {
                break;
            }
            let found = self.bind(reference);
            definitions.append(&mut self.narrow(reference, &found).definitions);
            bound.extend(found);
        }
        let (aliases, plain): (Vec<_>, Vec<_>) = own.into_iter().partition(Definition::is_alias);
        let mut own = if definitions.is_empty() { Vec::new() } else { plain.clone() };
        own.retain(|own| definitions.iter().all(|meant| meant.identity() != own.identity()));
        if definitions.is_empty() {
            bound = if plain.is_empty() { aliases } else { plain };
            definitions = self.through_aliases(&bound);
        } else if !aliases.is_empty() && plain.is_empty() {
            bound = aliases;
        }
        prefer_resolved(&mut definitions);
        Some(Subject { token: Some(token), references, bound, definitions, own })
    }

    /// The definitions that `text` names, in any language.
    pub fn definitions_named(&mut self, text: &str) -> Vec<Definition> {
        let mut found = Vec::new();
        for language in self.workspace.languages() {
            let Some(pattern) = self.workspace.language(language).symbol_pattern(text) else { continue };
            let mut own = self.definitions_like(language, &pattern, text);
            if let Some(owner) = pattern.owner.as_ref().filter(|_| own.is_empty()) {
                let owners = self.definitions_like(language, owner, text);
                own.extend(owners.iter().flat_map(|owner| self.probe(owner, &[&pattern.name])));
            }
            if own.is_empty() {
                let files = self.workspace.project_files(language);
                own = self.workspace.language(language).clone().definitions_by_path(self, &files, text);
            }
            found.append(&mut own);
        }
        dedup(&mut found);
        found
    }

    fn definitions_like(&mut self, language: LanguageId, pattern: &SymbolPattern, text: &str) -> Vec<Definition> {
        let mut found = Vec::new();
        if let Some(home) = &pattern.home {
            let files = self.workspace.link_from_root(language, home).to_vec();
            found = self.matching(&files, pattern);
            if found.is_empty() {
                let files = self.with_imports(files);
                found = self.matching(&files, pattern);
            }
        }
        if found.is_empty() && (pattern.home.is_none() || pattern.name == text) {
            let files = self.workspace.project_files(language);
            found = self.matching(&files, pattern);
        }
        found
    }

    /// The labels nearest to `text`, which names nothing.
    pub fn names_near(&mut self, text: &str) -> Vec<String> {
        let mut near: Vec<(usize, String)> = Vec::new();
        for language in self.workspace.languages() {
            let Some(pattern) = self.workspace.language(language).symbol_pattern(text) else { continue };
            let allowed = 1 + pattern.name.chars().count() / 4;
            for batch in self.files_to_suggest_from(language, &pattern).chunks(256) {
                for (file, graph) in self.workspace.graphs(batch, Filter::All) {
                    let is_near = |definition: &Definition| {
                        definition.reach() != Reach::Local
                            && !definition.is_provisional()
                            && definition.name().len().abs_diff(pattern.name.len()) <= allowed
                            && strsim::osa_distance(definition.name(), &pattern.name) <= allowed
                    };
                    let labels =
                        Definition::all(file, &graph).filter(is_near).map(|definition| self.label(&definition));
                    near.extend(labels.map(|label| (strsim::osa_distance(&label, text), label)));
                }
            }
        }
        near.sort();
        near.dedup();
        near.into_iter().take(SUGGESTIONS).map(|(_, label)| label).collect()
    }

    pub fn label(&self, definition: &Definition) -> String {
        self.workspace.language_of(definition.file()).label(self.workspace.path(definition.file()), definition)
    }

    pub(super) fn matching(&mut self, files: &[FileId], pattern: &SymbolPattern) -> Vec<Definition> {
        let mut found = Vec::new();
        for batch in files.chunks(512) {
            for (id, graph) in self.workspace.views(batch, Filter::Names(&[&pattern.name])) {
                let named = Definition::named(id, &graph, &pattern.name);
                found.extend(named.filter(|definition| {
                    (pattern.accepts)(definition, &self.label(definition)) && self.stands(definition)
                }));
            }
        }
        found
    }

    /// The name's home if it has one, else what is indexed and the files with the most similar names.
    fn files_to_suggest_from(&mut self, language: LanguageId, pattern: &SymbolPattern) -> Vec<FileId> {
        let home = pattern.home.as_ref().map(|home| self.workspace.link_from_root(language, home));
        if let Some(files) = home.filter(|files| !files.is_empty()) {
            return files.to_vec();
        }
        let all = self.workspace.project_files(language);
        let (mut files, mut unbuilt): (Vec<_>, Vec<_>) = all.iter().partition(|&&file| self.workspace.is_indexed(file));
        let wanted = pattern.home.as_deref().and_then(|home| home.rsplit(':').next()).unwrap_or(&pattern.name);
        unbuilt.sort_by_cached_key(|&file| {
            let name = crate::toolkit::paths::split_path(self.workspace.path(file)).1;
            strsim::osa_distance(name.split('.').next().unwrap_or(name), wanted)
        });
        files.extend(unbuilt.into_iter().take(SUGGESTION_FILES));
        files
    }
}
