//! What a `rebar.config`, or the `Makefile` beside an `erlang.mk`, says about folders. Nothing is run.

use std::path::Path;
use std::sync::Arc;

use crate::graph::{Node, Tree};
use crate::lang::erlang::parse::atoms::unquote;
use crate::lang::erlang::parse::{self, GRAMMAR};
use crate::source::{Source, Span};
use crate::toolkit::paths::{join_path, parent_path};
use crate::traits::Project;

pub(super) const REBAR: &str = "rebar.config";
pub(super) const ERLANG_MK: &str = "erlang.mk";

pub(super) struct SourceDir {
    pub path: String,
    pub is_recursive: bool,
    /// It is compiled under some profile only.
    pub is_optional: bool,
}

/// The folders are relative to the file's own. In each list those of the default profile come first.
#[derive(Default)]
pub(super) struct Build {
    pub is_rebar: bool,
    pub include_dirs: Vec<String>,
    pub src_dirs: Vec<SourceDir>,
    pub test_dirs: Vec<String>,
    /// More source folders of dependencies, each after the dependency's name.
    pub overridden_dirs: Vec<(String, String)>,
    /// `base_dir`, which holds a folder for each profile.
    pub base_dir: Option<String>,
    /// rebar3's `checkouts_dir` or erlang.mk's `DEPS_DIR`, which holds a folder for each dependency.
    pub deps_dir: Option<String>,
}

impl Build {
    /// `path` is a `rebar.config` or an `erlang.mk` of the project.
    pub fn read(project: &Project<'_>, path: &str) -> Build {
        if path.ends_with(ERLANG_MK) {
            let makefile = project.read(&join_path(parent_path(path), "Makefile"));
            return makefile.map(|source| Build::of_makefile(source.text())).unwrap_or_default();
        }
        let Some(tree) = project.read(path).map(terms) else { return Build::default() };
        if tree.has_error() {
            project.warn(path, Some(error_line(&tree)), "is not valid Erlang terms; the rest of it is used");
        }
        Build::of_terms(&tree)
    }

    /// That of the folder `dir`, if its text holds one of `words`, which saves parsing most.
    pub fn of_folder(dir: &Path, words: &[&str]) -> Option<Build> {
        let read = |name| {
            let (source, _) = Source::read(&dir.join(name)).ok()?;
            words.iter().any(|word| source.text().contains(word)).then_some(source)
        };
        let makefile = || dir.join(ERLANG_MK).is_file().then(|| read("Makefile"))?;
        let rebar = read(REBAR).map(|source| Build::of_terms(&terms(source)));
        rebar.or_else(|| Some(Build::of_makefile(makefile()?.text())))
    }

    fn of_terms(tree: &Tree) -> Build {
        let mut build = Build { is_rebar: true, ..Build::default() };
        let section = |node: Node<'_>| node.top_level().and_then(option).map_or("", |(key, _)| key).to_owned();
        let mut options: Vec<_> =
            tree.root().descendants().filter_map(|it| Some((section(it), it, option(it)?))).collect();
        options.sort_by_key(|(section, ..)| !matches!(&**section, "erl_opts" | "src_dirs"));
        let is_flat = |options: Node<'_>| {
            options.descendants().filter_map(option).find(|it| it.0 == "recursive").map(|it| it.1.text() == "false")
        };
        let compiler = options.iter().find(|(_, _, (key, _))| *key == "erlc_compiler");
        let is_flat_by_default = compiler.and_then(|(_, _, (_, value))| is_flat(*value)) == Some(true);
        for (section, node, (key, value)) in options {
            let strings = || value.descendants().filter(|node| node.kind() == "string");
            let path = |string: Node<'_>| join_path("", &unquote(string.text()));
            match key {
                "i" | "include" if key == "i" || section == "ct_opts" => build.include_dirs.extend(strings().map(path)),
                "src_dirs" if section == "overrides" => {
                    let app =
                        node.ancestors().nth(1).and_then(|entry| entry.fields("expr").nth(1)).map_or("", Node::text);
                    build.overridden_dirs.extend(strings().map(|string| (unquote(app).into(), path(string))));
                }
                "src_dirs" => build.src_dirs.extend(strings().map(|string| {
                    let own =
                        string.parent().filter(|entry| entry.kind() == "tuple" && *entry != node).and_then(is_flat);
                    let is_optional = section == "profiles";
                    SourceDir { path: path(string), is_recursive: !own.unwrap_or(is_flat_by_default), is_optional }
                })),
                "extra_src_dirs" if section != "overrides" => build.test_dirs.extend(strings().map(path)),
                "base_dir" if section == key => build.base_dir = strings().next().map(path),
                "checkouts_dir" if section == key => build.deps_dir = strings().next().map(path),
                _ => {}
            }
        }
        if is_flat_by_default && build.src_dirs.iter().all(|dir| dir.is_optional) {
            build.src_dirs.push(SourceDir { path: "src".into(), is_recursive: false, is_optional: false });
        }
        build
    }

    fn of_makefile(text: &str) -> Build {
        let mut build = Build::default();
        for line in text.replace("\\\n", " ").lines().filter_map(|line| line.split('#').next()) {
            let Some((name, value)) = line.split_once('=') else { continue };
            // Other variables would have to be expanded.
            let path =
                |word: &str| Some(join_path("", word.trim_start_matches("$(CURDIR)/"))).filter(|it| !it.contains('$'));
            match name.trim_end_matches(['+', '?', ':']).split_whitespace().last().unwrap_or_default() {
                "ERLC_OPTS" | "TEST_ERLC_OPTS" => {
                    let after_flags = value.split(" -I").skip(1).chain(value.strip_prefix("-I"));
                    build.include_dirs.extend(after_flags.filter_map(|rest| path(rest.split_whitespace().next()?)));
                }
                "TEST_DIR" => build.test_dirs.extend(path(value.trim())),
                "DEPS_DIR" => build.deps_dir = path(value.trim()),
                _ => {}
            }
        }
        build
    }
}

fn terms(source: Source) -> Tree {
    let whole = Span::from(0..source.text().len());
    parse::parse(&GRAMMAR, &Arc::new(source), whole)
}

/// The key and value of `{key, Value}`.
fn option(node: Node<'_>) -> Option<(&str, Node<'_>)> {
    let mut elements = Some(node).filter(|node| node.kind() == "tuple")?.fields("expr");
    Some((elements.next().filter(|key| key.kind() == "atom")?.text(), elements.next()?))
}

/// Recovery leaves an error node, or an empty one where it supplied a token.
fn error_line(tree: &Tree) -> u32 {
    let fault = tree.root().descendants().skip(1).find(|node| node.is_error() || node.span().is_empty());
    let before = &tree.source().text()[..fault.map_or(0, |node| node.span().start as usize)];
    tree.source()
        .position(if fault.is_some_and(Node::is_error) { before.len() } else { before.trim_end().len() } as u32)
        .line
}
