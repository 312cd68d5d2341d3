//! How each system writes a path, and how xstitch does: with `/`, and a drive's letter as a capital.

use std::borrow::Cow;
use std::path::Path;

use super::{HOST, System};

/// A path of this system, as xstitch writes it.
pub fn spelled(path: &Path) -> String {
    HOST.spell(&path.to_string_lossy()).into()
}

impl System {
    /// `path` without the `\\?\` of Windows, under which `/` and `..` would mean nothing, and which no user writes.
    /// The standard library puts it back where a path is too long without it.
    pub(super) fn plain(self, path: &str) -> Cow<'_, str> {
        match path.strip_prefix(r"\\?\").filter(|_| self == System::Windows) {
            Some(rest) if has_drive(rest) => rest.into(),
            Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}").into(),
            _ => path.into(),
        }
    }

    pub fn spell(self, path: &str) -> Cow<'_, str> {
        if self != System::Windows {
            return path.into();
        }
        let mut path = self.plain(path).replace('\\', "/");
        if has_drive(&path) {
            path[..1].make_ascii_uppercase();
        }
        path.into()
    }

    /// What makes a spelled path absolute, such as `/`, `C:/` or `//server/share/`, and the rest.
    pub fn split_top(self, path: &str) -> (&str, &str) {
        let length = match path.strip_prefix("//") {
            Some(share) if self == System::Windows => {
                share.match_indices('/').nth(1).map_or(path.len(), |(at, _)| at + 3)
            }
            _ if self == System::Windows && has_drive(path) => path.len().min(3),
            _ => usize::from(path.starts_with('/')),
        };
        path.split_at(length)
    }

    /// The host and the path, not yet escaped, of the `file:` URI of a spelled absolute path.
    pub fn uri_parts(self, path: &str) -> (&str, &str) {
        match path.strip_prefix("//").filter(|_| self == System::Windows) {
            Some(share) => share.split_once('/').unwrap_or((share, "")),
            None => ("", path.trim_start_matches('/')),
        }
    }

    /// Whether `written` leads to the file that is stored as `stored` only because case is ignored.
    pub(super) fn is_other_case(self, written: &str, stored: &str) -> bool {
        self.ignores_case() && written != stored && written.to_lowercase() == stored.to_lowercase()
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

#[cfg(test)]
mod tests {
    use super::System::{Linux, MacOs, Windows};

    #[test]
    fn windows_paths_have_one_spelling() {
        for written in [r"\\?\C:\app\a.ts", r"c:\app\a.ts", r"C:\app/a.ts", "c:/app/a.ts"] {
            assert_eq!(Windows.spell(written), "C:/app/a.ts");
        }
        assert_eq!(Windows.spell(r"\\?\UNC\nas\code\a.ts"), "//nas/code/a.ts");
        assert_eq!(Windows.spell(r".\src\**\*.ts"), "./src/**/*.ts");
        assert_eq!(Windows.spell("a:b.ts"), "a:b.ts");
        // A volume without a letter has no other name.
        assert_eq!(Windows.plain(r"\\?\Volume{1}\a.ts"), r"\\?\Volume{1}\a.ts");
    }

    #[test]
    fn elsewhere_a_backslash_and_a_colon_belong_to_a_name() {
        for system in [Linux, MacOs] {
            assert_eq!(system.spell(r"c:\a\*.ts"), r"c:\a\*.ts");
            assert_eq!(system.plain(r"\\?\C:\a"), r"\\?\C:\a");
            assert_eq!(system.split_top("C:/a"), ("", "C:/a"));
            assert_eq!(system.split_top("//a/b/c"), ("/", "/a/b/c"));
        }
    }

    #[test]
    fn a_drive_or_a_share_is_the_top() {
        assert_eq!(Windows.split_top("C:/a/b"), ("C:/", "a/b"));
        assert_eq!(Windows.split_top("C:"), ("C:", ""));
        assert_eq!(Windows.split_top("//nas/code/a"), ("//nas/code/", "a"));
        assert_eq!(Windows.split_top("//nas/code"), ("//nas/code", ""));
        assert_eq!(Windows.split_top("é/b"), ("", "é/b"));
    }

    #[test]
    fn a_share_is_the_host_of_a_uri() {
        assert_eq!(Windows.uri_parts("C:/a/b"), ("", "C:/a/b"));
        assert_eq!(Windows.uri_parts("//nas/code/a"), ("nas", "code/a"));
        assert_eq!([Linux, MacOs].map(|system| system.uri_parts("/a/b")), [("", "a/b"); 2]);
    }

    #[test]
    fn only_linux_tells_cases_apart() {
        assert_eq!([Linux, MacOs, Windows].map(|system| system.is_other_case("Été.ts", "été.ts")), [false, true, true]);
        assert!(!Windows.is_other_case("a.ts", "a.ts") && !Windows.is_other_case("a.ts", "b.ts"));
    }
}
