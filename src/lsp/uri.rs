//! `file:` URIs. They are kept as strings, so that each goes back spelled as it came.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use url::Url;

use crate::platform::{HOST, System};

/// `None` unless it names a local file.
pub(super) fn to_path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub(super) fn from_path(path: &Path) -> String {
    match path.to_str() {
        Some(path) => of_system(HOST, path),
        None => Url::from_file_path(path).map(String::from).unwrap_or_default(),
    }
}

fn of_system(system: System, path: &str) -> String {
    let path = system.spell(path);
    let (host, path) = system.uri_parts(&path);
    // Some editors take an escaped colon after a drive's letter for part of a name.
    match system.split_top(path) {
        ("", _) => join(&format!("file://{host}/"), path),
        (drive, rest) => join(&format!("file:///{drive}"), rest),
    }
}

/// The URI of `relative`, whose separator is `/`, in the folder at `base`.
pub(super) fn join(base: &str, relative: &str) -> String {
    let mut uri = String::with_capacity(base.len() + relative.len() + 1);
    uri.push_str(base);
    if !base.ends_with('/') {
        uri.push('/');
    }
    for byte in relative.bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(char::from(byte)),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_uris() {
        assert_eq!(of_system(System::Linux, r"/a b/c\d.ts"), "file:///a%20b/c%5Cd.ts");
        assert_eq!(of_system(System::MacOs, "/Users/é.ts"), "file:///Users/%C3%A9.ts");
        assert_eq!(of_system(System::Windows, r"\\?\c:\a b\c#.ts"), "file:///C:/a%20b/c%23.ts");
        assert_eq!(of_system(System::Windows, r"\\nas\code\a.ts"), "file://nas/code/a.ts");
    }
}
