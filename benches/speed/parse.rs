//! The baseline: tree-sitter parsing every file, on the same threads and allocator as xstitch.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

/// The source files with their sizes, largest first.
pub fn sources(root: &Path) -> Vec<(PathBuf, u64)> {
    let entries = ignore::Walk::new(root).flatten().filter(|entry| grammar(entry.path()).is_some());
    let mut sources: Vec<_> = entries
        .filter_map(|entry| Some((entry.metadata().ok().filter(|found| found.is_file())?.len(), entry.into_path())))
        .collect();
    sources.sort();
    sources.into_iter().rev().map(|(size, path)| (path, size)).collect()
}

pub fn all(root: &Path) -> Result<()> {
    sources(root).iter().par_bridge().try_for_each_init(tree_sitter::Parser::new, |parser, (path, _)| {
        grammar(path).iter().try_for_each(|grammar| parser.set_language(grammar))?;
        std::hint::black_box(parser.parse(String::from_utf8_lossy(&std::fs::read(path)?).as_bytes(), None));
        Ok(())
    })
}

fn grammar(path: &Path) -> Option<tree_sitter::Language> {
    let grammar = match path.extension()?.to_str()? {
        "erl" | "hrl" | "escript" => tree_sitter_erlang::LANGUAGE,
        "py" | "pyi" => tree_sitter_python::LANGUAGE,
        "rs" => tree_sitter_rust::LANGUAGE,
        "sol" => tree_sitter_solidity::LANGUAGE,
        "ts" | "mts" | "cts" => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
        "tsx" | "js" | "jsx" | "mjs" | "cjs" => tree_sitter_typescript::LANGUAGE_TSX,
        _ => return None,
    };
    Some(grammar.into())
}
