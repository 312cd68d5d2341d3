//! Whatever happens to the index, the answers are those of a fresh one.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Instant;

use rusqlite::Connection;

use crate::support::{Project, Run, files_under};

const QUERY: &[&str] = &["refs", "hub:shared/1", "--format", "json"];
const MODULES: usize = 24;

struct Indexed {
    project: Project,
    /// What `QUERY` printed with no index.
    expected: String,
    database: PathBuf,
}

impl Indexed {
    /// The hub is not named after its file, so finding it takes the table of root paths too.
    fn new() -> Indexed {
        let project = Project::new(&[
            ("centre.erl", "-module(hub).\n-export([shared/1]).\nshared(X) -> X.\n"),
            ("hub.hrl", "-define(HUB, hub).\n"),
        ]);
        (0..MODULES).for_each(|number| project.write(&format!("m{number}.erl"), module(number)));
        let expected = project.run(QUERY).stdout;
        assert_eq!(expected.lines().count(), MODULES + 1);
        assert_eq!(project.run(&["index"]).status, 0);
        let database = files_under(&project.outside("cache")).remove(0);
        Indexed { project, expected, database }
    }

    fn check(&self, run: Run, what: &str) -> String {
        assert_eq!((run.status, &run.stdout), (0, &self.expected), "{what}: {}", run.stderr);
        run.stderr
    }

    /// The answer is right, and the index is whole again with nothing said.
    fn check_recovery(&self, what: &str) {
        assert_eq!(self.check(self.project.run(QUERY), what), "", "{what}");
    }

    fn query_with_db(&self, database: &str) -> Run {
        Run::of(self.project.command(QUERY).arg("--db").arg(database))
    }

    fn restore(&self, bytes: &[u8]) {
        fs::remove_dir_all(self.project.outside("cache")).unwrap();
        fs::create_dir_all(self.database.parent().unwrap()).unwrap();
        fs::write(&self.database, bytes).unwrap();
    }
}

fn module(number: usize) -> String {
    let functions: String = (0..20).map(|at| format!("f{at}(X) -> m{at}:f{number}(X).\n")).collect();
    format!("-module(m{number}).\n-include(\"hub.hrl\").\ng() -> ?HUB:shared(1).\n{functions}")
}

#[test]
fn killed_at_random_points_of_indexing() {
    let (indexed, mut random) = (Indexed::new(), fastrand::Rng::with_seed(1));
    let Indexed { project, .. } = &indexed;
    project.run(&["clean"]);
    let start = Instant::now();
    project.run(&["index"]);
    let (duration, mut killed) = (start.elapsed(), 0);
    // The delay only spreads the kills; a run that ends first is not counted, and halves the next delay.
    let mut longest = duration;
    for round in 0.. {
        match round % 2 {
            0 => indexed.restore(b""),
            _ => (0..MODULES).for_each(|at| project.write(&format!("m{at}.erl"), format!("{}% {round}\n", module(at)))),
        }
        let mut child = project.command(&["index"]).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(longest.mul_f64(random.f64()));
        child.kill().unwrap();
        let was_killed = !child.wait().unwrap().success();
        longest = if was_killed { duration } else { longest / 2 };
        killed += usize::from(was_killed);
        indexed.check_recovery(&format!("round {round}"));
        if killed == 100 {
            break;
        }
    }
}

#[test]
fn eight_processes_at_once() {
    let indexed = Indexed::new();
    let whole = fs::read(&indexed.database).unwrap();
    for (what, bytes) in [("empty", &[][..]), ("truncated", &whole[..whole.len() / 2]), ("garbage", &[7; 5000])] {
        indexed.restore(bytes);
        std::thread::scope(|scope| {
            for number in 0..8 {
                let indexed = &indexed;
                scope.spawn(move || {
                    if number % 2 == 0 {
                        let run = indexed.project.run(&["index"]);
                        assert_eq!((run.status, &*run.stderr), (0, ""), "{what}");
                    }
                    indexed.check_recovery(what);
                });
            }
        });
        assert_eq!(indexed.project.run(&[QUERY, &["--stats"]].concat()).stat("files_parsed"), 0, "{what}");
    }
}

#[test]
fn truncated_or_overwritten() {
    let (indexed, mut random) = (Indexed::new(), fastrand::Rng::with_seed(2));
    let whole = fs::read(&indexed.database).unwrap();
    let size = usize::from(u16::from_be_bytes([whole[16], whole[17]]));
    for length in [1, 50, 100, size, whole.len() / 2, whole.len() - 1] {
        indexed.restore(&whole[..length]);
        indexed.check_recovery(&format!("cut to {length} bytes"));
    }
    for (page, start) in (0..whole.len()).step_by(size).enumerate() {
        // A page's header comes first and its records last.
        for range in [start..start + size, start + size - 200..start + size] {
            let mut bytes = whole.clone();
            random.fill(&mut bytes[range.clone()]);
            indexed.restore(&bytes);
            indexed.check_recovery(&format!("page {page}, bytes {range:?}"));
        }
    }
}

#[test]
fn damage_that_sqlite_cannot_see() {
    let indexed = Indexed::new();
    let whole = fs::read(&indexed.database).unwrap();
    for statement in [
        "UPDATE files SET names = zeroblob(8)",
        "UPDATE files SET content = 'text'",
        "UPDATE graphs SET data = substr(data, 1, 100)",
        "DELETE FROM graphs",
        "DELETE FROM alias_paths",
        "DELETE FROM root_paths",
        "UPDATE root_paths SET symbol = symbol + 1",
        "DROP TABLE graphs",
        "PRAGMA user_version = 999",
        "DROP TABLE outward; ALTER TABLE files DROP COLUMN lines; PRAGMA user_version = 1",
    ] {
        indexed.restore(&whole);
        Connection::open(&indexed.database).unwrap().execute_batch(statement).unwrap();
        indexed.check_recovery(statement);
    }
}

/// A limit on the size of files fails a write as a full disk does, and needs no privilege.
#[cfg(unix)]
#[test]
fn a_full_disk() {
    use std::process::Command;

    use crate::support::BINARY;

    let indexed = Indexed::new();
    for blocks in [0, 20, 140] {
        indexed.restore(b"");
        let mut command = Command::new("sh");
        command.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh", BINARY]).args(QUERY);
        command.arg("--db").arg(&indexed.database).current_dir(indexed.project.root());
        assert!(indexed.check(Run::of(&mut command), "while full").contains("working in memory"), "{blocks} blocks");
        indexed.check_recovery("with room again");
    }
}

#[test]
fn a_cache_folder_that_is_missing_or_cannot_be_written() {
    let indexed = Indexed::new();
    let query =
        |cache: PathBuf| indexed.check(Run::of(indexed.project.command(QUERY).env("XDG_CACHE_HOME", cache)), "");
    assert_eq!(query(indexed.project.outside("not/there/yet")), "");
    // Permission bits do not stop root, but a file in the way stops anyone.
    assert!(query(indexed.project.path("hub.hrl/cache")).contains("working in memory"));
    fs::remove_file(&indexed.database).unwrap();
    fs::create_dir(&indexed.database).unwrap();
    assert!(query(indexed.project.outside("cache")).contains("working in memory"));
}

#[test]
fn a_file_that_is_not_ours_is_never_touched() {
    let indexed = Indexed::new();
    let Indexed { project, .. } = &indexed;
    Connection::open(project.path("ledger.db")).unwrap().execute_batch("CREATE TABLE files (precious)").unwrap();
    for (name, text) in [("notes.txt", "precious"), ("empty", ""), ("diary-journal", "precious")] {
        project.write(name, text);
    }
    let snapshot =
        || Vec::from_iter(files_under(&project.root()).into_iter().map(|path| (fs::read(&path).unwrap(), path)));
    let before = snapshot();
    let refused = indexed.query_with_db("ledger.db");
    assert!(refused.status == 2 && refused.stderr.contains("ledger.db is not an xstitch index"), "{}", refused.stderr);
    assert!(indexed.check(indexed.query_with_db("notes.txt"), "notes").contains("working in memory"));
    for (name, status) in [("ledger.db", 2), ("notes.txt", 2), (".", 2), ("empty", 0), ("diary", 0)] {
        assert_eq!(project.run(&["clean", "--db", name]).status, status, "{name}");
    }
    assert!(before == snapshot());

    let neighbour = indexed.database.with_file_name("other-project.db");
    fs::copy(&indexed.database, &neighbour).unwrap();
    assert_eq!(project.run(&["clean"]).status, 0);
    assert_eq!(files_under(&project.outside("cache")), [neighbour]);
}

#[test]
fn a_name_that_sqlite_would_read_as_a_uri_is_a_file() {
    let indexed = Indexed::new();
    for name in [":memory:", "file:other.db"] {
        assert_eq!(indexed.check(indexed.query_with_db(name), name), "");
        assert!(indexed.project.path(name).is_file(), "{name}");
    }
}

#[test]
fn an_index_built_elsewhere_is_reused() {
    let (built, checkout) = (Indexed::new(), Indexed::new());
    let copy = checkout.project.outside("copy.db");
    fs::copy(&built.database, &copy).unwrap();
    checkout.project.write("m0.erl", module(0) + "% edited\n");
    let run = Run::of(checkout.project.command(QUERY).arg("--stats").arg("--db").arg(copy));
    assert_eq!(run.stat("files_parsed"), 1);
    checkout.check(run, "copied");
}
