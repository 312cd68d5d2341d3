//! The links from a specifier to files, which no graph holds.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::globals::Destination;
use super::{Filter, LanguageId, Unshared, Workspace};
use crate::Warning;
use crate::graph::{Door, Reference, Symbol};
use crate::source::FileId;
use crate::toolkit::paths::split_path;
use crate::traits::{Consulted, Layout, Link, Project};

/// Those that fit every stack with `top`.
fn doors_of(top: Symbol) -> [Door; 2] {
    [Door::ANY, Door(top)]
}

type BoxedLayout = Box<dyn Layout>;

#[derive(Default)]
pub(super) struct Links {
    layouts: FxHashMap<LanguageId, (Unshared<BoxedLayout>, Vec<Warning>)>,
    /// What the layout alone decides.
    fixed: FxHashMap<(FileId, Symbol), Destination>,
    pub globals: super::globals::Globals,
    importers: FxHashMap<FileId, Arc<[FileId]>>,
    /// Those of whole graphs, in the order in which they are written.
    imports: FxHashMap<FileId, Vec<FileId>>,
    import_sets: FxHashMap<FileId, Arc<FxHashSet<FileId>>>,
    looked_outside: bool,
    consulted: Consulted,
    pub visibility: super::visibility::Visibility,
    pub postings: super::postings::Postings,
}

impl Links {
    pub fn forget_layouts(&mut self) {
        if !self.layouts.is_empty() {
            *self = Links::default();
        }
    }

    pub fn forget_content(&mut self) {
        (self.globals, self.postings) = Default::default();
        self.importers.clear();
        self.imports.clear();
        self.import_sets.clear();
        self.visibility.forget_content();
    }

    /// Whether a link depended on files that the walk does not see.
    pub fn looked_outside(&self) -> bool {
        self.looked_outside || self.consulted_count() > 0
    }

    pub fn rests_on(&self, path: &Path) -> bool {
        self.consulted.paths().contains(path)
    }

    pub fn consulted(&self) -> Vec<PathBuf> {
        self.consulted.paths().iter().cloned().collect()
    }

    pub fn consulted_count(&self) -> usize {
        self.consulted.paths().len()
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.layouts.values().flat_map(|(_, warnings)| warnings)
    }
}

impl Workspace {
    pub fn layout(&mut self, language: LanguageId) -> &dyn Layout {
        let sources: Vec<Arc<str>> = match self.links.layouts.contains_key(&language) {
            true => Vec::new(),
            false => self.project_files(language).iter().map(|&file| self.path(file).clone()).collect(),
        };
        let (layout, _) = self.links.layouts.entry(language).or_insert_with(|| {
            let language = &self.languages[language].0;
            let configs = self.scanned.configs.iter().map(|(path, _)| path.clone());
            let configs: Vec<_> = configs.filter(|path| language.is_config(split_path(path).1)).collect();
            let (warnings, consulted) = (RefCell::default(), self.links.consulted.clone());
            let project = Project { root: &self.root, sources: &sources, configs: &configs, warnings, consulted };
            (Unshared::new(language.layout(&project)), project.warnings.take())
        });
        &**layout.get()
    }

    pub fn is_test(&mut self, file: FileId) -> bool {
        // The folders above the repository say nothing of its files.
        let path = self.path(file).clone();
        let from_top = Path::new(&*path).strip_prefix(&self.top).ok().and_then(Path::to_str);
        self.layout(self.language_id(file)).is_test(from_top.unwrap_or(&path))
    }

    /// Where a path goes that leaves `from` with `specifier` on top of its stack.
    pub fn link(&mut self, from: FileId, specifier: &str) -> Destination {
        let key = (from, Symbol::of(specifier));
        if let Some(known) = self.links.fixed.get(&key).or_else(|| self.links.globals.linked.get(&key)) {
            return known.clone();
        }
        let (language, path) = (self.language_id(from), self.path(from).clone());
        let destination = match self.layout(language).link(&path, specifier) {
            Link::Importers => {
                Destination { files: self.importers(from), marker: Some(Symbol::of("<importer>")), is_volatile: true }
            }
            link @ (Link::Foreseen(_) | Link::Declaring(_)) => {
                let is_declaring = matches!(link, Link::Declaring(_));
                let destination = self.follow(language, link, &doors_of(key.1));
                let is_meant = |&file: &FileId| {
                    let other = self.path(file).clone();
                    match is_declaring {
                        true => self.import_set(file).contains(&from),
                        false => !self.in_project(file) || self.layout(language).admits(&path, specifier, &other),
                    }
                };
                let files = destination.files.iter().copied().filter(is_meant).collect();
                return self.links.globals.linked.entry(key).or_insert(Destination { files, ..destination }).clone();
            }
            link @ (Link::Anywhere | Link::AnywhereAnd(_)) => {
                // Two programs of one repository may each have a global of this name.
                let mut destination = self.follow(language, link, &doors_of(key.1));
                let mut is_near = |file: FileId| {
                    let other = self.path(file).clone();
                    (
                        self.in_project(file),
                        self.is_neighbour(file) == self.is_neighbour(from)
                            && self.layout(language).shares_globals(&path, &other),
                    )
                };
                let sides: Vec<(bool, bool)> = destination.files.iter().map(|&file| is_near(file)).collect();
                if sides.contains(&(true, true)) {
                    let kept = destination.files.iter().zip(sides).filter(|(_, side)| *side != (true, false));
                    destination.files = kept.map(|(&file, _)| file).collect();
                }
                destination
            }
            link => self.follow(language, link, &doors_of(key.1)),
        };
        if destination.files.is_empty() {
            let cause = self.layout(language).explain(&path, specifier);
            self.warnings.extend(cause);
        }
        if !destination.is_volatile {
            self.links.fixed.insert(key, destination.clone());
        }
        destination
    }

    /// Where a path goes that leaves the stock graph of `from` with a stack that `doors` fit.
    pub fn link_by_doors(&mut self, from: FileId, doors: &[Door]) -> Arc<[FileId]> {
        let language = self.language_id(from);
        let link = self.layout(language).link("", "");
        self.follow(language, link, doors).files
    }

    /// The files that `specifier` names, seen from the project's root.
    pub fn link_from_root(&mut self, language: LanguageId, specifier: &str) -> Arc<[FileId]> {
        let link = self.layout(language).link("", specifier);
        self.follow(language, link, &doors_of(Symbol::of(specifier))).files
    }

    /// The files that `file` imports directly.
    pub fn imports(&mut self, file: FileId) -> Vec<FileId> {
        if let Some(known) = self.links.imports.get(&file) {
            return known.clone();
        }
        let Some((id, graph)) = self.view(file) else { return Vec::new() };
        let mut files = Vec::new();
        for reference in Reference::all(id, &graph) {
            files.extend(reference.import().iter().flat_map(|specifier| self.link(file, specifier).files.to_vec()));
        }
        self.links.imports.extend((!id.is_excerpt()).then(|| (file, files.clone())));
        files
    }

    /// The files that import `file` directly: those of the project, and of its own package if it is a dependency.
    pub fn importers(&mut self, file: FileId) -> Arc<[FileId]> {
        if let Some(known) = self.links.importers.get(&file) {
            return known.clone();
        }
        let (language, path) = (self.language_id(file), self.path(file).clone());
        if self.in_project(file) && self.is_worth_reversing(language) {
            self.reverse_imports(language);
            return self.links.importers.entry(file).or_default().clone();
        }
        let names = self.layout(language).import_names(&path);
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let scope = [self.project_files(language).to_vec(), self.package_files(file)].concat();
        let mut importers = Vec::new();
        for batch in scope.chunks(512) {
            for (candidate, graph) in self.graphs(batch, Filter::Names(&names)) {
                let mut named = names.iter().flat_map(|name| Reference::named(candidate, &graph, name));
                if named.any(|import| {
                    import.import().is_some_and(|specifier| self.link(candidate, specifier).files.contains(&file))
                }) {
                    importers.push(candidate);
                }
            }
        }
        self.links.importers.entry(file).or_insert(importers.into()).clone()
    }

    fn import_set(&mut self, file: FileId) -> Arc<FxHashSet<FileId>> {
        if let Some(known) = self.links.import_sets.get(&file) {
            return known.clone();
        }
        let imports = Arc::new(self.imports(file).into_iter().collect());
        self.links.import_sets.entry(file).or_insert(imports).clone()
    }

    /// Each search for one file's importers goes over all files, so after many it is cheaper to find all at once.
    fn is_worth_reversing(&mut self, language: LanguageId) -> bool {
        match self.links.importers.len() {
            ..32 => false,
            32..512 => self.project_files(language).iter().all(|&file| self.is_built(file)),
            _ => true,
        }
    }

    fn reverse_imports(&mut self, language: LanguageId) {
        let files = self.project_files(language);
        let mut importers: FxHashMap<FileId, Vec<FileId>> = files.iter().map(|&file| (file, Vec::new())).collect();
        for batch in files.chunks(512) {
            for (file, _) in self.graphs(batch, Filter::All) {
                for imported in FxHashSet::from_iter(self.imports(file)) {
                    importers.get_mut(&imported).into_iter().for_each(|it| it.push(file));
                }
            }
        }
        self.links.importers.extend(importers.into_iter().map(|(file, importers)| (file, importers.into())));
    }

    pub fn dependency_files(&mut self, language: LanguageId) -> Vec<FileId> {
        let paths = self.layout(language).dependency_files();
        self.dependencies_at(&paths, language)
    }

    /// The files of the dependency that holds `file`; none for a project file.
    pub fn package_files(&mut self, file: FileId) -> Vec<FileId> {
        if self.in_project(file) {
            return Vec::new();
        }
        let (language, path) = (self.language_id(file), self.path(file).clone());
        let mut paths = self.layout(language).package_files(&path);
        paths.push(path.to_string());
        self.dependencies_at(&paths, language)
    }

    fn follow(&mut self, language: LanguageId, link: Link, doors: &[Door]) -> Destination {
        let (files, marker, is_volatile) = match link {
            Link::Enter(paths) => (self.files_at(&paths, language).into(), Some(Symbol::of("<file>")), false),
            Link::Among(paths) => (self.files_at(&paths, language).into(), None, false),
            Link::As(other, paths) => {
                let marker = Symbol::of(&other);
                (self.follow(language, Link::AnywhereAnd(paths), &doors_of(marker)).files, Some(marker), true)
            }
            Link::AnywhereAnd(paths) => {
                let mut files = self.files_at(&paths, language);
                let own = self.behind(language, doors);
                files.retain(|file| !own.contains(file));
                ([&files, &*own].concat().into(), None, true)
            }
            Link::Foreseen(paths) | Link::Declaring(paths) => {
                let mut files = self.dependencies_at(&paths, language);
                files.extend(doors.last().iter().flat_map(|&&door| self.foreseen_behind(language, door).to_vec()));
                (files.into(), None, true)
            }
            Link::Anywhere | Link::Importers => (self.behind(language, doors), None, true),
        };
        self.links.looked_outside |=
            files.is_empty() || files.iter().any(|&file| !self.in_project(file) && !self.is_built_in(file));
        Destination { files, marker, is_volatile }
    }

    fn files_at(&mut self, paths: &[String], language: LanguageId) -> Vec<FileId> {
        let mut seen = FxHashSet::default();
        let files = paths.iter().filter_map(|path| {
            if self.language(language).built_in(path).is_some() {
                return self.reach(path, language);
            }
            let key = self.key(Path::new(path)).ok()?;
            if key != *path {
                self.links.consulted.note_links(&self.root.join(path));
            }
            self.reach(&key, self.owner(Path::new(&key)).unwrap_or(language))
        });
        files.filter(|&file| seen.insert(file)).collect()
    }

    fn dependencies_at(&mut self, paths: &[String], language: LanguageId) -> Vec<FileId> {
        let mut files = self.files_at(paths, language);
        files.retain(|&file| !self.in_project(file));
        files.sort_by_key(|&file| self.path(file));
        files
    }
}
