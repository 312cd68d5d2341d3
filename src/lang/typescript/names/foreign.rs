//! Uses of TypeScript names in other files: pages and documents that import them.

use super::is_member;
use crate::graph::{Definition, Reach};
use crate::lang::typescript::TypeScript;
use crate::source::Span;
use crate::toolkit::paths::split_path;
use crate::traits::{Bindings, Foreign, ForeignUses};

impl ForeignUses for TypeScript {
    /// A default export is imported under any name, so its file's name is the clue.
    fn foreign_clue(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Option<String> {
        let path = bindings.path(definition.file());
        let (folder, name) = split_path(&path);
        match (definition.name(), name.split('.').next()?) {
            _ if definition.reach() != Reach::Project => None,
            (_, stem) if definition.span().is_empty() => Some(stem.to_owned()).filter(|name| !name.is_empty()),
            ("default", "index") => Some(split_path(folder).1.to_owned()).filter(|name| !name.is_empty()),
            ("default", stem) => Some(stem.to_owned()).filter(|name| !name.is_empty()),
            (name, _) => Some(name.into()),
        }
    }

    fn is_foreign_use(&self, bindings: &mut dyn Bindings, text: &Foreign, span: Span, definition: &Definition) -> bool {
        let ((before, after), home) = (text.around(span), definition.file());
        let specifier = text.imports.iter().find(|(specifier, _)| specifier.contains(span.start));
        if definition.span().is_empty() {
            // A build script or a deployment names the file itself.
            let path = bindings.path(home);
            let (folder, name) = split_path(&path);
            let is_whole = text.source.text()[span.start as usize..].starts_with(name);
            let is_imported = specifier.is_some_and(|&(specifier, _)| is_import(text, specifier));
            return is_whole && !is_imported && before.trim_end_matches('/').ends_with(split_path(folder).1);
        }
        if definition.name() == "default" || specifier.is_some() {
            return definition.name() == "default" && specifier.is_some_and(|(_, file)| *file == home);
        }
        // In a document, a word between spaces is prose.
        let is_prose = before.strip_suffix(' ').is_some_and(|rest| rest.ends_with(char::is_alphabetic))
            && after.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        let is_page = ["<script", "<template"].iter().any(|tag| text.source.text().contains(tag));
        let is_imported =
            text.imports.iter().any(|&(specifier, file)| is_import(text, specifier) && bindings.sees(file, home));
        if is_member(definition) {
            return is_imported && !is_prose && !before.ends_with(['<', '/', '-']) && !after.starts_with('-');
        }
        !is_prose && (is_imported || is_page && is_global(bindings, definition))
    }
}

/// A config file that names a path holds no code, and a page that loads a module gets no names from it.
fn is_import(text: &Foreign, specifier: Span) -> bool {
    let statement = text.around(specifier).0.trim_end_matches(['"', '\'', '`', '(', ' ']);
    ["from", "import", "require"].iter().any(|word| statement.ends_with(word))
}

fn is_global(bindings: &mut dyn Bindings, definition: &Definition) -> bool {
    let found = bindings.probe_root(definition.file(), &[definition.name()]);
    found.iter().any(|global| global.identity() == definition.identity())
}
