//! Code that nothing uses: see [`Engine::unused`].

mod sweep;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::config::{self, Config};
use crate::graph::{Definition, Identity, Token};
use crate::platform::RealPath;
use crate::resolve::{Finding, Resolver};
use crate::source::FileId;
use crate::{Answer, Class, Engine, Error, Occurrence, Result};

/// What [`Engine::unused`] reports. The default is what is safe to delete, in the whole project.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UnusedOptions {
    /// Report only from these files and folders, absolute or relative to the root. Uses count wherever they are.
    pub paths: Vec<PathBuf>,
    /// Add, with the kind `export`, what is exported though only its own file uses it.
    pub exports: bool,
    /// Add what only may be unused, with the class fuzzy and the reason.
    pub doubtful: bool,
}

impl UnusedOptions {
    /// The default options.
    pub fn new() -> UnusedOptions {
        UnusedOptions::default()
    }
}

impl Engine {
    /// The definitions, imports and includes that nothing uses, sorted by file and position.
    ///
    /// A definition's own export, spec and recursion are no use. An undecided use puts it in doubt.
    /// Entry points, such as callbacks and tests, are left out.
    pub fn unused(&mut self, options: &UnusedOptions) -> Result<Answer<Vec<Occurrence>>> {
        self.request(|resolver, config| resolver.unused(options, config))
    }
}

impl Resolver {
    fn unused(&mut self, options: &UnusedOptions, config: &Config) -> Result<Vec<Occurrence>> {
        let invalid = |error: &dyn std::fmt::Display| Error::Config(format!("{}: [unused] {error}", config::FILE_NAME));
        let entry_points = name_globs(&config.unused.entry_points).map_err(|error| invalid(&error))?;
        let exclude = config::globs(&config.unused.exclude).map_err(|error| invalid(&error))?;
        let mut asked = self.files_under(&options.paths)?;
        asked.retain(|&file| !exclude.is_match(&**self.workspace.path(file)));

        let mut found = Vec::new();
        for files in
            asked.chunk_by(|a, b| self.workspace.language_id(*a) == self.workspace.language_id(*b)).collect::<Vec<_>>()
        {
            let language = self.workspace.language_of(files[0]).clone();
            self.drop_evaluators(Some(self.workspace.language_id(files[0])));
            let verdict = self.without_uses(files, options);
            for (mut definitions, kind) in [(verdict.unused, None), (verdict.needless_exports, Some("export"))] {
                language.drop_entry_points(self, &mut definitions);
                let reasons = self.reasons_to_keep(&definitions, &verdict.doubts);
                let mut groups: BTreeMap<(&str, Option<String>), Vec<&Definition>> = BTreeMap::new();
                for (definition, reason) in definitions.iter().zip(reasons) {
                    if reason.is_none() || options.doubtful {
                        let kind = kind.unwrap_or_else(|| language.unused_kind(self, definition));
                        groups.entry((kind, reason)).or_default().push(definition);
                    }
                }
                for ((kind, reason), alike) in groups {
                    found.extend(with_kind(self.occurrences(alike), kind).map(|place| match reason.clone() {
                        None => place,
                        reason => Occurrence { class: Class::Fuzzy, reason, ..place },
                    }));
                }
            }
            for &file in files {
                if self.workspace.is_cancelled() {
                    return Err(Error::Cancelled);
                }
                for include in language.unused_includes(self, file) {
                    let target = self
                        .bind(&include)
                        .pop()
                        .unwrap_or_else(|| Definition::new(file, &include.graph, include.node));
                    let finding =
                        Finding { token: Token::clone(&include), target, class: Class::Other, via: Vec::new() };
                    found.extend(with_kind(self.occurrences([finding]), language.include_kind()));
                }
            }
        }
        found.retain(|place| !entry_points.is_match(&place.symbol) && !entry_points.is_match(&place.name));
        found.sort_by(|a, b| (&a.file, a.span).cmp(&(&b.file, b.span)));
        Ok(found)
    }

    /// For each of `unused`, why deleting it may not be safe: an undecided use, or what its language knows.
    fn reasons_to_keep(&mut self, unused: &[Definition], doubts: &FxHashMap<Identity, Token>) -> Vec<Option<String>> {
        let Some(language) = unused.first().map(|first| self.workspace.language_of(first.file()).clone()) else {
            return Vec::new();
        };
        let mut reasons = language.reasons_to_keep(self, unused);
        for (definition, reason) in unused.iter().zip(&mut reasons) {
            if let Some(token) = doubts.get(&definition.identity()) {
                *reason = Some(format!("it may be used at {}", self.position_of(token.file(), token.span().start)));
            }
        }
        let open: Vec<usize> = (0..unused.len()).filter(|&index| reasons[index].is_none()).collect();
        let names: Vec<(usize, Definition)> = open
            .iter()
            .flat_map(|&index| language.exported_as(self, &unused[index]).into_iter().map(move |name| (index, name)))
            .collect();
        let (indices, names): (Vec<usize>, Vec<Definition>) = names.into_iter().unzip();
        for found in self.foreign_uses(&names) {
            reasons[indices[found.index]]
                .get_or_insert_with(|| format!("it may be used at {}:{}", found.path, found.line()));
        }
        reasons
    }

    /// The project's files among or under `paths`, by language; all of them if there are no paths.
    fn files_under(&mut self, paths: &[PathBuf]) -> Result<Vec<FileId>> {
        let mut all = self.workspace.all_own_files();
        let mut prefixes: Vec<PathBuf> = Vec::new();
        for path in paths {
            let root = self.workspace.root();
            match root.join(path).real_path().ok().filter(|folder| folder.is_dir()) {
                Some(folder) if root.starts_with(&folder) => prefixes.push(PathBuf::new()),
                Some(folder) => prefixes.push(folder.strip_prefix(root).map(PathBuf::from).map_err(|_| {
                    Error::Invalid(format!("{} is outside the project at {}", path.display(), root.display()))
                })?),
                None => {
                    let file = self.workspace.find(path)?;
                    if !self.workspace.in_project(file) {
                        return Err(Error::Invalid(format!(
                            "{} is a dependency, or excluded from the project",
                            path.display()
                        )));
                    }
                    prefixes.push(PathBuf::from(&**self.workspace.path(file)));
                }
            }
        }
        let is_asked =
            |path: &str| paths.is_empty() || prefixes.iter().any(|prefix| Path::new(path).starts_with(prefix));
        all.retain(|&file| is_asked(self.workspace.path(file)));
        Ok(all)
    }
}

fn with_kind(places: Vec<Occurrence>, kind: &str) -> impl Iterator<Item = Occurrence> {
    places.into_iter().map(move |place| Occurrence { kind: kind.into(), ..place })
}

fn name_globs(patterns: &[String]) -> Result<globset::GlobSet, globset::Error> {
    let mut set = globset::GlobSetBuilder::new();
    for pattern in patterns {
        set.add(globset::Glob::new(pattern)?);
    }
    set.build()
}
