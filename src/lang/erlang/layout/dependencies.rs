//! The applications that a project depends on: fetched ones, and the installed OTP.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use super::build::Build;
use super::markers::without_version;
use crate::lang::erlang::parse::files;
use crate::platform::{HOST, RealPath, spelled};
use crate::toolkit::folders::entries;
use crate::toolkit::paths::is_absolute;
use crate::traits::Consulted;

/// Source folders are searched this deep, which also ends a loop of links.
const MAX_DEPTH: usize = 6;

pub(super) struct Dependency {
    pub name: String,
    /// Absolute, without symbolic links.
    pub dir: PathBuf,
    /// The source folders that the project's `overrides` give it.
    overridden_dirs: Vec<String>,
    build: OnceCell<Build>,
    sources: OnceCell<Vec<String>>,
}

impl Dependency {
    pub fn build(&self) -> &Build {
        self.build.get_or_init(|| Build::of_folder(&self.dir, &[""]).unwrap_or_default())
    }

    /// Absolute paths.
    pub fn sources(&self) -> &[String] {
        self.sources.get_or_init(|| {
            // A dependency is built under no profile of its own.
            let own =
                self.build().src_dirs.iter().filter(|dir| !dir.is_optional).map(|dir| (&*dir.path, dir.is_recursive));
            let mut folders: Vec<_> = own.chain(self.overridden_dirs.iter().map(|dir| (&**dir, true))).collect();
            folders.retain(|(dir, _)| !dir.starts_with("..") && !is_absolute(dir));
            folders.extend(folders.iter().all(|(dir, _)| *dir != "src").then_some(("src", true)));
            let walks = folders.into_iter().chain([("include", true)]).map(|(folder, is_recursive)| {
                let depth = if is_recursive { MAX_DEPTH } else { 1 };
                ignore::WalkBuilder::new(self.dir.join(folder)).standard_filters(false).max_depth(Some(depth)).build()
            });
            let paths = walks.flatten().flatten().map(|entry| spelled(entry.path()));
            let mut sources: Vec<String> =
                paths.filter(|path| files::module_of_path(path).is_some() || path.ends_with(".hrl")).collect();
            sources.sort();
            sources.dedup();
            sources
        })
    }
}

/// In order of preference, one of each name. `builds` are the folders with a build file.
pub(super) fn find(
    builds: &[(PathBuf, &Build)],
    otp_root: Option<&Path>,
    is_own: impl Fn(&str, &Path) -> bool,
    consulted: &Consulted,
) -> Vec<Dependency> {
    let mut holders = Vec::new();
    for (dir, build) in builds {
        let mut profiles = entries(&dir.join(build.base_dir.as_deref().unwrap_or("_build")));
        profiles.sort_by_key(|profile| !profile.ends_with("default"));
        holders.push(dir.join(build.deps_dir.as_deref().unwrap_or("_checkouts")));
        holders.extend(profiles.iter().map(|profile| profile.join("lib")));
        holders.push(dir.join("deps"));
    }
    holders.extend(std::env::var_os("ERL_LIBS").iter().flat_map(std::env::split_paths).filter(|dir| dir.is_absolute()));
    holders.extend(otp_root.map(PathBuf::from).or_else(installed_otp).map(|root| root.join("lib")));
    let mut found: Vec<Dependency> = Vec::new();
    for holder in holders {
        let mut apps = entries(&holder);
        apps.sort_by_cached_key(|app| std::cmp::Reverse(version(app)));
        for app in apps {
            let name = without_version(app.file_name().and_then(|name| name.to_str()).unwrap_or_default());
            // A build folder also holds the project's own applications, as links and copies.
            if let Ok(dir) = app.real_path()
                && !is_own(name, &dir)
                && found.iter().all(|known| known.name != name)
            {
                if dir != app {
                    consulted.note_links(&app);
                }
                let overrides = builds.iter().flat_map(|(_, build)| &build.overridden_dirs);
                let overridden_dirs = overrides.filter(|(app, _)| app == name).map(|(_, dir)| dir.clone()).collect();
                let (build, sources) = Default::default();
                found.push(Dependency { name: name.into(), dir, overridden_dirs, build, sources });
            }
        }
    }
    found
}

fn version(app: &Path) -> Vec<u32> {
    let name = app.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    name[without_version(name).len()..].split(['-', '.']).filter_map(|part| part.parse().ok()).collect()
}

/// The installation that `erl` on the PATH belongs to, else one in a usual place.
fn installed_otp() -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let programs = std::env::split_paths(&path)
        .flat_map(|dir| [dir.join("erl"), dir.join("erl.exe")])
        .filter_map(|erl| erl.real_path().ok());
    let holders = HOST.installation_folders().iter().map(Path::new);
    let usual = holders.flat_map(|holder| ["erlang", "Erlang OTP"].map(|name| holder.join(name)));
    let mut roots = programs.filter_map(|erl| Some(erl.parent()?.parent()?.to_owned())).chain(usual);
    roots.find(|root| root.join("releases").is_dir() && root.join("lib").is_dir())
}
