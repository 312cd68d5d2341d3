//! Checks and compiles the `.tsg` rules, and fingerprints all that a stored graph depends on.

#[path = "src/graph/rules/compile.rs"]
mod compile;
#[path = "src/graph"]
mod graph {
    pub mod program;
}
#[path = "src/graph/rules/query.rs"]
mod query;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

fn main() {
    if let Err(error) = run() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let rule_sets: [(&str, tree_sitter::Language, &[&str]); _] = [
        ("erlang", tree_sitter_erlang::LANGUAGE.into(), &["erlang"]),
        ("erlang-local", tree_sitter_erlang::LANGUAGE.into(), &["erlang/local"]),
        ("python", tree_sitter_python::LANGUAGE.into(), &["python"]),
        ("rust", tree_sitter_rust::LANGUAGE.into(), &["rust"]),
        ("solidity", tree_sitter_solidity::LANGUAGE.into(), &["solidity"]),
        ("typescript", tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(), &["typescript"]),
        ("tsx", tree_sitter_typescript::LANGUAGE_TSX.into(), &["typescript", "typescript/jsx"]),
    ];
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let compiler = fingerprint(&["src/graph/rules", "src/graph/program.rs"])?;
    for (name, grammar, folders) in rule_sets {
        let rules = compile::RuleText::read(Path::new("tsg"), folders)?;
        // Compiling the queries takes seconds, so an unchanged set is left alone.
        let (version, version_file) =
            (format!("{compiler} {}", xxh3_64(rules.text.as_bytes())), out.join(format!("{name}.version")));
        if fs::read_to_string(&version_file).is_ok_and(|known| known == version) {
            continue;
        }
        let program = rules.compile(&grammar).map_err(|error| format!("{name} rules: {error}"))?;
        let bytes = postcard::to_allocvec(&(folders, program)).map_err(|error| error.to_string())?;
        fs::write(out.join(format!("{name}.rules")), bytes)?;
        fs::write(version_file, version)?;
    }
    let all = fingerprint(&["tsg", "src/source", "src/graph", "src/store", "src/toolkit", "src/traits", "src/lang"])?;
    fs::write(out.join("fingerprint.rs"), format!("{all}_u64"))?;
    Ok(())
}

fn fingerprint(folders: &[&str]) -> std::io::Result<u64> {
    let mut hash = Xxh3::new();
    hash.update(env!("CARGO_PKG_VERSION").as_bytes());
    let mut pending: Vec<_> = folders.iter().map(PathBuf::from).collect();
    folders.iter().for_each(|folder| println!("cargo::rerun-if-changed={folder}"));
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            for entry in fs::read_dir(path)? {
                pending.push(entry?.path());
            }
            pending.sort();
        } else {
            hash.update(&fs::read(path)?);
        }
    }
    Ok(hash.digest())
}
