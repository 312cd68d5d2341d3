//! Where a project's applications, modules and headers are.

mod build;
mod dependencies;
mod headers;
mod markers;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use markers::{is_dependency_dir, marker};

use super::Settings;
use super::parse::files;
use crate::toolkit::paths::{is_absolute, join_path, parent_path, split_path, upward};
use crate::traits::{Consulted, Layout, Link, Project};
use build::{Build, ERLANG_MK, REBAR};
use dependencies::Dependency;
use markers::without_version;

#[derive(Default)]
struct App {
    name: String,
    /// Every folder that holds one of its sources.
    folders: Vec<String>,
}

pub(super) struct Apps {
    root: PathBuf,
    settings: Settings,
    /// By folder.
    apps: FxHashMap<String, App>,
    /// The application folder of each source folder.
    homes: FxHashMap<String, String>,
    /// By folder.
    builds: FxHashMap<String, Build>,
    by_file_name: FxHashMap<String, Vec<Arc<str>>>,
    dependencies: OnceCell<Vec<Dependency>>,
    consulted: Consulted,
}

impl Apps {
    pub fn new(project: &Project<'_>, settings: &Settings) -> Apps {
        // Of two in one folder, `rebar.config` comes later and wins.
        let build_files = project.configs.iter().filter(|path| [REBAR, ERLANG_MK].contains(&split_path(path).1));
        let mut this = Apps {
            root: project.root.into(),
            settings: settings.clone(),
            apps: FxHashMap::default(),
            homes: FxHashMap::default(),
            builds: build_files.map(|path| (parent_path(path).into(), Build::read(project, path))).collect(),
            by_file_name: FxHashMap::default(),
            dependencies: OnceCell::new(),
            consulted: project.consulted.clone(),
        };
        if settings.otp_root.as_ref().is_some_and(|otp| !project.root.join(otp).join("lib").is_dir()) {
            project.warn(crate::config::FILE_NAME, None, "`otp_root` has no `lib` folder");
        }
        for path in project.sources.iter().chain(project.configs) {
            let (folder, file_name) = split_path(path);
            if let Some(name) = file_name.strip_suffix(".app.src").or(file_name.strip_suffix(".app")) {
                let home = this.configured_home(folder).unwrap_or(parent_path(folder)).to_owned();
                this.apps.entry(home).or_default().name = name.into();
            }
        }
        for path in project.sources {
            let (folder, file_name) = split_path(path);
            this.by_file_name.entry(file_name.into()).or_default().push(path.clone());
            if !this.homes.contains_key(folder) {
                let home = this.find_home(folder).to_owned();
                this.apps.entry(home.clone()).or_default().folders.push(folder.into());
                this.homes.insert(folder.into(), home);
            }
        }
        for (home, app) in this.apps.iter_mut().filter(|(_, app)| app.name.is_empty()) {
            app.name =
                without_version(&project.root.join(home).file_name().unwrap_or_default().to_string_lossy()).into();
        }
        this
    }

    /// The build files in `folder` and above it, nearest first, each after its folder.
    fn builds_around<'a>(&'a self, folder: &'a str) -> impl Iterator<Item = (&'a str, &'a Build)> {
        upward(folder).filter_map(|dir| Some((dir, self.builds.get(dir)?)))
    }

    /// The folder whose build file lists `folder`, or one above it, among its sources.
    fn configured_home<'a>(&self, folder: &'a str) -> Option<&'a str> {
        upward(folder).find(|&dir| {
            let builds = self.builds.get(dir).into_iter();
            let listed = builds.flat_map(|build| build.src_dirs.iter().map(|it| &it.path).chain(&build.test_dirs));
            listed.map(|listed| join_path(dir, listed)).any(|listed| upward(folder).any(|above| above == listed))
        })
    }

    /// Whether a source folder that is not recursive leaves `path` out, and whether only some profile builds it.
    fn standing(&self, path: &str) -> (bool, bool) {
        let (home, folder) = (self.home(path), parent_path(path));
        let listed = self
            .builds_around(home)
            .flat_map(|(_, build)| &build.src_dirs)
            .map(|dir| (join_path(home, &dir.path), dir));
        let around: Vec<_> = listed.filter(|(path, _)| upward(folder).any(|above| above == path)).collect();
        let holders = || around.iter().filter(|(path, dir)| dir.is_recursive || path == folder);
        let is_usual = || upward(folder).any(|above| above == join_path(home, "src"));
        let is_listed = !around.is_empty();
        (is_listed && holders().next().is_none(), is_listed && !is_usual() && holders().all(|(_, dir)| dir.is_optional))
    }

    fn find_home<'a>(&self, folder: &'a str) -> &'a str {
        let by_resource = upward(folder).find(|&dir| self.apps.get(dir).is_some_and(|app| !app.name.is_empty()));
        let by_name =
            upward(folder).find(|dir| matches!(split_path(dir).1, "src" | "include" | "test")).map(parent_path);
        [self.configured_home(folder), by_resource, by_name]
            .into_iter()
            .flatten()
            .max_by_key(|dir| dir.len())
            .unwrap_or(folder)
    }

    fn home<'a>(&'a self, path: &'a str) -> &'a str {
        self.homes.get(parent_path(path)).map_or_else(|| self.find_home(parent_path(path)), String::as_str)
    }

    /// The outermost folder around `path` that has a `rebar.config`.
    fn build_root<'a>(&'a self, path: &'a str) -> Option<&'a str> {
        self.builds_around(parent_path(path)).filter(|(_, build)| build.is_rebar).last().map(|(dir, _)| dir)
    }

    fn dependencies(&self) -> &[Dependency] {
        self.dependencies.get_or_init(|| {
            let is_own = |name: &str, dir: &Path| {
                self.apps.iter().any(|(home, app)| app.name == name || self.root.join(home) == dir)
            };
            let (plain, mut builds) = (Build::default(), Vec::from_iter(&self.builds));
            builds.sort_by_key(|(dir, _)| *dir);
            let root = (!self.builds.contains_key("")).then(|| (self.root.clone(), &plain));
            let builds = builds.into_iter().map(|(dir, build)| (self.root.join(dir), build));
            dependencies::find(
                &Vec::from_iter(root.into_iter().chain(builds)),
                self.settings.otp_root.as_ref().map(|otp| self.root.join(otp)).as_deref(),
                is_own,
                &self.consulted,
            )
        })
    }

    fn dependency_of(&self, path: &str) -> Option<&Dependency> {
        let path = (!self.homes.contains_key(parent_path(path)) && !path.is_empty()).then(|| self.root.join(path))?;
        self.dependencies().iter().find(|dependency| path.starts_with(&dependency.dir))
    }

    /// The project's files of that name. A grammar counts unless what is generated from it is in the project too.
    fn files_of_module(&self, name: &str) -> Option<&Vec<Arc<str>>> {
        files::module_endings().find_map(|ending| self.by_file_name.get(&format!("{name}{ending}")))
    }

    /// The same application, then the project, then dependencies, then OTP. Equally good ones are all given.
    fn module(&self, from: &str, name: &str) -> Vec<String> {
        let among = |dependency: &Dependency| {
            let stem = |path: &&String| files::module_of_path(path).is_some_and(|(stem, _)| stem == name);
            // The module comes before its grammar, as `.erl` is sorted before `.xrl` and `.yrl`.
            dependency.sources().iter().find(stem).cloned()
        };
        if let Some(sibling) = self.dependency_of(from).and_then(among) {
            return vec![sibling];
        }
        if let Some(paths) = self.files_of_module(name) {
            // Another project of the repository comes after this one's own dependencies.
            let is_apart = |path: &str| self.build_root(path) != self.build_root(from);
            if paths
                .iter()
                .all(|path| is_apart(path) && is_absolute(path) != is_absolute(from) || self.standing(path).0)
                && let Some(installed) = self.dependencies().iter().find_map(among)
            {
                return vec![installed];
            }
            let rank = |path: &str| {
                let is_stray_test = parent_path(path) != parent_path(from) && self.is_test(path);
                let (is_left_out, is_optional) = self.standing(path);
                let is_stray = is_optional && parent_path(path) != parent_path(from);
                (is_left_out, self.home(path) != self.home(from), is_apart(path), is_stray_test, is_stray)
            };
            let best = paths.iter().map(|path| rank(path)).min().filter(|_| paths.len() > 1);
            return paths
                .iter()
                .filter(|path| best.is_none_or(|best| rank(path) == best))
                .map(|path| path.to_string())
                .collect();
        }
        // Git often ignores a generated module, such as a parser, so the walk has not seen it.
        let unseen = self
            .apps
            .keys()
            .map(|home| join_path(home, &format!("src/{name}.erl")))
            .filter(|path| !name.contains('/') && self.root.join(path).is_file());
        unseen.min().or_else(|| self.dependencies().iter().find_map(among)).into_iter().collect()
    }

    fn exists(&self, path: &str) -> bool {
        self.by_file_name.get(split_path(path).1).is_some_and(|known| known.iter().any(|known| **known == *path))
            || self.root.join(path).is_file()
    }
}

impl Layout for Apps {
    fn link(&self, from: &str, symbol: &str) -> Link {
        match symbol.split_once(':') {
            Some(("module", name)) => {
                Some(self.module(from, name)).filter(|paths| !paths.is_empty()).map_or(Link::Anywhere, Link::Among)
            }
            Some(("project-module", name)) if self.files_of_module(name).is_some() => {
                Link::Among(self.module(from, name))
            }
            Some(("include", path)) => Link::Enter(self.header(from, path).into_iter().collect()),
            _ if symbol == "<includers>" => Link::Importers,
            _ => Link::Among(Vec::new()),
        }
    }

    fn dependency_files(&self) -> Vec<String> {
        self.dependencies().iter().flat_map(Dependency::sources).cloned().collect()
    }

    fn package_files(&self, path: &str) -> Vec<String> {
        self.dependency_of(path).map(|dependency| dependency.sources().to_vec()).unwrap_or_default()
    }

    fn package_name(&self, path: &str) -> Option<&str> {
        self.apps.get(self.home(path)).map(|app| app.name.as_str())
    }

    fn is_test(&self, path: &str) -> bool {
        let home = self.home(path);
        let configured = self.builds_around(home).flat_map(|(_, build)| &build.test_dirs);
        ["_SUITE.erl", "_tests.erl"].iter().any(|ending| path.ends_with(ending))
            || parent_path(path).split('/').any(|folder| matches!(folder, "test" | "tests"))
            || configured.map(|dir| join_path(home, dir)).any(|dir| upward(parent_path(path)).any(|above| above == dir))
    }
}

/// The folders to go up, then down, from one file to another.
fn distance(from: &str, to: &str) -> (usize, usize) {
    let shared = from.split('/').zip(to.split('/')).take_while(|(a, b)| a == b).count();
    (from.split('/').count() - shared, to.split('/').count() - shared)
}
