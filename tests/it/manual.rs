//! Runs the examples of the README and of `docs/`, so that they show what the commands print.

use std::path::Path;

use regex::{Captures, Regex};

use crate::support::{Project, files_under};
use crate::transcripts::replay;

fn copy_of(example: &str) -> Project {
    let (project, folder) = (Project::new(&[(".git/HEAD", "")]), Path::new(env!("CARGO_MANIFEST_DIR")).join(example));
    for path in files_under(&folder) {
        project.write(path.strip_prefix(&folder).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    project
}

/// As a terminal shows it: stderr unmarked, and no exit status.
fn shown(project: &Project, commands: &str) -> String {
    let transcript = replay(project, commands);
    let lines = transcript.lines().filter(|line| !line.starts_with("(exit "));
    lines.map(|line| format!("{}\n", line.strip_prefix("! ").unwrap_or(line).trim_end())).collect()
}

/// `<!-- in FOLDER -->` says where the `console` blocks after it run. `BLESS=1` rewrites them.
#[test]
fn the_pages_show_what_is_printed() {
    let (root, mut blocks) = (Path::new(env!("CARGO_MANIFEST_DIR")), 0);
    let parts = Regex::new(r"(?s)<!-- in (\S+) -->|```console\n(.*?)```").unwrap();
    let pages = files_under(&root.join("docs")).into_iter().filter(|path| path.extension().unwrap() == "md");
    for page in pages.chain([root.join("README.md")]) {
        let (written, mut project) = (std::fs::read_to_string(&page).unwrap(), None);
        let printed = parts.replace_all(&written, |found: &Captures<'_>| match found.get(1) {
            Some(folder) => {
                project = Some(copy_of(folder.as_str()));
                found[0].to_owned()
            }
            None => {
                blocks += 1;
                format!("```console\n{}```", shown(project.as_ref().expect("a folder is named"), &found[2]))
            }
        });
        match std::env::var_os("BLESS") {
            Some(_) => std::fs::write(&page, &*printed).unwrap(),
            None => assert_eq!(printed, written, "{}", page.display()),
        }
    }
    assert!(blocks > 10);
}

#[test]
fn the_picture_shows_what_is_printed() {
    let picture = include_str!("../../docs/terminal.svg");
    let lines = picture.lines().filter(|line| line.starts_with("<text"));
    let marks = Regex::new("<[^>]*>").unwrap();
    let plain = |line| marks.replace_all(line, "").replace("&gt;", ">").replace("&lt;", "<") + "\n";
    let drawn: String = lines.map(plain).collect();
    assert_eq!(shown(&copy_of("examples/orchard"), &drawn), drawn);
}
