//! `file:` URIs. They are kept as strings, so that each goes back spelled as it came.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use url::Url;

/// `None` unless it names a local file.
pub(super) fn to_path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub(super) fn from_path(path: &Path) -> String {
    match path.to_str().and_then(|path| path.strip_prefix('/')) {
        Some(relative) => join("file://", relative),
        None => Url::from_file_path(path).map(String::from).unwrap_or_default(),
    }
}

/// The URI of `relative`, whose separator is `/`, in the folder at `base`.
pub(super) fn join(base: &str, relative: &str) -> String {
    let mut uri = String::with_capacity(base.len() + relative.len() + 1);
    uri.push_str(base);
    if !base.ends_with('/') || base == "file://" {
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

/// `path` without symbolic links, as far as it exists.
pub(super) fn real_path(path: &Path) -> PathBuf {
    let real = |above: &Path| {
        let (real, rest) = (above.canonicalize().ok()?, path.strip_prefix(above).ok()?);
        Some(real.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(real).unwrap_or_else(|| path.into())
}
