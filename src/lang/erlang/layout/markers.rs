//! The files and folders by which Erlang projects are recognised.

use std::path::{Path, PathBuf};

use super::build::{Build, ERLANG_MK, REBAR};
use crate::source::Source;
use crate::toolkit::folders::entries;
use crate::traits::Marker;

pub(crate) fn is_dependency_dir(dir: &Path, is_beside_config: bool) -> bool {
    let is_usual = match dir.file_name().and_then(|name| name.to_str()) {
        Some("_build" | "_checkouts" | "_rel") => true,
        // A repository with no code of its own beside `deps` keeps that code there.
        Some("deps") => dir.parent().is_some_and(|parent| {
            let has_own_code =
                ["src", "apps", "lib"].iter().any(|name| parent.join(name).is_dir()) || holds(parent, ".erl");
            has_own_code && (has_build_file(parent) || entries(dir).iter().any(|app| is_app(app)))
        }),
        _ => false,
    };
    is_usual || is_configured_output(dir, is_beside_config)
}

/// Whether a build file just above `dir` sends its output or its dependencies there. Further up, one is looked
/// for only if `dir` is named as rebar3 names a profile's folders, since this is asked of every folder.
fn is_configured_output(dir: &Path, is_beside_config: bool) -> bool {
    let is_suspect = ["lib", "plugins", "checkouts", "rel", "logs", "deps"].iter().any(|name| dir.ends_with(name));
    dir.ancestors().skip(1).take(if is_suspect { 5 } else { usize::from(is_beside_config) }).any(|home| {
        let Some(build) = Build::of_folder(home, &["base_dir", "checkouts_dir", "DEPS_DIR"]) else { return false };
        let is_apart = |it: &&String| !it.is_empty() && !it.starts_with("..") && *it != "deps";
        build.base_dir.iter().chain(&build.deps_dir).filter(is_apart).any(|output| dir.starts_with(home.join(output)))
    })
}

/// `dir` is a workspace if the way down to `start` leads through one of its applications.
pub(crate) fn marker(dir: &Path, start: &Path) -> Option<Marker> {
    let below: Vec<_> = start.strip_prefix(dir).ok()?.iter().filter_map(|part| part.to_str()).collect();
    let is_versioned = |app: &PathBuf| {
        app.file_name().and_then(|name| name.to_str()).is_some_and(|name| without_version(name) != name) && is_app(app)
    };
    let is_member = match below[..] {
        ["deps", _, ..] => has_build_file(dir),
        ["apps" | "lib", app, ..] => has_resource(&dir.join(below[0]).join(app)) || has_build_file(dir),
        [app, ..] if is_versioned(&dir.join(app)) => entries(dir).into_iter().filter(is_versioned).nth(1).is_some(),
        [_, ..] => Source::read(&dir.join(REBAR)).is_ok_and(|(config, _)| config.text().contains("project_app_dirs")),
        [] => false,
    };
    if is_member {
        Some(Marker::Workspace)
    } else {
        (has_build_file(dir) || has_resource(dir)).then_some(Marker::Project)
    }
}

/// `stdlib` for `stdlib-4.2`.
pub(super) fn without_version(folder: &str) -> &str {
    let dash = folder.match_indices('-').find(|(at, _)| folder[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
    dash.map_or(folder, |(at, _)| &folder[..at])
}

fn has_build_file(dir: &Path) -> bool {
    [REBAR, ERLANG_MK].iter().any(|name| dir.join(name).is_file())
}

fn has_resource(dir: &Path) -> bool {
    holds(&dir.join("src"), ".app.src") || holds(&dir.join("ebin"), ".app")
}

fn is_app(dir: &Path) -> bool {
    holds(&dir.join("src"), ".erl") || holds(&dir.join("include"), ".hrl") || has_resource(dir)
}

fn holds(dir: &Path, ending: &str) -> bool {
    std::fs::read_dir(dir)
        .into_iter()
        .flatten()
        .flatten()
        .any(|entry| entry.file_name().as_encoded_bytes().ends_with(ending.as_bytes()))
}
