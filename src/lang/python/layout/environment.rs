//! Where the packages and the standard library are installed. No interpreter is run to ask.

use std::path::{Path, PathBuf};

use crate::platform::{RealPath, spelled};
use crate::source::Source;
use crate::toolkit::folders::entries;
use crate::toolkit::paths::{is_absolute, join_path};
use crate::traits::Consulted;

#[derive(Default)]
pub(super) struct Environment {
    pub standard: Option<String>,
    pub sites: Vec<String>,
    /// Both of those, and what their `.pth` files add, in the order of the import path.
    pub folders: Vec<String>,
    /// The packages that setuptools has installed as editable, each with its place.
    pub editable: Vec<(String, String)>,
}

/// Whether `dir` is a virtual environment or holds installed packages.
pub(crate) fn is_installed_in(dir: &Path) -> bool {
    match dir.file_name().and_then(|name| name.to_str()) {
        Some("site-packages" | "dist-packages" | "__pycache__" | "__pypackages__" | ".tox" | ".nox" | ".eggs") => true,
        Some(name) => name.contains("env") && (dir.join("pyvenv.cfg").is_file() || dir.join("conda-meta").is_dir()),
        None => false,
    }
}

pub(super) fn is_installed(path: &str) -> bool {
    path.contains("-packages/") || path.contains("/lib/python3") || is_absolute(path) && path.contains("/Lib/")
}

impl Environment {
    /// The active environment, else one in the project or right above it, else that of the `python3` on the PATH.
    pub fn find(root: &Path, roots: &[String], consulted: &Consulted) -> Environment {
        let active = ["VIRTUAL_ENV", "CONDA_PREFIX"].into_iter().filter_map(std::env::var_os).map(PathBuf::from);
        let homes = roots.iter().map(|it| root.join(it)).chain(root.ancestors().take(3).map(PathBuf::from));
        let own = homes.flat_map(|home| [".venv", "venv", "env", ".env"].map(|name| home.join(name)));
        let own = own.filter(|it| it.join("pyvenv.cfg").is_file());
        let prefix = active.filter(|it| it.is_dir()).chain(own).next();
        let settings = prefix
            .iter()
            .map(|it| it.join("pyvenv.cfg"))
            .inspect(|it| consulted.note(it))
            .find_map(|it| text(&it))
            .unwrap_or_default();
        let setting = |key: &str| {
            settings
                .lines()
                .filter_map(|it| it.split_once('='))
                .find(|(own, _)| own.trim() == key)
                .map(|(_, value)| value.trim())
        };
        let base = setting("home")
            .map(PathBuf::from)
            .map(|home| if home.ends_with("bin") { home.with_file_name("") } else { home });
        let installations: Vec<PathBuf> = base.into_iter().chain(prefix.clone()).chain(on_path()).collect();
        let own_libraries: Vec<PathBuf> = prefix.iter().flat_map(|it| libraries(it)).collect();
        let mut standards: Vec<PathBuf> =
            installations.iter().flat_map(|it| libraries(it)).filter(|it| it.join("os.py").is_file()).collect();
        standards.sort_by_key(|it| own_libraries.iter().all(|own| own.file_name() != it.file_name()));
        let sees_system = prefix.is_none() || setting("include-system-site-packages") == Some("true");
        let system = installations
            .iter()
            .filter(|_| sees_system)
            .flat_map(|it| [it.join("local"), it.clone()])
            .flat_map(|it| libraries(&it));
        let sites = own_libraries
            .into_iter()
            .chain(system)
            .flat_map(|it| ["site-packages", "dist-packages"].map(|name| it.join(name)));
        let mut environment =
            Environment { standard: standards.first().map(|it| spelled(it)), ..Environment::default() };
        environment.folders.extend(environment.standard.clone());
        sites.filter(|it| it.is_dir()).for_each(|site| environment.add_site(&site));
        environment
    }

    fn add_site(&mut self, site: &Path) {
        let folder = spelled(site);
        if self.sites.contains(&folder) {
            return;
        }
        self.sites.push(folder.clone());
        self.folders.push(folder.clone());
        for path in entries(site) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if name.ends_with(".pth") {
                let text = text(&path).unwrap_or_default();
                let lines = text
                    .lines()
                    .map(str::trim)
                    .filter(|it| !it.is_empty() && !it.starts_with('#') && !it.starts_with("import "));
                self.folders.extend(lines.map(|it| join_path(&folder, it)));
            } else if name.starts_with("__editable__") && name.ends_with("_finder.py") {
                let text = text(&path).unwrap_or_default();
                let mapping = text.lines().find(|it| it.starts_with("MAPPING")).unwrap_or_default();
                let quoted: Vec<&str> = mapping.split(['\'', '"']).skip(1).step_by(2).collect();
                self.editable.extend(
                    quoted
                        .chunks_exact(2)
                        .map(|pair| (pair[0].into(), join_path(&folder, &pair[1].replace(r"\\", r"\")))),
                );
            }
        }
    }
}

/// The folders of an installation that may hold its library, the latest version first.
fn libraries(prefix: &Path) -> Vec<PathBuf> {
    let version = |path: &PathBuf| {
        path.file_name()?
            .to_str()?
            .strip_prefix("python3")
            .map(|it| it.trim_matches(['.', 't']).parse().unwrap_or(0_u32))
    };
    let mut found: Vec<PathBuf> = entries(&prefix.join("lib")).into_iter().filter(|it| version(it).is_some()).collect();
    found.sort_by_key(|it| std::cmp::Reverse(version(it)));
    found.extend(Some(prefix.join("Lib")).filter(|it| it.is_dir()));
    found
}

/// The installation of the first Python on the PATH that has a standard library.
fn on_path() -> Option<PathBuf> {
    let folders: Vec<PathBuf> =
        std::env::var_os("PATH").iter().flat_map(std::env::split_paths).filter(|it| it.is_absolute()).collect();
    let programs = folders
        .iter()
        .flat_map(|it| ["python3", "python.exe"].map(|name| it.join(name)))
        .filter_map(|it| it.real_path().ok());
    let prefix = |program: PathBuf| match program.parent()? {
        // That of pyenv only starts the version that is selected.
        folder if folder.ends_with("shims") => {
            let version = std::env::var("PYENV_VERSION").ok().or_else(|| text(&folder.with_file_name("version")))?;
            Some(folder.with_file_name("versions").join(version.split_whitespace().next()?))
        }
        folder => Some(if folder.ends_with("bin") { folder.parent()? } else { folder }.into()),
    };
    programs.filter_map(prefix).find(|it| libraries(it).iter().any(|library| library.join("os.py").is_file()))
}

fn text(path: &Path) -> Option<String> {
    Some(Source::read(path).ok()?.0.text().into())
}
