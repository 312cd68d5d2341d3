//! Renaming, calls and unused code in Rust.

mod collisions;
mod doubts;
mod edits;
mod modules;
mod unused;

use super::Rust;
use super::syntax::nodes::is_in_documentation;
use super::syntax::notes::{Space, Usage};
use super::tokens::{is_keyword, is_primitive};
use crate::graph::{Definition, Reference, Token};
use crate::source::FileId;
use crate::toolkit::words::{identifier, is_among};
use crate::traits::{Calls, Doubt, Edit, Inspect, Names, Remark, Renames, Renaming};

const RESERVED: &str = "abstract become box do final gen macro override priv try typeof unsized virtual yield";

/// Whether the name is written with `r#`.
fn needs_escape(name: &str) -> bool {
    is_keyword(name) || is_among(name, RESERVED)
}

impl Renames for Rust {
    fn new_name(&self, definition: &Definition, text: &str) -> Result<String, String> {
        let written = match definition.kind() {
            "lifetime" | "label" => text.strip_prefix('\''),
            "metavariable" => text.strip_prefix('$'),
            _ => None,
        };
        let raw = written.unwrap_or(text).strip_prefix("r#");
        let name = identifier(
            raw.or(written).unwrap_or(text),
            |c| c.is_alphabetic() || c == '_',
            char::is_alphanumeric,
            "_ crate self Self super",
        )?;
        match definition.kind() {
            _ if definition.span().is_empty() => Err("a crate is named by its manifest".into()),
            _ if matches!(definition.name(), "self" | "impl" | "_") => {
                Err(format!("`{}` is a keyword", definition.name()))
            }
            "lifetime" | "label" if needs_escape(&name) => Err("it is reserved".into()),
            "metavariable" => Ok(name),
            _ if needs_escape(&name) && raw.is_none() => Err(format!("it is reserved, though `r#{name}` would do")),
            kind if is_primitive(&name) && Space::Type.holds(kind) => Err("it is the name of a primitive type".into()),
            _ => Ok(name),
        }
    }

    /// What one name means in different configurations is. A module and a function under one import are not.
    fn is_one_symbol(&self, _project: &mut dyn Inspect, a: &Definition, b: &Definition) -> bool {
        a.kind() == b.kind()
            || [Space::Value, Space::Type, Space::Macro].iter().any(|it| it.holds(a.kind()) && it.holds(b.kind()))
    }

    fn companions(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Definition> {
        renaming.definitions.iter().flat_map(|own| self.twins(project, own)).collect()
    }

    fn are_tied(&self, reference: &Reference, _definition: &Definition) -> bool {
        Usage::of(reference) == Usage::Rebinding
    }

    fn obstacle(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Option<Remark> {
        let mut fixed =
            renaming.definitions.iter().filter_map(|it| Some(Remark::at(it, doubts::fixed_name(project, it)?)));
        fixed.next().or_else(|| modules::obstacle(project, renaming)).or_else(|| collisions::find(project, renaming))
    }

    fn edits(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Edit> {
        edits::all(project, renaming)
    }

    fn moved_files(&self, project: &mut dyn Inspect, definition: &Definition, new: &str) -> Vec<(FileId, String)> {
        modules::moves(project, definition, new)
    }

    /// Only the tests of documentation would fail for a doc comment.
    fn is_checked(&self, project: &mut dyn Inspect, token: &Token) -> bool {
        project.tree(token.file()).is_none_or(|tree| !is_in_documentation(tree.node_at(token.span().start)))
    }

    fn doubts(&self, project: &mut dyn Inspect, renaming: &Renaming) -> Vec<Doubt> {
        doubts::all(project, renaming)
    }
}

impl Calls for Rust {
    fn is_callable(&self, _project: &mut dyn Inspect, definition: &Definition) -> bool {
        matches!(definition.kind(), "function" | "method" | "macro")
    }

    fn is_call(&self, reference: &Reference, target: &Definition) -> bool {
        reference.is_call() && matches!(target.kind(), "function" | "method" | "macro" | "item")
    }
}
