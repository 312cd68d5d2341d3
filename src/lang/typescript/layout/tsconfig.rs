//! The options of `tsconfig.json` that bear on finding modules and globals.

use serde_json::{Map, Value};

use super::best_match;
use super::files::{Files, read_config};
use crate::Warning;
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::Project;

/// Every path is relative to the project's root.
#[derive(Default)]
pub(super) struct CompilerOptions {
    base_url: Option<String>,
    /// With the folder of the config that gave them.
    paths: Option<(Map<String, Value>, String)>,
    root_dirs: Option<Vec<String>>,
    pub out_dir: Option<String>,
    pub root_dir: Option<String>,
    pub types: Option<Vec<String>>,
    pub type_roots: Option<Vec<String>>,
    pub custom_conditions: Option<Vec<String>>,
    lib: Option<Vec<String>>,
    target: Option<String>,
    folder: String,
    /// Told only where an import then fails, since a base in a package that is not installed is common.
    pub missing_base: Option<Warning>,
}

impl CompilerOptions {
    /// Reads the config at `path` and all that it extends. The first to set an option decides it.
    pub fn read(project: &Project<'_>, files: &Files, path: &str, json: Value) -> CompilerOptions {
        let mut options = CompilerOptions { folder: parent_path(path).into(), ..CompilerOptions::default() };
        let (mut pending, mut seen) = (vec![(path.to_owned(), json)], vec![path.to_owned()]);
        let missing = |name: &str| format!("extends `{name}`, which was not found");
        while let Some((path, json)) = pending.pop() {
            options.fill(parent_path(&path), &json["compilerOptions"]);
            for name in strings(&json["extends"]) {
                match find_base(files, parent_path(&path), name) {
                    Some(base) if seen.contains(&base) => {}
                    Some(base) => {
                        pending.extend(read_config(project, &base).map(|json| (base.clone(), json)));
                        seen.push(base);
                    }
                    None if name.starts_with("./") && !name.starts_with("./.") => {
                        project.warn(&path, None, missing(name))
                    }
                    None => options.missing_base = Some(Warning::note(&path, missing(name))),
                }
            }
        }
        options
    }

    fn fill(&mut self, folder: &str, json: &Value) {
        let place = |path: &str| locate(&self.folder, folder, path);
        for (option, name) in
            [(&mut self.base_url, "baseUrl"), (&mut self.out_dir, "outDir"), (&mut self.root_dir, "rootDir")]
        {
            *option = option.take().or_else(|| json[name].as_str().map(place));
        }
        for (option, name) in [(&mut self.root_dirs, "rootDirs"), (&mut self.type_roots, "typeRoots")] {
            *option =
                option.take().or_else(|| json[name].is_array().then(|| strings(&json[name]).map(place).collect()));
        }
        for (option, name) in
            [(&mut self.types, "types"), (&mut self.lib, "lib"), (&mut self.custom_conditions, "customConditions")]
        {
            *option = option
                .take()
                .or_else(|| json[name].is_array().then(|| strings(&json[name]).map(String::from).collect()));
        }
        self.target = self.target.take().or_else(|| json["target"].as_str().map(str::to_lowercase));
        self.paths = self.paths.take().or_else(|| Some((json["paths"].as_object()?.clone(), folder.into())));
    }

    /// The files of the standard library that `lib` or `target` asks for.
    pub fn libraries(&self) -> Vec<String> {
        let file =
            |name: &str| format!("lib.{}.d.ts", name.to_lowercase().replace("es6", "es2015").replace("es7", "es2016"));
        match (&self.lib, self.target.as_deref().unwrap_or("esnext")) {
            (Some(names), _) => names.iter().map(|name| file(name)).collect(),
            (None, "es3" | "es5") => vec!["lib.d.ts".into()],
            (None, "es6" | "es2015") => vec!["lib.es6.d.ts".into()],
            (None, target) => vec![file(&format!("{target}.full"))],
        }
    }

    /// Where `paths` and `baseUrl` put a specifier that is not relative.
    pub fn candidates(&self, specifier: &str) -> Vec<String> {
        let mut candidates = Vec::new();
        if let Some((paths, folder)) = &self.paths
            && let Some((targets, matched)) = best_match(paths, specifier)
        {
            let base = self.base_url.as_ref().unwrap_or(folder);
            candidates.extend(strings(targets).map(|target| locate(&self.folder, base, &target.replace('*', matched))));
        }
        candidates.extend(self.base_url.iter().map(|base| join_path(base, specifier)));
        candidates
    }

    /// The same place under each of the `rootDirs`.
    pub fn in_other_roots(&self, path: &str) -> Vec<String> {
        let roots = self.root_dirs.as_deref().unwrap_or_default();
        let inside = roots.iter().filter_map(|root| path.strip_prefix(root)?.strip_prefix('/'));
        inside.flat_map(|rest| roots.iter().map(|root| join_path(root, rest))).collect()
    }
}

fn locate(config_folder: &str, base: &str, path: &str) -> String {
    match path.strip_prefix("${configDir}") {
        Some(rest) => join_path(config_folder, rest.trim_start_matches('/')),
        None => join_path(base, path),
    }
}

/// A string, or the strings of an array.
fn strings(value: &Value) -> impl Iterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_str)
}

fn find_base(files: &Files, folder: &str, name: &str) -> Option<String> {
    let places = match name.starts_with(['.', '/']) {
        true => vec![join_path(folder, name)],
        false => files.upward(folder).iter().map(|above| join_path(above, &format!("node_modules/{name}"))).collect(),
    };
    let mut candidates =
        places.iter().flat_map(|place| ["", ".json", "/tsconfig.json"].map(|ending| format!("{place}{ending}")));
    candidates.find(|candidate| files.exists(candidate)).and_then(|found| files.real(&found))
}
