//! Loading a tree-sitter grammar from a shared library, or from its C source.
//!
//! `tree-sitter-loader` is not used: it keys its cache by the grammar's name, so two versions would
//! overwrite each other, and it panics where there is no compiler.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use regex::bytes::Regex;
use tree_sitter::{LANGUAGE_VERSION, Language, MIN_COMPATIBLE_LANGUAGE_VERSION};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::platform::{HOST, RealPath};
use crate::workspace::languages_folder;

/// The grammar, and a hash of its code. `name` chooses among the grammars of one library.
pub(super) fn load(path: &Path, name: &str) -> Result<(Language, u64), String> {
    let path = path.real_path().map_err(|error| format!("the grammar {}: {error}", path.display()))?;
    if !path.is_dir() {
        let bytes = read(&path)?;
        return Ok((open(&path, &bytes, name)?, xxh3_64(&bytes)));
    }
    let Some(folder) = [path.join("src"), path.clone()].into_iter().find(|it| it.join("parser.c").is_file()) else {
        let cure =
            "name the folder that holds the grammar's `src`, and run `tree-sitter generate --abi 14` there if need be";
        return Err(format!("the grammar {} has no src/parser.c; {cure}", path.display()));
    };
    let sources = ["parser.c", "scanner.c", "scanner.cc", "scanner.cpp"].map(|name| folder.join(name));
    let sources: Vec<PathBuf> = sources.into_iter().filter(|source| source.is_file()).collect();
    let version = hash_with_headers(&sources, &folder)?;
    let file_name = format!("{version:016x}-{}.{}", std::env::consts::ARCH, std::env::consts::DLL_EXTENSION);
    let try_open = |library: &Path| Ok((open(library, &read(library)?, name)?, version));
    let cache = languages_folder().filter(|cache| std::fs::create_dir_all(cache).is_ok());
    if let Some(Ok(loaded)) = cache.as_ref().map(|cache| try_open(&cache.join(&file_name))) {
        return Ok(loaded);
    }
    // It is built apart and then moved, so no other process loads half of it.
    let scratch = cache.as_ref().and_then(|cache| tempfile::tempdir_in(cache).ok()).map_or_else(tempfile::tempdir, Ok);
    let scratch = scratch.map_err(|error| format!("there is no folder to compile the grammar in: {error}"))?;
    let built = scratch.path().join(&file_name);
    compile(&sources, &folder, &built)?;
    let kept = cache.map(|cache| cache.join(&file_name)).filter(|kept| std::fs::rename(&built, kept).is_ok());
    try_open(&kept.unwrap_or(built))
}

pub(super) fn check_version(grammar: &Language) -> Result<(), String> {
    let (version, oldest) = (grammar.version(), MIN_COMPATIBLE_LANGUAGE_VERSION);
    if (oldest..=LANGUAGE_VERSION).contains(&version) {
        return Ok(());
    }
    Err(format!(
        "its grammar has ABI version {version}, and xstitch loads {oldest} to {LANGUAGE_VERSION}; \
         run `tree-sitter generate --abi {LANGUAGE_VERSION}` in the grammar's folder, or use a release that was made so"
    ))
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => Err(format!("{} is not a regular file", path.display())),
        _ => std::fs::read(path).map_err(|error| format!("{}: {error}", path.display())),
    }
}

/// A scanner may keep its code in a header, even one outside `folder`.
fn hash_with_headers(sources: &[PathBuf], folder: &Path) -> Result<u64, String> {
    let (mut hash, mut pending, mut seen) = (Xxh3::new(), sources.to_vec(), BTreeSet::new());
    while let Some(file) = pending.pop() {
        let bytes = read(&file)?;
        hash.update(&bytes);
        for at in memchr::memmem::find_iter(&bytes, "#include") {
            let line = bytes[at..].split(|&byte| byte == b'\n').next().unwrap_or_default();
            let name = String::from_utf8_lossy(line.split(|byte| b"\"<>".contains(byte)).nth(1).unwrap_or_default());
            let header = file.parent().into_iter().chain([folder]).find_map(|it| it.join(&*name).real_path().ok());
            pending.extend(header.filter(|header| header.is_file() && seen.insert(header.clone())));
        }
    }
    Ok(hash.digest())
}

fn compile(sources: &[PathBuf], folder: &Path, library: &Path) -> Result<(), String> {
    let compiler = std::env::var("CC").ok().filter(|it| !it.trim().is_empty()).unwrap_or(HOST.c_compiler().into());
    let mut words = compiler.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words).args(["-shared", "-fPIC", "-O1", "-w", "-I"]).arg(folder).args(sources).arg("-o").arg(library);
    if sources.iter().any(|source| source.extension().is_some_and(|extension| extension != "c")) {
        command.arg(HOST.cpp_library());
    }
    // The server's own input and output carry the protocol, and the current folder may be a checkout.
    let output = command.current_dir(folder).stdin(Stdio::null()).output().map_err(|error| {
        let cure = "install one, name it in CC, or give `grammar` a shared library that is built already";
        format!("the grammar needs a C compiler, and `{compiler}` cannot be run ({error}); {cure}")
    })?;
    if output.status.success() && library.is_file() {
        return Ok(());
    }
    let said: Vec<_> = String::from_utf8_lossy(&output.stderr).lines().take(12).map(String::from).collect();
    Err(format!("the C compiler `{compiler}` failed on the grammar in {}:\n{}", folder.display(), said.join("\n")))
}

/// A library that does not name a grammar's function is never loaded, so none of its code is run.
fn open(path: &Path, bytes: &[u8], name: &str) -> Result<Language, String> {
    static FUNCTION: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"(?-u)tree_sitter_\w+\x00").ok());
    let found = FUNCTION.iter().flat_map(|it| it.find_iter(bytes)).map(|it| &it.as_bytes()[..it.len() - 1]);
    let names: BTreeSet<_> = found.map(String::from_utf8_lossy).filter(|it| !it.contains("_external_")).collect();
    let (shown, cure) = (path.display(), "`grammar` takes a grammar's folder, or what `tree-sitter build` makes of it");
    if names.is_empty() {
        return Err(format!("{shown} is not the shared library of a tree-sitter grammar; {cure}"));
    }
    // SAFETY: the user has named this library as a grammar, which is to trust its code.
    let library = unsafe { libloading::Library::new(path) }
        .map_err(|error| format!("{shown} cannot be loaded ({error}); {cure}"))?;
    // SAFETY: by tree-sitter's convention, a function of such a name takes nothing and returns its grammar.
    let function = |name: &str| {
        unsafe { library.get::<unsafe extern "C" fn() -> *const tree_sitter::ffi::TSLanguage>(name.as_bytes()) }.ok()
    };
    let exported: Vec<&str> = names.iter().map(|it| &**it).filter(|it| function(it).is_some()).collect();
    let only = Some(&exported).filter(|it| it.len() == 1).and_then(|it| function(it[0]));
    let Some(chosen) = function(&format!("tree_sitter_{}", name.replace('-', "_"))).or(only) else {
        return Err(match exported.is_empty() {
            true => format!("{shown} exports no tree-sitter grammar; {cure}"),
            false => format!("{shown} holds several grammars ({}); let `name` be one of theirs", exported.join(", ")),
        });
    };
    // SAFETY: as above.
    let grammar = unsafe { chosen() };
    if grammar.is_null() {
        return Err(format!("{shown} gave no grammar; {cure}"));
    }
    // The grammar's tables are in the library, which must therefore stay loaded.
    std::mem::forget(library);
    // SAFETY: the pointer is a grammar's, and is valid for good.
    Ok(unsafe { Language::from_raw(grammar) })
}
