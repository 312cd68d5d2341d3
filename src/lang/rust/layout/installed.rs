//! The landmarks of the crates outside the project, which are read a crate at a time and never built for it.

use std::cell::RefCell;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{is_installed, standard};
use crate::graph::Door;
use crate::lang::rust::tokens::landmarks;
use crate::platform::spelled;
use crate::source::Source;

/// Each file, with its doors in order.
type Survey = Arc<[(String, Vec<Door>)]>;

/// Cargo and rustup never change what they have installed, so one reading serves the whole process.
static LASTING: Mutex<Vec<(String, Survey)>> = Mutex::new(Vec::new());

#[derive(Default)]
pub(super) struct Surveys(RefCell<FxHashMap<String, Survey>>);

impl Surveys {
    /// The files under `folder` that have `door`.
    pub fn with(&self, folder: &str, door: Door) -> Vec<String> {
        let survey = self.0.borrow_mut().entry(folder.into()).or_insert_with(|| survey(folder)).clone();
        survey.iter().filter(|(_, doors)| doors.binary_search(&door).is_ok()).map(|(path, _)| path.clone()).collect()
    }

    /// Whether the file at `path` is there and has `door`.
    pub fn has(&self, path: &str, door: Door) -> bool {
        let mut known = self.0.borrow_mut();
        let alone = known.entry(path.into()).or_insert_with(|| [(path.into(), doors(path))].into());
        alone.iter().any(|(_, doors)| doors.binary_search(&door).is_ok())
    }
}

fn survey(folder: &str) -> Survey {
    let lasting = || LASTING.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, known)) = lasting().iter().find(|(own, _)| own == folder) {
        return known.clone();
    }
    let files = if folder == standard::MODEL { standard::model_files() } else { sources_under(folder) };
    let survey: Survey =
        files.into_iter().map(|path| (doors(&path), path)).map(|(doors, path)| (path, doors)).collect();
    if is_installed(&format!("{folder}/")) {
        lasting().push((folder.into(), survey.clone()));
    }
    survey
}

fn doors(path: &str) -> Vec<Door> {
    let read = || Source::read(Path::new(path)).ok().map(|(source, _)| landmarks::doors(path, source.text()));
    let found = standard::built_in(path).map(|text| landmarks::doors(path, text)).or_else(read);
    found.into_iter().flatten().map(|(door, _)| door).collect()
}

/// Without tests, and without the standard library's private code for each system.
pub(super) fn sources_under(folder: &str) -> Vec<String> {
    let is_wanted = |entry: &ignore::DirEntry| {
        let is_left_out =
            matches!(entry.file_name().to_str(), Some("tests" | "tests.rs" | "benches" | "examples" | "target"));
        !is_left_out && !entry.path().ends_with("std/src/sys")
    };
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).filter_entry(is_wanted).build();
    let mut files: Vec<String> =
        walk.flatten().map(|entry| spelled(entry.path())).filter(|path| path.ends_with(".rs")).collect();
    files.sort();
    files
}
