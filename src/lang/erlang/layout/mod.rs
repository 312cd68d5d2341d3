//! Where a project's applications, modules and headers are.

mod dependencies;
mod markers;
mod rebar;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use markers::{is_dependency_dir, marker};

use super::Settings;
use crate::toolkit::paths::{join_path, parent_path, split_path, upward};
use crate::traits::{Consulted, Layout, Link, Project};
use dependencies::Dependency;
use markers::without_version;
use rebar::Rebar;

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
    rebar: FxHashMap<String, Rebar>,
    build_dirs: Vec<PathBuf>,
    by_file_name: FxHashMap<String, Vec<Arc<str>>>,
    dependencies: OnceCell<Vec<Dependency>>,
    consulted: Consulted,
}

impl Apps {
    pub fn new(project: &Project<'_>, settings: &Settings) -> Apps {
        let rebar_configs = project.configs.iter().filter(|path| path.ends_with("rebar.config"));
        let build_files = project.configs.iter().filter(|path| !path.ends_with(".app")).map(|path| parent_path(path));
        let mut this = Apps {
            root: project.root.into(),
            settings: settings.clone(),
            apps: FxHashMap::default(),
            homes: FxHashMap::default(),
            rebar: rebar_configs.map(|path| (parent_path(path).into(), Rebar::read(project, path))).collect(),
            build_dirs: [""]
                .into_iter()
                .chain(build_files.filter(|dir| !dir.is_empty()))
                .map(|dir| project.root.join(dir))
                .collect(),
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

    /// The folder whose `rebar.config` lists `folder`, or one above it, among its sources.
    fn configured_home<'a>(&self, folder: &'a str) -> Option<&'a str> {
        upward(folder).find(|&dir| {
            let listed =
                self.rebar.get(dir).into_iter().flat_map(|config| config.src_dirs.iter().chain(&config.test_dirs));
            listed.map(|listed| join_path(dir, listed)).any(|listed| upward(folder).any(|above| above == listed))
        })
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
    fn build_root<'a>(&self, path: &'a str) -> Option<&'a str> {
        upward(parent_path(path)).filter(|&dir| self.rebar.contains_key(dir)).last()
    }

    fn dependencies(&self) -> &[Dependency] {
        self.dependencies.get_or_init(|| {
            let is_own = |name: &str, dir: &Path| {
                self.apps.iter().any(|(home, app)| app.name == name || self.root.join(home) == dir)
            };
            dependencies::find(
                &self.build_dirs,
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

    /// The same application, then the project, then dependencies, then OTP. Equally good ones are all given.
    fn module(&self, from: &str, name: &str) -> Vec<String> {
        let file_name = format!("{name}.erl");
        let among =
            |dependency: &Dependency| dependency.sources().iter().find(|path| split_path(path).1 == file_name).cloned();
        if let Some(sibling) = self.dependency_of(from).and_then(among) {
            return vec![sibling];
        }
        if let Some(paths) = self.by_file_name.get(&file_name) {
            // Another project of the repository comes after this one's own dependencies.
            let is_apart = |path: &str| self.build_root(path) != self.build_root(from);
            if paths.iter().all(|path| is_apart(path) && path.starts_with('/') != from.starts_with('/'))
                && let Some(installed) = self.dependencies().iter().find_map(among)
            {
                return vec![installed];
            }
            let rank = |path: &str| {
                let is_stray_test = parent_path(path) != parent_path(from) && self.is_test(path);
                (self.home(path) != self.home(from), is_apart(path), is_stray_test)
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
            .map(|home| join_path(home, &format!("src/{file_name}")))
            .filter(|path| !name.contains('/') && self.root.join(path).is_file());
        unseen.min().or_else(|| self.dependencies().iter().find_map(among)).into_iter().collect()
    }

    fn header(&self, from: &str, path: &str) -> Option<String> {
        let home = self.home(from);
        let mut dirs = vec![parent_path(from).to_owned(), join_path(home, "include")];
        // An umbrella's options apply to each of its applications, and may be meant from either folder.
        for (dir, config) in upward(home).filter_map(|dir| Some((dir, self.rebar.get(dir)?))) {
            dirs.extend(
                config.include_dirs.iter().flat_map(|include| [join_path(home, include), join_path(dir, include)]),
            );
        }
        dirs.extend(self.settings.include_dirs.iter().cloned().chain([join_path(home, "src")]));
        dirs.extend(self.apps.get(home).into_iter().flat_map(|app| app.folders.iter().cloned()).chain([home.into()]));
        let on_path = dirs.iter().map(|dir| join_path(dir, path)).find(|path| self.exists(path));
        on_path.or_else(|| self.in_app(from, path)).or_else(|| self.nearest(from, path))
    }

    /// A path that starts with an application's name, as `-include_lib` has it.
    fn in_app(&self, from: &str, path: &str) -> Option<String> {
        let (name, rest) = path.split_once('/')?;
        let own = self.apps.iter().filter(|(_, app)| app.name == name).map(|(home, _)| join_path(home, rest));
        own.filter(|path| self.exists(path)).min_by_key(|path| (distance(from, path), path.clone())).or_else(|| {
            let dependency = self.dependencies().iter().find(|dependency| dependency.name == name)?;
            Some(join_path(dependency.dir.to_str()?, rest)).filter(|path| self.exists(path))
        })
    }

    /// The file of that name with the most of the written path, and of those the closest.
    fn nearest(&self, from: &str, path: &str) -> Option<String> {
        let file_name = split_path(path).1;
        let in_dependency = |dependency: &Dependency| {
            dependency.sources().iter().find(|source| split_path(source).1 == file_name).cloned()
        };
        let shared_ending = |other: &str| other.rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
        let own = self.by_file_name.get(file_name).into_iter().flatten();
        let own = own
            .min_by_key(|other| (std::cmp::Reverse(shared_ending(other)), distance(from, other)))
            .map(|other| other.to_string());
        self.dependency_of(from).and_then(in_dependency).or(own)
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
            Some(("project-module", name)) if self.by_file_name.contains_key(&format!("{name}.erl")) => {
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
        let configured = upward(home).filter_map(|dir| self.rebar.get(dir)).flat_map(|config| &config.test_dirs);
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
