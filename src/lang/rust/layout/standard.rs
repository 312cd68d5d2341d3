//! The standard library: its source if that is installed, and else the model that comes with xstitch.

use std::path::{Path, PathBuf};

use super::{manifest, subfolders};
use crate::platform::{RealPath, spelled};
use crate::source::Source;

pub(super) const MODEL: &str = "<built-in>/std";

/// What the real library makes with macros that are too intricate to follow. It goes with the model too.
pub(super) const SUPPLEMENT: &str = "<built-in>/supplement.rs";

/// Stands for each dependency whose source is not there.
pub(super) const ABSENT: &str = "<built-in>/absent.rs";

pub(super) const CRATES: [&str; 3] = ["core", "alloc", "std"];

const MODEL_FILES: [(&str, &str); 7] = [
    ("lib.rs", include_str!("model/lib.rsi")),
    ("collections.rs", include_str!("model/collections.rsi")),
    ("iter.rs", include_str!("model/iter.rsi")),
    ("options.rs", include_str!("model/options.rsi")),
    ("pointers.rs", include_str!("model/pointers.rsi")),
    ("sequences.rs", include_str!("model/sequences.rsi")),
    ("traits.rs", include_str!("model/traits.rsi")),
];

pub(crate) fn built_in(path: &str) -> Option<&'static str> {
    match path {
        ABSENT => Some(""),
        SUPPLEMENT => Some(include_str!("model/supplement.rsi")),
        _ => {
            let name = manifest::below(MODEL, path)?;
            MODEL_FILES.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
        }
    }
}

pub(super) fn model_files() -> Vec<String> {
    MODEL_FILES.iter().map(|(name, _)| format!("{MODEL}/{name}")).collect()
}

/// For a file outside the project.
pub(crate) fn is_standard(path: &str) -> bool {
    path.starts_with("<built-in>") || ["/core/src/", "/alloc/src/", "/std/src/"].iter().any(|part| path.contains(part))
}

/// The `library` folder. `RUST_SRC_PATH` has the last word, so setting it to nothing selects the model.
pub(super) fn find(root: &Path) -> Option<String> {
    let in_sysroot = |sysroot: PathBuf| sysroot.join("lib/rustlib/src/rust/library");
    let places: Box<dyn Iterator<Item = PathBuf>> = match std::env::var_os("RUST_SRC_PATH") {
        Some(path) => Box::new(Some(PathBuf::from(path)).filter(|path| path.is_absolute()).into_iter()),
        None => {
            let sysroots = toolchains(root)
                .into_iter()
                .chain(compiler_sysroots())
                .chain(["/usr", "/usr/local"].map(PathBuf::from));
            // Debian keeps it apart.
            let packaged = std::iter::once_with(|| subfolders(Path::new("/usr/src"))).flatten().rev();
            Box::new(sysroots.map(in_sysroot).chain(packaged.map(|folder| folder.join("library"))))
        }
    };
    let mut libraries =
        places.filter(|folder| CRATES.iter().all(|name| folder.join(name).join("src/lib.rs").is_file()));
    Some(spelled(&libraries.next()?.real_path().ok()?))
}

/// Those of rustup, the one that the project would be built with first.
fn toolchains(root: &Path) -> Vec<PathBuf> {
    let home = std::env::var_os("RUSTUP_HOME").map(PathBuf::from).or_else(|| Some(dirs::home_dir()?.join(".rustup")));
    let Some(home) = home else { return Vec::new() };
    let channel = |folder: &Path| {
        let files = ["rust-toolchain.toml", "rust-toolchain"].map(|name| folder.join(name));
        let (source, _) = files.iter().find_map(|path| Source::read(path).ok())?;
        let table = source.text().parse::<toml::Table>().ok();
        Some(
            table
                .as_ref()
                .and_then(|it| it.get("toolchain")?.get("channel")?.as_str())
                .unwrap_or(source.text().trim())
                .to_owned(),
        )
    };
    let default =
        || Some(manifest::read_table(&home.join("settings.toml"))?.get("default_toolchain")?.as_str()?.to_owned());
    let wanted = [std::env::var("RUSTUP_TOOLCHAIN").ok(), root.ancestors().find_map(channel), default()];
    let mut installed = subfolders(&home.join("toolchains"));
    installed.sort_by_key(|folder| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        wanted.iter().position(|it| it.as_ref().is_some_and(|it| name.starts_with(it))).unwrap_or(wanted.len())
    });
    installed
}

/// The folder above the `bin` of each `rustc` on the path. None is run.
fn compiler_sysroots() -> impl Iterator<Item = PathBuf> {
    let folders: Vec<PathBuf> = std::env::var_os("PATH").iter().flat_map(std::env::split_paths).collect();
    let name = format!("rustc{}", std::env::consts::EXE_SUFFIX);
    let compilers =
        folders.into_iter().filter(|it| it.is_absolute()).filter_map(move |it| it.join(&name).real_path().ok());
    compilers.filter_map(|compiler| Some(compiler.parent()?.parent()?.to_owned()))
}
