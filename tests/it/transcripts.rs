//! Runs each file of `tests/transcripts`: a small project, then commands with all that they print.

use std::path::Path;

use crate::support::{Project, Run, files_under};

/// `FIXTURE=text` keeps to those with that text in their path, and `BLESS=1` rewrites them with what was printed.
#[test]
fn all() {
    let mut failures = Vec::new();
    let mut paths = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts"));
    paths.retain(|path| std::env::var("FIXTURE").ok().is_none_or(|wanted| path.to_string_lossy().contains(&wanted)));
    for path in paths {
        let expected = std::fs::read_to_string(&path).unwrap();
        let (files, commands) = expected.split_at(expected.find("\n$ ").expect("there is a command") + 1);
        let found = format!("{files}{}", replay(&lay_out(files), commands));
        if std::env::var_os("BLESS").is_some() {
            std::fs::write(&path, &found).unwrap();
        } else if found != expected {
            let diff = similar::TextDiff::from_lines(&expected, &found);
            failures.push(format!("{}\n{}", path.display(), diff.unified_diff()));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// `--- PATH` starts a file, and `--- PATH -> TARGET` is a symbolic link. The project is a git repository.
fn lay_out(text: &str) -> Project {
    let project = Project::new(&[(".git/HEAD", "")]);
    for file in text.split("\n--- ").skip(1) {
        let (header, body) = file.split_once('\n').unwrap_or((file, ""));
        match header.split_once(" -> ") {
            Some((link, target)) => {
                std::fs::create_dir_all(project.path(link).parent().unwrap()).unwrap();
                std::os::unix::fs::symlink(target, project.path(link)).unwrap();
            }
            None => project.write(header, format!("{}\n", body.trim_end())),
        }
    }
    project
}

/// Runs each `$ ` line in a shell. Under it come its output, its stderr behind `! `, and any other status than 0.
pub fn replay(project: &Project, transcript: &str) -> String {
    let mut found = String::new();
    for line in transcript.lines().filter(|line| line.starts_with("$ ")) {
        let Run { status, stdout, stderr } = Run::of(&mut project.shell(&line[2..]));
        found += &format!("{line}\n{stdout}");
        found.extend(stderr.lines().map(|line| format!("! {line}\n")));
        found.extend((status != 0).then(|| format!("(exit {status})\n")));
    }
    found.replace(project.root().to_str().unwrap(), "/project")
}
