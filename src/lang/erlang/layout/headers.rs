//! Which file an include names.

use super::dependencies::Dependency;
use super::{Apps, distance};
use crate::platform::spelled;
use crate::toolkit::paths::{join_path, parent_path, split_path};

impl Apps {
    pub(super) fn header(&self, from: &str, path: &str) -> Option<String> {
        let on_path = self.include_path(from).iter().map(|dir| join_path(dir, path)).find(|path| self.exists(path));
        on_path.or_else(|| self.in_app(from, path)).or_else(|| self.nearest(from, path))
    }

    /// In the order in which the build tool gives them to the compiler, and then where else the header may be.
    fn include_path(&self, from: &str) -> Vec<String> {
        let home = self.home(from);
        let mut builds: Vec<_> = self.builds_around(home).collect();
        // An application's options are added after those of its umbrella.
        builds.reverse();
        let dependency = self.dependency_of(from).map(|it| (spelled(&it.dir), it.build()));
        builds.extend(dependency.as_ref().map(|(dir, build)| (dir.as_str(), *build)));
        let mut dirs = vec![parent_path(from).to_owned()];
        // The compiler runs in the top folder, and takes a relative path from there.
        let top = builds.first().map_or(home, |(dir, _)| dir);
        dirs.extend(builds.first().map(|_| top.to_owned()));
        for (dir, build) in &builds {
            let bases = if build.is_rebar { [top, dir, home] } else { [dir, home, top] };
            dirs.extend(build.include_dirs.iter().flat_map(|include| bases.map(|base| join_path(base, include))));
        }
        if builds.iter().any(|(_, build)| build.is_rebar) {
            let listed = builds.iter().flat_map(|(_, build)| &build.src_dirs).filter(|dir| !dir.is_optional);
            let listed: Vec<&str> = listed.map(|dir| &*dir.path).collect();
            dirs.extend(
                if listed.is_empty() { vec!["src"] } else { listed }.into_iter().map(|dir| join_path(home, dir)),
            );
        }
        dirs.push(join_path(home, "include"));
        dirs.extend(self.settings.include_dirs.iter().cloned().chain([join_path(home, "src")]));
        dirs.extend(self.apps.get(home).into_iter().flat_map(|app| app.folders.iter().cloned()).chain([home.into()]));
        dirs
    }

    /// A path that starts with an application's name, as `-include_lib` has it.
    fn in_app(&self, from: &str, path: &str) -> Option<String> {
        let (name, rest) = path.split_once('/')?;
        let own = self.apps.iter().filter(|(_, app)| app.name == name).map(|(home, _)| join_path(home, rest));
        own.filter(|path| self.exists(path)).min_by_key(|path| (distance(from, path), path.clone())).or_else(|| {
            let dependency = self.dependencies().iter().find(|dependency| dependency.name == name)?;
            Some(join_path(&spelled(&dependency.dir), rest)).filter(|path| self.exists(path))
        })
    }

    /// The file of that name with the most of the written path, and of those the closest.
    fn nearest(&self, from: &str, path: &str) -> Option<String> {
        let file_name = split_path(path).1;
        let in_dependency = |dependency: &Dependency| {
            dependency.sources().iter().find(|source| split_path(source).1 == file_name).cloned()
        };
        let shared_ending = |other: &str| other.rsplit('/').zip(path.rsplit('/')).take_while(|(a, b)| a == b).count();
        let own = self.by_file_name.get(file_name).into_iter().flatten();
        let own = own
            .min_by_key(|other| (std::cmp::Reverse(shared_ending(other)), distance(from, other)))
            .map(|other| other.to_string());
        self.dependency_of(from).and_then(in_dependency).or(own)
    }
}
