//! What git ignores, by the repository's own rules alone, and what `.ignore` files leave out.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::source::Source;

/// The rules in force in one folder, innermost first.
#[derive(Clone, Default)]
pub(super) struct Ignores(Option<Arc<Layer>>);

struct Layer {
    /// `.ignore`, `.gitignore` and `.git/info/exclude`. An earlier kind wins, however far up its file is.
    rules: [Gitignore; 3],
    is_repository: bool,
    is_in_repository: bool,
    outer: Ignores,
}

/// A line of an ignore file that is no pattern, with its folder.
pub(super) type Fault = (PathBuf, ignore::Error);

impl Ignores {
    /// Those that the folders above `path` give it.
    pub fn above(path: &Path, faults: &mut Vec<Fault>) -> Ignores {
        let above: Vec<&Path> = path.ancestors().skip(1).collect();
        above.iter().rfold(Ignores::default(), |outer, folder| outer.inside(folder, &|_| true, faults))
    }

    /// These with the rules of `folder`. `may_hold` spares looking for a file that its listing lacks.
    pub fn inside(&self, folder: &Path, may_hold: &dyn Fn(&str) -> bool, faults: &mut Vec<Fault>) -> Ignores {
        let entry = |name: &str| may_hold(name).then(|| folder.join(name)).filter(|path| path.exists());
        let git = entry(".git");
        let is_repository = git.is_some() || entry(".jj").is_some();
        let files = [entry(".ignore"), entry(".gitignore"), git.map(|git| shared_folder(git).join("info/exclude"))];
        if !is_repository && files.iter().all(Option::is_none) {
            return self.clone();
        }
        let rules =
            files.map(|file| file.and_then(|file| read(folder, &file, faults)).unwrap_or_else(Gitignore::empty));
        let is_in_repository = is_repository || self.0.as_ref().is_some_and(|outer| outer.is_in_repository);
        Ignores(Some(Arc::new(Layer { rules, is_repository, is_in_repository, outer: self.clone() })))
    }

    /// For an entry of the folder that these are in force in.
    pub fn hide(&self, path: &Path, is_folder: bool) -> bool {
        let layers = || std::iter::successors(self.0.as_deref(), |layer| layer.outer.0.as_deref());
        let of_git = layers().position(|layer| layer.is_repository).map_or(0, |depth| depth + 1);
        let rules = [usize::MAX, of_git, of_git].into_iter().enumerate();
        let mut verdicts = rules.flat_map(|(kind, depth)| {
            layers().take(depth).map(move |layer| layer.rules[kind].matched(path, is_folder))
        });
        verdicts.find(|verdict| !verdict.is_none()).as_ref().is_some_and(Match::is_ignore)
    }
}

/// `Source::read` takes only regular files, so a link to a device or a pipe is not read.
fn read(folder: &Path, file: &Path, faults: &mut Vec<Fault>) -> Option<Gitignore> {
    let (source, mut builder) = (Source::read(file).ok()?.0, GitignoreBuilder::new(folder));
    for line in source.text().trim_start_matches('\u{FEFF}').lines() {
        faults.extend(builder.add_line(None, line).err().map(|error| (file.to_owned(), error)));
    }
    builder.build().map_err(|error| faults.push((file.to_owned(), error))).ok()
}

/// In a worktree or a submodule, `.git` is a file that names git's folder, which may name a shared one in turn.
fn shared_folder(git: PathBuf) -> PathBuf {
    let named = |file: &Path, prefix: &str| {
        let (source, _) = Source::read(file).ok()?;
        Some(file.parent()?.join(source.text().lines().next()?.strip_prefix(prefix)?))
    };
    let own = named(&git, "gitdir: ").unwrap_or(git);
    named(&own.join("commondir"), "").unwrap_or(own)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::RealPath;

    #[test]
    fn differential_with_the_walk_of_ripgrep() {
        const PATTERNS: [&str; 10] = ["a", "!a", "b/", "/a", "a/b", "*.x", "!f.x", "**/b/f.x", "!b", "/*"];
        for seed in 0..60 {
            let (scratch, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
            let top = scratch.path().real_path().unwrap();
            for folder in ["", "a", "b", "a/a", "a/b", "b/a", "a/b/a"].map(|it| top.join(it)) {
                std::fs::create_dir_all(&folder).unwrap();
                std::fs::write(folder.join("f.x"), "").unwrap();
                let is_repository = random.u8(..3) == 0;
                for name in [".ignore", ".gitignore", ".git/info/exclude"].iter().take(2 + usize::from(is_repository)) {
                    let lines: Vec<_> = (0..random.usize(..3)).map(|_| PATTERNS[random.usize(..10)]).collect();
                    std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
                    std::fs::write(folder.join(name), lines.join("\n")).unwrap();
                }
            }
            let walk = |filters| {
                let mut walker = ignore::WalkBuilder::new(&top);
                let all = walker.standard_filters(filters).git_global(false).hidden(true).build().flatten();
                all.map(ignore::DirEntry::into_path).collect::<std::collections::BTreeSet<_>>()
            };
            let is_hidden = |path: &Path| Ignores::above(path, &mut Vec::new()).hide(path, path.is_dir());
            let mut ours = walk(false);
            ours.retain(|path| !path.ancestors().take_while(|&it| it != top).any(is_hidden));
            assert_eq!(ours, walk(true), "seed {seed}");
        }
    }
}
