//! Where cargo has put the sources of a dependency: in a `vendor` folder, or under its own home.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use semver::{Version, VersionReq};
use serde::Deserialize;

use super::manifest::{self, Dependency, Package};
use super::subfolders;
use crate::platform::{RealPath, spelled};
use crate::source::Source;

/// How far into a git checkout a package is sought.
const MAX_DEPTH: usize = 4;

#[derive(Default, Deserialize)]
pub(super) struct Lock {
    #[serde(default)]
    package: Vec<Locked>,
    /// The folder that it lies in.
    #[serde(skip)]
    folder: PathBuf,
}

#[derive(Deserialize)]
pub(super) struct Locked {
    pub name: String,
    version: String,
    /// `None` for one that a path gives.
    pub source: Option<String>,
    /// Each is a name, and then a version if the name is not enough.
    #[serde(default)]
    dependencies: Vec<String>,
}

impl Lock {
    pub fn read(path: &Path) -> Option<Lock> {
        let lock: Lock = toml::from_str(Source::read(path).ok()?.0.text()).ok()?;
        Some(Lock { folder: path.parent()?.into(), ..lock })
    }

    pub fn packages(&self) -> &[Locked] {
        &self.package
    }

    /// The version of `dependency` that `user` is built with.
    pub fn resolve(&self, user: &Package, dependency: &Dependency) -> Option<&Locked> {
        let named = |name: &str| self.package.iter().filter(|locked| locked.name == name).collect::<Vec<_>>();
        let users = named(&user.name);
        let own = users.iter().find(|it| it.version == user.version).or(users.iter().find(|it| it.source.is_none()))?;
        let is_listed = |locked: &&Locked| {
            let mut entries = own.dependencies.iter().map(|entry| entry.split(' '));
            entries.any(|mut it| {
                it.next() == Some(&locked.name) && it.next().is_none_or(|version| version == locked.version)
            })
        };
        let listed: Vec<&Locked> = named(&dependency.package).into_iter().filter(is_listed).collect();
        listed.iter().find(|locked| meets(&locked.version, dependency)).or(listed.first()).copied()
    }
}

fn meets(version: &str, dependency: &Dependency) -> bool {
    let requirement = dependency.requirement.as_deref().and_then(|text| VersionReq::parse(text).ok());
    Version::parse(version).is_ok_and(|version| requirement.is_none_or(|it| it.matches(&version)))
}

pub(super) struct CargoHome {
    folder: PathBuf,
    registries: OnceCell<Vec<PathBuf>>,
    unpacked: OnceCell<Vec<PathBuf>>,
}

impl CargoHome {
    pub fn find() -> CargoHome {
        let folder =
            std::env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(dirs::home_dir()?.join(".cargo")));
        let folder = folder.and_then(|it| it.real_path().ok()).unwrap_or_default();
        CargoHome { folder, registries: OnceCell::new(), unpacked: OnceCell::new() }
    }

    /// The folders that get an entry when cargo unpacks a crate.
    pub fn registries(&self) -> &[PathBuf] {
        let is_known = self.folder.is_absolute();
        self.registries
            .get_or_init(|| if is_known { subfolders(&self.folder.join("registry/src")) } else { Vec::new() })
    }

    pub fn locked_folder(&self, lock: &Lock, locked: &Locked) -> Option<String> {
        // A lock file is untrusted, and its names become parts of a path.
        let versioned = Some(format!("{}-{}", locked.name, locked.version)).filter(|it| !it.contains(['/', '\\']))?;
        let vendored = [&versioned, &locked.name].map(|name| lock.folder.join("vendor").join(name));
        let registered = self.registries().iter().map(|registry| registry.join(&versioned));
        let mut places = vendored.into_iter().filter(|folder| is_vendored(folder)).chain(registered);
        let found = match locked.source.as_deref()?.strip_prefix("git+") {
            Some(url) => places.next().filter(|it| is_vendored(it)).or_else(|| self.checkout(url, &locked.name)),
            None => places.find(|folder| folder.join(manifest::FILE_NAME).is_file()),
        };
        found.map(|folder| spelled(&folder))
    }

    /// With no lock file: the latest version that is there and would do.
    pub fn latest(&self, dependency: &Dependency) -> Option<String> {
        let unpacked = self.unpacked.get_or_init(|| self.registries().iter().flat_map(|it| subfolders(it)).collect());
        let versions = unpacked.iter().filter_map(|folder| {
            let version = folder.file_name()?.to_str()?.strip_prefix(&dependency.package)?.strip_prefix('-')?;
            (dependency.requirement.is_some() && meets(version, dependency))
                .then_some((Version::parse(version).ok()?, folder))
        });
        versions.max().map(|(_, folder)| spelled(folder))
    }

    /// A checkout lies in `git/checkouts/REPOSITORY-HASH/COMMIT`, where the commit is shortened.
    fn checkout(&self, url: &str, package: &str) -> Option<PathBuf> {
        let commit = url.rsplit_once('#').filter(|_| self.folder.is_absolute())?.1;
        let is_commit = |folder: &PathBuf| {
            folder.file_name().and_then(|name| name.to_str()).is_some_and(|it| commit.starts_with(it))
        };
        let checkouts = subfolders(&self.folder.join("git/checkouts")).into_iter().flat_map(|it| subfolders(&it));
        let mut level: Vec<PathBuf> = checkouts.filter(is_commit).collect();
        let is_package = |folder: &&PathBuf| {
            let table = manifest::read_table(&folder.join(manifest::FILE_NAME));
            table.is_some_and(|it| it.get("package").and_then(|own| own.get("name")?.as_str()) == Some(package))
        };
        for _ in 0..=MAX_DEPTH {
            if let Some(found) = level.iter().find(is_package) {
                return Some(found.clone());
            }
            level = level.iter().flat_map(|folder| subfolders(folder)).filter(|it| !it.ends_with(".git")).collect();
        }
        None
    }
}

/// Whether `cargo vendor` wrote this package.
pub(super) fn is_vendored(folder: &Path) -> bool {
    folder.join(".cargo-checksum.json").is_file()
}
