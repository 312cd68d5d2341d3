//! What the project's tokens say of names that no reference accounts for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::Symbol;
use crate::lang::erlang::parse::forms;
use crate::source::{FileId, Source};
use crate::toolkit::paths::split_path;
use crate::traits::Inspect;

pub(super) type Place = (FileId, usize);

/// The signs of some functions' and modules' names, in the order of their files.
#[derive(Default)]
pub(super) struct Signs {
    /// Where each stands as a bare atom.
    pub atoms: FxHashMap<Symbol, Vec<Place>>,
    /// The modules that another one calls by name.
    pub called: FxHashSet<Symbol>,
    /// Where a module is called with a variable for the function.
    pub open_calls: FxHashMap<Symbol, Place>,
    /// The starts and ends of names that an atom is made from.
    pub fragments: Vec<(String, Place)>,
}

impl Signs {
    pub fn read(project: &mut dyn Inspect, any: FileId, names: &FxHashSet<Symbol>) -> Signs {
        let (files, mut signs) = (project.files_like(any), Signs::default());
        for (file, notes) in project.notes(&files, |path, source| Box::new(FileSigns::read(path, source))) {
            let Some(FileSigns { atoms, atom_offsets, called, open_calls, fragments }) = (**notes).downcast_ref()
            else {
                continue;
            };
            for (&name, &at) in atoms.iter().zip(atom_offsets).filter(|(name, _)| names.contains(name)) {
                signs.atoms.entry(name).or_default().push((file, at as usize));
            }
            for &(name, at) in open_calls.iter().filter(|(name, _)| names.contains(name)) {
                signs.open_calls.entry(name).or_insert((file, at));
            }
            signs.called.extend(called.iter().filter(|name| names.contains(name)));
            signs.fragments.extend(fragments.iter().map(|(text, at)| (text.clone(), (file, *at))));
        }
        signs
    }
}

/// The same for all names in one file, so that it serves every later question.
#[derive(Default)]
struct FileSigns {
    atoms: Vec<Symbol>,
    /// Apart from the atoms, since pairs would be padded, and there are very many.
    atom_offsets: Vec<u32>,
    called: FxHashSet<Symbol>,
    open_calls: Vec<(Symbol, usize)>,
    fragments: Vec<(String, usize)>,
}

impl FileSigns {
    fn read(path: &str, source: &Source) -> FileSigns {
        let (mut signs, own) = (FileSigns::default(), split_path(path).1.strip_suffix(".erl").unwrap_or_default());
        forms::split(source.text()).for_each(|form| signs.read_form(form.start as usize, source.slice(form), own));
        signs.atoms.shrink_to_fit();
        signs.atom_offsets.shrink_to_fit();
        signs
    }

    fn read_form(&mut self, start: usize, form: &str, own: &str) {
        let tokens: Vec<(usize, &str)> = forms::tokens(form).map(|(at, token)| (start + at, token)).collect();
        let text = |index: usize| tokens.get(index).map_or("", |(_, token)| token);
        let makes_atoms = form.contains("_to_atom") || form.contains("_to_existing_atom");
        for (index, &(at, token)) in tokens.iter().enumerate().skip(1) {
            if makes_atoms && let Some(string) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
                let fragment = string.replace("~s", "").replace("~p", "").replace("~w", "");
                if fragment.len() > 3 && (fragment.starts_with('_') || fragment.ends_with('_')) {
                    self.fragments.push((fragment, at));
                }
            }
            let is_own = token == "MODULE" && text(index - 1) == "?";
            if !is_own && !token.starts_with(|c: char| c.is_lowercase() || c == '\'') {
                continue;
            }
            let name = if is_own { own } else { token.trim_matches('\'') };
            let first = index - usize::from(is_own);
            let (before, callee) = (first.checked_sub(1).map_or("", text), first.checked_sub(2).map_or("", text));
            let is_variable = |index| text(index).starts_with(char::is_uppercase);
            match text(index + 1) {
                ":" if is_variable(index + 2) => self.open_calls.push((Symbol::of(name), at)),
                "," if callee == "apply" && is_variable(index + 2) => self.open_calls.push((Symbol::of(name), at)),
                ":" if name != own => _ = self.called.insert(Symbol::of(name)),
                "," if callee == "import" => _ = self.called.insert(Symbol::of(name)),
                "(" | "/" | ":" | "=" | "->" => {}
                _ if matches!(before, "," | "(" | "[" | "{" | "=" | ">" | "->") && callee != "module" => {
                    self.atoms.push(Symbol::of(name));
                    self.atom_offsets.push(at as u32);
                }
                _ => {}
            }
        }
    }
}
