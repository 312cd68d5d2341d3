//! Which files a search covers.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::lang::erlang::parse::files;
use crate::platform::RealPath;
use crate::source::{FileId, Source};
use crate::workspace::{LanguageId, Workspace};
use crate::{Error, Result};

/// Which files to search. Each setting narrows the others.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scope {
    /// This module alone.
    pub module: Option<String>,
    /// This application alone.
    pub app: Option<String>,
    /// These files and folders alone, absolute or relative to the root.
    pub files: Vec<PathBuf>,
    /// Files marked as generated too. One that is named by `module` or `files` is always searched.
    pub include_generated: bool,
    /// A JSON file that lists the applications, in place of the folder's own layout.
    pub project_file: Option<PathBuf>,
    /// The rebar3 profile whose dependencies supply headers first.
    pub profile: Option<String>,
}

impl Scope {
    /// Every Erlang file of the project that is not generated.
    pub fn new() -> Scope {
        Scope::default()
    }
}

/// ELP's `build_info.json`.
#[derive(Default, Deserialize)]
struct ProjectFile {
    apps: Vec<App>,
    #[serde(default)]
    deps: Vec<App>,
}

#[derive(Deserialize)]
struct App {
    name: String,
    dir: PathBuf,
    #[serde(default = "default_src_dirs")]
    src_dirs: Vec<PathBuf>,
    #[serde(default)]
    extra_src_dirs: Vec<PathBuf>,
    #[serde(default)]
    include_dirs: Vec<PathBuf>,
}

fn default_src_dirs() -> Vec<PathBuf> {
    vec!["src".into()]
}

pub(super) struct Selection {
    /// Sorted by path.
    pub files: Vec<FileId>,
    pub has_generated: bool,
    project: ProjectFile,
    profile: Option<String>,
}

impl Selection {
    pub fn new(workspace: &mut Workspace, scope: &Scope) -> Result<Selection> {
        let language =
            workspace.languages().rfind(|&language| workspace.language(language).owns("any.erl")).unwrap_or(0);
        let project = scope.project_file.as_deref().map(ProjectFile::read).transpose()?;
        let mut files = match &project {
            Some(project) => project.sources(workspace, scope.app.as_deref())?,
            None => own_sources(workspace, language, scope.app.as_deref())?,
        };
        if !scope.files.is_empty() {
            let mut named = Vec::new();
            for path in &scope.files {
                if let Some(folder) = workspace.root().join(path).real_path().ok().filter(|it| it.is_dir()) {
                    let is_inside =
                        |&&file: &&FileId| workspace.root().join(&**workspace.path(file)).starts_with(&folder);
                    named.extend(files.iter().filter(is_inside));
                    continue;
                }
                let file = workspace.find(path)?;
                if !is_erlang(workspace, file) {
                    return Err(Error::Invalid(format!("{} is not Erlang source", workspace.path(file))));
                }
                named.extend(Some(file).filter(|file| scope.app.is_none() || files.contains(file)));
            }
            files = named;
        }
        if let Some(module) = &scope.module {
            files.retain(|&file| files::module_of_path(workspace.path(file)).is_some_and(|(name, _)| name == module));
            // It may be a dependency's, or be in a file of another name.
            if files.is_empty() && project.is_none() && scope.app.is_none() && scope.files.is_empty() {
                files = workspace.link_from_root(language, &format!("module:{module}")).to_vec();
            }
            if files.is_empty() {
                return Err(Error::Invalid(format!("there is no module `{module}` to search")));
            }
        }
        files.sort_by_key(|&file| workspace.path(file));
        files.dedup();
        let has_generated = scope.include_generated
            || scope.module.is_some()
            || scope.files.iter().any(|path| !workspace.root().join(path).is_dir());
        Ok(Selection { files, has_generated, project: project.unwrap_or_default(), profile: scope.profile.clone() })
    }

    /// The file that `from` means by including `path`.
    pub fn header(&self, workspace: &mut Workspace, from: FileId, path: &str) -> Option<FileId> {
        let includer = workspace.root().join(&**workspace.path(from));
        let apps = || self.project.apps.iter().chain(&self.project.deps);
        let mut places = Vec::new();
        if let Some(app) =
            apps().filter(|app| includer.starts_with(&app.dir)).max_by_key(|app| app.dir.as_os_str().len())
        {
            places.push(includer.with_file_name(path));
            places.extend(app.include_dirs.iter().map(|dir| app.dir.join(dir).join(path)));
        }
        if let Some((name, rest)) = path.split_once('/') {
            places.extend(apps().filter(|app| app.name == name).map(|app| app.dir.join(rest)));
        }
        let listed = places.iter().find_map(|place| workspace.find(place).ok());
        let header = listed.or_else(|| workspace.link(from, &format!("include:{path}")).files.first().copied());
        let built = self.profile.as_ref().filter(|_| header.is_none_or(|header| !workspace.in_project(header)));
        built
            .and_then(|profile| workspace.find(&Path::new("_build").join(profile).join("lib").join(path)).ok())
            .or(header)
    }
}

pub(super) fn is_erlang(workspace: &Workspace, file: FileId) -> bool {
    workspace.language_of(file).owns("any.erl") && !files::holds_terms(workspace.path(file))
}

fn own_sources(workspace: &mut Workspace, language: LanguageId, app: Option<&str>) -> Result<Vec<FileId>> {
    let mut files = workspace.own_files(language);
    files.retain(|&file| is_erlang(workspace, file));
    let Some(app) = app else { return Ok(files) };
    let paths: Vec<_> = files.iter().map(|&file| workspace.path(file).clone()).collect();
    let layout = workspace.layout(language);
    let names: Vec<&str> = paths.iter().map(|path| layout.package_name(path).unwrap_or_default()).collect();
    check_app(app, names.clone())?;
    Ok(files.into_iter().zip(names).filter(|(_, name)| *name == app).map(|(file, _)| file).collect())
}

fn check_app(app: &str, mut known: Vec<&str>) -> Result<()> {
    known.sort_unstable();
    known.dedup();
    match known.contains(&app) {
        true => Ok(()),
        false => Err(Error::Invalid(format!("there is no application `{app}`; the project has: {}", known.join(", ")))),
    }
}

impl ProjectFile {
    fn read(path: &Path) -> Result<ProjectFile> {
        let invalid = |error: &dyn std::fmt::Display| Error::Config(format!("{}: {error}", path.display()));
        let (source, _) = Source::read(path).map_err(|error| invalid(&error))?;
        let mut project: ProjectFile = serde_json::from_str(source.text()).map_err(|error| invalid(&error))?;
        for app in project.apps.iter_mut().chain(&mut project.deps) {
            let dir = path.parent().unwrap_or(path).join(".").join(&app.dir);
            app.dir = dir.real_path().unwrap_or(dir);
        }
        match project.apps.iter().find(|app| !app.dir.is_dir()) {
            Some(app) => Err(invalid(&format!("`{}` has no folder {}", app.name, app.dir.display()))),
            None => Ok(project),
        }
    }

    /// Those of `only`, which may be a dependency, or else of all the project's own applications.
    fn sources(&self, workspace: &mut Workspace, only: Option<&str>) -> Result<Vec<FileId>> {
        let apps = self.apps.iter().chain(self.deps.iter().filter(|_| only.is_some()));
        only.map_or(Ok(()), |only| check_app(only, apps.clone().map(|app| &*app.name).collect()))?;
        let mut files = Vec::new();
        for app in apps.filter(|app| only.is_none_or(|only| app.name == only)) {
            let listed =
                app.src_dirs.iter().chain(&app.extra_src_dirs).map(PathBuf::as_path).chain([Path::new("include")]);
            // An include path may lead into another application, whose headers are not this one's.
            let includes = app.include_dirs.iter().filter_map(|dir| app.dir.join(dir).real_path().ok());
            let folders = listed.map(|dir| app.dir.join(dir)).chain(includes.filter(|dir| dir.starts_with(&app.dir)));
            for folder in folders.filter(|folder| folder.is_dir()) {
                for entry in ignore::WalkBuilder::new(&folder).standard_filters(false).hidden(true).build() {
                    let path = entry.map_err(|error| Error::Invalid(error.to_string()))?.into_path();
                    files.extend(workspace.find(&path).ok().filter(|&file| is_erlang(workspace, file)));
                }
            }
        }
        Ok(files)
    }
}
