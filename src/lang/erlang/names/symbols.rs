//! How Erlang writes a definition's name, and from where it can be seen.

use std::borrow::Cow;

use crate::graph::{Definition, NodeId, Reach};
use crate::lang::erlang::Erlang;
use crate::lang::erlang::parse::atoms::{is_name_char, quote, unquote};
use crate::lang::erlang::parse::files::module_of_path;
use crate::source::FileId;
use crate::toolkit::paths::split_path;
use crate::traits::{Bindings, Names, Scope, SymbolPattern};

impl Names for Erlang {
    fn spelling<'a>(&self, token: &'a str) -> Cow<'a, str> {
        unquote(token)
    }

    fn label(&self, path: &str, definition: &Definition) -> String {
        let (name, info) = (quote(definition.name()), definition.info());
        match definition.kind() {
            "import" if info.is_empty() => format!("#{name}"),
            "function" | "type" | "callback" | "import" => match module_name(path, definition) {
                Some(module) => format!("{}:{name}/{info}", quote(&module)),
                None => format!("{name}/{info}"),
            },
            "record" => format!("#{name}"),
            // A macro's fields are those of whichever records use it.
            "field" if info.starts_with('?') => format!("#{info}.{name}"),
            "field" => format!("#{}.{name}", quote(info)),
            "macro" if info.is_empty() => format!("?{}", definition.name()),
            "macro" => format!("?{}/{info}", definition.name()),
            "module" => name.into(),
            _ => definition.name().into(),
        }
    }

    /// Reads `m:f/1`, `m:f`, `f/1`, `m`, `#r`, `#r.f`, `?M`, `?M/1` and `h.hrl`. Any of them may follow `m:`.
    fn symbol_pattern(&self, text: &str) -> Option<SymbolPattern> {
        let build = |name: &str, module: Option<&str>, kinds: &'static [&str], info: Option<String>| SymbolPattern {
            name: name.into(),
            home: module.map(|module| format!("module:{module}")),
            is_family: true,
            owner: None,
            accepts: Box::new(move |definition, _| {
                kinds.contains(&definition.kind()) && info.as_ref().is_none_or(|info| info == definition.info())
            }),
        };
        if text.ends_with(".hrl") {
            return Some(SymbolPattern {
                home: Some(format!("include:{text}")),
                ..build(split_path(text).1, None, &["header"], None)
            });
        }
        let qualified = read_name(text).and_then(|(module, rest)| Some((Some(module), rest.strip_prefix(':')?)));
        let (module, rest) = qualified.unwrap_or((None, text));
        let sigil = rest.chars().next().filter(|c| "#?".contains(*c));
        let (name, rest) = read_name(&rest[usize::from(sigil.is_some())..])?;
        let arity = rest.strip_prefix('/').and_then(|digits| digits.parse::<u32>().ok()).map(|arity| arity.to_string());
        let module = module.as_deref();
        Some(match (sigil, rest) {
            (Some('#'), "") => build(&name, module, &["record"], None),
            (Some('#'), _) => {
                let (field, _) = read_name(rest.strip_prefix('.')?).filter(|(_, rest)| rest.is_empty())?;
                let owner = Some(Box::new(build(&name, module, &["record"], None)));
                SymbolPattern { owner, ..build(&field, module, &["field"], Some(name.into())) }
            }
            (None, "()") => build(&name, module, &["type"], None),
            _ if arity.is_none() && !rest.is_empty() => return None,
            (Some(_), _) => build(&name, module, &["macro"], arity),
            (None, "") if module.is_none() => {
                build(&name, Some(&name), &["module", "function", "type", "callback"], None)
            }
            (None, _) => build(&name, module, &["function", "type", "callback"], arity),
        })
    }

    /// Of the kinds that one written name can mean, the first is meant.
    fn rank(&self, definition: &Definition) -> usize {
        ["module", "function", "callback", "type"].iter().position(|kind| *kind == definition.kind()).unwrap_or(0)
    }

    /// A header is part of each module that includes it, together with that module's other headers.
    fn search_scope(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        if definition.reach() == Reach::Project || is_exported(bindings, definition) {
            return Scope::Project;
        }
        let homes = homes(bindings, definition.file());
        Scope::Files(bindings.with_imports(homes))
    }
}

/// Whether it is a function that some module exports.
pub(crate) fn is_exported(bindings: &mut dyn Bindings, definition: &Definition) -> bool {
    let signature = format!("/{}", definition.info());
    definition.kind() == "function"
        && homes(bindings, definition.file()).into_iter().any(|home| {
            let Some(module) = module_of(bindings, home).map(|module| module.name().to_owned()) else { return false };
            let found = bindings.probe_root(home, &[&format!("module:{module}"), ":", definition.name(), &signature]);
            found.iter().any(|exported| exported.identity() == definition.identity())
        })
}

/// `file` and the files that it is part of. One with no `-module` line may be included, whatever its name.
pub(crate) fn homes(bindings: &mut dyn Bindings, file: FileId) -> Vec<FileId> {
    if module_of(bindings, file).is_some_and(|it| !it.span().is_empty()) {
        vec![file]
    } else {
        bindings.with_importers(file)
    }
}

pub(crate) fn module_of(bindings: &mut dyn Bindings, file: FileId) -> Option<Definition> {
    let (id, graph) = bindings.graph_at(file, 0)?;
    // A header may have thousands of definitions, and none of them this.
    let entered =
        graph.paths(NodeId::ROOT).iter().map(|path| path.to()).filter(|it| graph.definitions().contains(&it.0));
    entered
        .filter(|&node| Definition::new(id, &graph, node).kind() == "module")
        .min()
        .map(|node| Definition::new(id, &graph, node))
}

/// The module is declared before anything else, so only the first few definitions are looked at.
pub(crate) fn module_name(path: &str, definition: &Definition) -> Option<String> {
    let module = Definition::all(definition.graph_id, &definition.graph).take(8).find(|other| other.kind() == "module");
    module.map(|module| module.name().into()).or_else(|| Some(module_of_path(path)?.0.into()))
}

/// The atom or variable at the start of `text`, and the rest.
fn read_name(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let end = match text.starts_with('\'') {
        true => crate::lang::erlang::parse::forms::tokens(text).next()?.1.len(),
        false => text.find(|c| !is_name_char(c)).unwrap_or(text.len()),
    };
    let (name, rest) = text.split_at_checked(end).filter(|_| end > 0)?;
    Some((unquote(name), rest))
}
