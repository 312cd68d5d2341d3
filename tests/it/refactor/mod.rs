//! `rename`, `callers`, `callees` and `unused`.

mod calls;
mod rename_erlang;
mod rename_python;
mod rename_rust;
mod rename_solidity;
mod rename_typescript;
mod unused;
mod write;

use xstitch::{Error, Target};

use crate::support::Project;

/// Files in which `«old»` marks a token that must get the new name, and `«old→text»` one that must become `text`.
/// `¦` is the cursor; without one, the rename is tried from each plain mark.
struct Marked {
    project: Project,
    files: Vec<(String, String)>,
}

impl Marked {
    fn new(files: &[(&str, &str)]) -> Marked {
        let project = Project::new(&[]);
        files.iter().for_each(|(path, text)| project.write(path, render(text, None)));
        Marked { project, files: files.iter().map(|&(path, text)| (path.into(), text.into())).collect() }
    }

    fn targets(&self) -> Vec<Target> {
        let cursor = if self.files.iter().any(|(_, text)| text.contains('¦')) { '¦' } else { '«' };
        let mut targets = Vec::new();
        for (path, text) in &self.files {
            for (at, _) in text.match_indices(cursor) {
                let before = render(&text[..at], None);
                let (line, col) = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
                if cursor == '¦' || !text[at..].split('»').next().unwrap().contains('→') {
                    targets.push(Target::at(path, line as u32, col as u32));
                }
            }
        }
        targets
    }
}

fn render(text: &str, new: Option<&str>) -> String {
    let text = text.replace('¦', "");
    let mut parts = text.split('«');
    let mut out = parts.next().unwrap().to_owned();
    for (mark, rest) in parts.map(|part| part.split_once('»').unwrap_or((part, ""))) {
        out += match (mark.split_once('→'), new) {
            (Some((old, _)), None) => old,
            (Some((_, text)), Some(_)) => text,
            (None, new) => new.unwrap_or(mark),
        };
        out += rest;
    }
    out
}

/// Asserts that exactly the marks change, and returns the warnings.
#[track_caller]
fn renames(new: &str, files: &[(&str, &str)]) -> Vec<String> {
    let marked = Marked::new(files);
    let (mut engine, mut warnings) = (marked.project.engine(), None);
    for target in marked.targets() {
        let answer = engine.rename(&target, new).unwrap_or_else(|error| panic!("from {target}: {error}"));
        for (path, text) in files {
            let change = answer.items.files.iter().find(|change| change.file == *path);
            let result = change.map_or(render(text, None), |change| change.new_text());
            assert_eq!(result, render(text, Some(new)), "{path}, from {target}");
        }
        warnings = Some(answer.warnings.iter().map(ToString::to_string).collect());
    }
    warnings.expect("nothing is marked")
}

#[track_caller]
fn refuses(new: &str, reason: &str, files: &[(&str, &str)]) {
    let marked = Marked::new(files);
    match marked.project.engine().rename(&marked.targets()[0], new) {
        Err(Error::Refused(message)) => assert!(message.contains(reason), "{message}"),
        other => panic!("not refused: {:?}", other.map(|answer| answer.items)),
    }
}
