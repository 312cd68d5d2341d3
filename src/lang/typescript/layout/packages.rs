//! Packages: `node_modules`, workspaces, and the entry points of `package.json`.

use serde_json::Value;

use super::{Modules, is_untyped, preferring_typed};
use crate::toolkit::manifests::{best_match, split_package, targets};
use crate::toolkit::paths::{is_absolute, join_path};

/// The conditions of `exports` that apply, besides any that ends in `source`.
const CONDITIONS: [&str; 7] = ["types", "import", "require", "module", "node", "development", "default"];

/// Where a package's build usually goes, when no `outDir` says.
const OUTPUT_FOLDERS: [&str; 7] = ["dist", "build", "lib", "out", "esm", "cjs", "types"];

impl Modules {
    pub(super) fn in_package(&self, folder: &str, specifier: &str) -> Option<String> {
        let upward = self.files.upward(folder);
        // Those of the program hold inside its dependencies too.
        let configs = self.options.get(self.program_folder(&join_path(folder, "file"))).into_iter().flatten();
        let custom: &Vec<&String> = &configs.flat_map(|config| config.custom_conditions.iter().flatten()).collect();
        let own = upward.iter().find_map(|above| Some((above, self.files.manifest(above)?)));
        if specifier.starts_with('#') {
            let (home, manifest) = own?;
            let (target, matched) = best_match(manifest["imports"].as_object()?, specifier)?;
            return self.first_target(home, target, matched, custom);
        }
        let (name, subpath) = split_package(specifier);
        let itself = own.filter(|(_, manifest)| manifest["name"] == name && !manifest["exports"].is_null());
        let types = format!("@types/{}", name.trim_start_matches('@').replace('/', "__"));
        let installed = |name: &str| {
            let mut homes = upward.iter().map(|above| join_path(above, &format!("node_modules/{name}")));
            self.entry(&self.files.real(&homes.find(|home| self.files.is_folder(home))?)?, subpath, custom)
        };
        // Two packages of one name, as fixtures and templates often are, leave it open which is meant.
        let workspace = || match self.workspaces.get(name)?.as_slice() {
            [home] => self.entry(home, subpath, custom),
            _ => None,
        };
        itself.and_then(|(home, _)| self.entry(home, subpath, custom)).or_else(|| match installed(name) {
            Some(found) if !is_untyped(&found) => Some(found),
            untyped => installed(&types).or(untyped).or_else(workspace),
        })
    }

    /// The module that a folder stands for.
    pub(super) fn folder(&self, folder: &str) -> Option<String> {
        let named = self.files.manifest(folder).and_then(|manifest| {
            let mut entries = ["types", "typings", "main", "module", "source"]
                .into_iter()
                .filter_map(|field| manifest[field].as_str());
            entries.find_map(|entry| self.versioned(folder, entry).or_else(|| self.target(folder, entry)))
        });
        named
            .or_else(|| self.versioned(folder, "index.d.ts"))
            .or_else(|| self.files.module(&join_path(folder, "index")))
    }

    /// Where `typesVersions` puts `path` for the latest compilers: by its first range with no upper end.
    fn versioned(&self, home: &str, path: &str) -> Option<String> {
        let manifest = self.files.manifest(home)?;
        let is_open = |range: &str| range == "*" || range.starts_with('>') && !range.contains('<');
        let (_, paths) = manifest["typesVersions"].as_object()?.iter().find(|(range, _)| is_open(range))?;
        let (targets, matched) = best_match(paths.as_object()?, path.trim_start_matches("./"))?;
        targets.as_array()?.iter().find_map(|target| self.target(home, &target.as_str()?.replace('*', matched)))
    }

    /// `subpath` is empty or starts with `/`.
    fn entry(&self, home: &str, subpath: &str, custom: &[&String]) -> Option<String> {
        let manifest = self.files.manifest(home);
        let exported = manifest.as_ref().and_then(|manifest| match &manifest["exports"] {
            Value::Object(map) if map.keys().any(|key| key.starts_with('.')) => {
                let wanted = format!(".{subpath}");
                let (target, matched) = best_match(map, &wanted)?;
                self.first_target(home, target, matched, custom)
            }
            target if subpath.is_empty() => self.first_target(home, target, "", custom),
            _ => None,
        });
        let plain = || match subpath.strip_prefix('/') {
            Some(rest) => self
                .versioned(home, rest)
                .or_else(|| self.target(home, rest))
                .or_else(|| self.folder(&join_path(home, rest))),
            None => self.folder(home),
        };
        // Older ways of resolving ignore `exports`, so a package may have its types in `types` alone.
        match exported {
            Some(found) if is_untyped(&found) => plain().filter(|it| !is_untyped(it)).or(Some(found)),
            exported => exported.or_else(plain),
        }
    }

    /// The first file that exists among the conditions and fallbacks of an `exports` or `imports` entry.
    fn first_target(&self, home: &str, entry: &Value, matched: &str, custom: &[&String]) -> Option<String> {
        let applies = |condition: &String| {
            CONDITIONS.contains(&condition.as_str()) || condition.ends_with("source") || custom.contains(&condition)
        };
        preferring_typed(targets(entry, matched, applies).iter().filter_map(|path| self.target(home, path)))
    }

    /// For one of the project's own packages, the source that `path` is built from comes first.
    fn target(&self, home: &str, path: &str) -> Option<String> {
        let module = |path: &str| self.files.module(path).or_else(|| self.files.module(&join_path(path, "index")));
        let is_listed = || self.workspaces.values().flatten().any(|folder| folder == home);
        let is_own = !home.contains("node_modules/") && (!is_absolute(home) || is_listed());
        let sources = if is_own { self.sources_of(home, path) } else { Vec::new() };
        let whole = join_path(home, path);
        sources.iter().chain([&whole]).find_map(|path| module(path)).or_else(|| self.files.asset(&whole))
    }

    fn sources_of(&self, home: &str, built: &str) -> Vec<String> {
        let declared = [(".d.ts", ".js"), (".d.mts", ".js"), (".d.cts", ".js"), (".mjs", ".js"), (".cjs", ".js")];
        let renamed = declared.iter().find_map(|(old, new)| Some(format!("{}{new}", built.strip_suffix(old)?)));
        let built = join_path("", renamed.as_deref().unwrap_or(built));
        let (whole, default_root) = (join_path(home, &built), join_path(home, "src"));
        let configured = self.options.get(home).into_iter().flatten().filter_map(|options| {
            let rest = whole.strip_prefix(options.out_dir.as_ref()?)?.strip_prefix('/')?;
            Some(join_path(options.root_dir.as_ref().unwrap_or(&default_root), rest))
        });
        let inner: Vec<_> = built.split('/').skip_while(|part| OUTPUT_FOLDERS.contains(part)).collect();
        let usual = (inner.len() < built.split('/').count()).then(|| join_path(&default_root, &inner.join("/")));
        configured.chain(usual).collect()
    }
}
