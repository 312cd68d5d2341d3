//! Tries a rename on overlays: every reference must bind as it did before.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::edit::FileChange;
use crate::graph::{Definition, GraphId, Reference, Symbol, Token};
use crate::resolve::Resolver;
use crate::source::{FileId, Source, Span};
use crate::traits::{Bindings, Inspect, Remark, Renaming};

/// A token, by its file and offset before the rename. A whole file has no offset.
type Spot = (FileId, Option<u32>);

/// What each watched token resolves to.
type Meanings = BTreeMap<Spot, BTreeSet<Spot>>;

/// The names whose references could change their meaning, each with a graph to look in.
type Watch = BTreeSet<(GraphId, String)>;

/// Leads from places in one version of the files to their spots.
#[derive(Default)]
struct Version {
    /// For each edit, its span in this version and its span in the old text.
    edits: FxHashMap<FileId, Vec<(Span, Span)>>,
    /// The old file of each one that has moved.
    moved: FxHashMap<FileId, FileId>,
}

impl Version {
    fn new(changes: &BTreeMap<FileId, FileChange>, is_edited: bool) -> Version {
        let spans = |change: &FileChange| {
            let (mut old_end, mut end) = (0, 0);
            let pairs = change.edits.iter().map(|edit| {
                let start = end + (edit.span.start - old_end);
                let length = if is_edited { edit.new_text.len() } else { edit.span.range().len() };
                (old_end, end) = (edit.span.end, start + length as u32);
                (Span { start, end }, edit.span)
            });
            pairs.collect()
        };
        Version { edits: changes.iter().map(|(&file, change)| (file, spans(change))).collect(), ..Version::default() }
    }

    /// All within one edit is one spot, since a shorthand becomes two tokens.
    fn spot(&self, token: &Token) -> Spot {
        let file = self.moved.get(&token.file()).copied().unwrap_or(token.file());
        let (edits, offset) = (self.edits.get(&file).map_or(&[][..], Vec::as_slice), token.span().start);
        let old_offset = match edits[..edits.partition_point(|(here, _)| here.start <= offset)].last() {
            Some((here, old)) if here.contains(offset) => old.start,
            Some((here, old)) => old.end + (offset - here.end),
            None => offset,
        };
        (file, (!token.span().is_empty()).then_some(old_offset))
    }

    fn graph(&self, old: GraphId) -> GraphId {
        GraphId { file: self.moved.iter().find(|(_, from)| **from == old.file).map_or(old.file, |(to, _)| *to), ..old }
    }
}

impl Resolver {
    pub(super) fn check(&mut self, renaming: &Renaming, changes: &BTreeMap<FileId, FileChange>) -> Result<()> {
        let watch = self.watch(renaming);
        let old = Version::new(changes, false);
        let mut before = self.meanings(&watch, &old);
        let mut sound: Vec<FileId> = changes.keys().copied().collect();
        sound.retain(|&file| self.graph(file).is_some_and(|graph| !graph.has_syntax_error()));

        let overlays: Vec<_> = changes.keys().map(|&file| self.workspace.overlay(file).cloned()).collect();
        let trial = self.overlay(changes).map(|new| {
            let after = self.meanings(&watch, &new);
            sound.retain(|&file| self.graph(new.graph(file.into()).file).is_none_or(|graph| graph.has_syntax_error()));
            after
        });
        for (change, overlay) in changes.values().zip(overlays) {
            change.new_file.iter().for_each(|path| self.workspace.clear_overlay(Path::new(path)));
            match overlay {
                Some(source) => drop(self.workspace.set_overlay(Path::new(&change.file), source)?),
                None => self.workspace.clear_overlay(Path::new(&change.file)),
            }
        }
        let mut after = trial?;

        if let Some((file, edit)) = sound.first().and_then(|file| Some((*file, changes.get(file)?.edits.first()?))) {
            let message = format!("with `{}` this file would no longer parse", renaming.new);
            return Err(self.refuse(Remark { file, offset: edit.span.start, message }));
        }
        for spot in renaming.fuzzy.iter().map(|token| old.spot(token)) {
            before.remove(&spot);
            after.remove(&spot);
        }
        let (spots, nothing): (BTreeSet<&Spot>, _) = (before.keys().chain(after.keys()).collect(), BTreeSet::new());
        for spot in spots {
            let [before, after] = [&before, &after].map(|meanings| meanings.get(spot).unwrap_or(&nothing));
            if before != after {
                let remark = self.difference(renaming, *spot, before, after);
                return Err(self.refuse(remark));
            }
        }
        Ok(())
    }

    /// Both names wherever the renamed definitions can be seen, and the aliases that stand for the old one.
    fn watch(&mut self, renaming: &Renaming) -> Watch {
        let names = [&renaming.old, &renaming.new];
        let mut graphs: BTreeSet<GraphId> = renaming.tokens.iter().map(|token| token.graph_id).collect();
        let files = self.files_that_see(renaming.definitions.iter().filter(|it| !it.graph_id.is_fragment()));
        let (mut watch, mut stand_ins) = (Watch::new(), FxHashMap::<String, Vec<Definition>>::default());
        for reference in names.map(|name| self.references_in(&files, name)).concat() {
            graphs.insert(reference.graph_id);
            for alias in reference.aliases().filter(|alias| !alias.is_alias() && reference.name() == renaming.old) {
                stand_ins.entry(alias.name().into()).or_default().push(alias);
            }
        }
        for (name, aliases) in stand_ins {
            let files = self.files_that_see(&aliases);
            watch.extend(self.references_in(&files, &name).iter().map(|found| (found.graph_id, name.clone())));
        }
        watch.extend(graphs.iter().flat_map(|&graph| names.map(|name| (graph, name.clone()))));
        watch
    }

    fn meanings(&mut self, watch: &Watch, version: &Version) -> Meanings {
        let mut files: Vec<FileId> = watch.iter().map(|(id, _)| version.graph(*id).file).collect();
        files.dedup();
        self.prepare_graphs(&files);
        let mut meanings = Meanings::new();
        for (id, name) in watch {
            let id = version.graph(*id);
            let Some(graph) = self.workspace.graph(id) else { continue };
            if let Some(offset) = graph.unparsed(Symbol::of(name)).next().filter(|_| self.in_project(id.file)) {
                self.warn_unparsed(id.file, offset, name);
            }
            let language = self.workspace.language_of(id.file).clone();
            let named = Reference::named(id, &graph, name);
            for reference in named.filter(|reference| !language.is_guess(reference) && !reference.is_provisional()) {
                let (spot, found) = (version.spot(&reference), self.resolve(&reference).definitions);
                let others =
                    found.iter().map(|definition: &Definition| version.spot(definition)).filter(|other| *other != spot);
                meanings.entry(spot).or_default().extend(others);
            }
        }
        meanings
    }

    /// Puts the new texts in force. A file that moves leaves an empty one behind.
    fn overlay(&mut self, changes: &BTreeMap<FileId, FileChange>) -> Result<Version> {
        let mut version = Version::new(changes, true);
        for (&file, change) in changes {
            let mut set =
                |path: &str, text: String| self.workspace.set_overlay(Path::new(path), Arc::new(Source::new(text)));
            match &change.new_file {
                Some(path) => {
                    set(&change.file, String::new())?;
                    let moved = self.workspace.set_moved_overlay(path, Arc::new(Source::new(change.new_text())))?;
                    version.moved.insert(moved, file);
                }
                None => drop(set(&change.file, change.new_text())?),
            }
        }
        Ok(version)
    }

    fn difference(
        &mut self,
        renaming: &Renaming,
        spot: Spot,
        before: &BTreeSet<Spot>,
        after: &BTreeSet<Spot>,
    ) -> Remark {
        let (file, offset) = (spot.0, spot.1.unwrap_or(0));
        let mut show = |spot: &Spot| self.position_of(spot.0, spot.1.unwrap_or(0));
        let (gained, lost) =
            (after.difference(before).next().map(&mut show), before.difference(after).next().map(show));
        let message = match (gained, lost.unwrap_or_default()) {
            (Some(gained), _) => {
                format!("with `{}`, this name would be captured by the definition at {gained}", renaming.new)
            }
            (None, lost) if !self.in_project(file) => {
                format!("this dependency refers to {lost}, and would have to change")
            }
            (None, lost) => format!("with `{}`, this name would no longer mean the definition at {lost}", renaming.new),
        };
        Remark { file, offset, message }
    }
}
