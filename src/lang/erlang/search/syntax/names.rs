//! Which module a call without one goes to.

use rustc_hash::FxHashMap;

use crate::lang::erlang::parse::builtins::is_auto_imported;

#[derive(Default)]
pub(crate) struct Names {
    pub module: Option<String>,
    /// By function name: the arity and the module.
    imports: FxHashMap<String, Vec<(usize, String)>>,
    /// The module's own functions that hide an auto-imported one.
    pub overrides: Vec<(String, usize)>,
}

impl Names {
    pub fn import(&mut self, module: &str, name: String, arity: usize) {
        self.imports.entry(name).or_default().push((arity, module.into()));
    }

    /// The other module that the function comes from, by an import or as a built-in.
    pub fn imported_from(&self, name: &str, arity: usize) -> Option<&str> {
        let imported = self.imports.get(name).and_then(|known| known.iter().find(|(known, _)| *known == arity));
        let is_own = || self.overrides.iter().any(|own| (own.0.as_str(), own.1) == (name, arity));
        imported.map(|(_, module)| module.as_str()).or((is_auto_imported(name, arity) && !is_own()).then_some("erlang"))
    }

    pub fn module_of(&self, name: &str, arity: usize) -> Option<&str> {
        self.imported_from(name, arity).or(self.module.as_deref())
    }

    /// Whether any call without a module can go to `module`.
    pub fn can_imply(&self, module: &str) -> bool {
        module == "erlang"
            || self.module.as_deref() == Some(module)
            || self.imports.values().flatten().any(|(_, from)| from == module)
    }
}
