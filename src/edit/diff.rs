//! Unified diffs. They are made of bytes, since a patch must match the file in its own encoding.

use std::ops::Range;
use std::path::Path;

use similar::{Algorithm, DiffTag};

use super::Change;
use crate::Result;
use crate::platform::{self, RealPath};

const CONTEXT_LINES: usize = 3;

pub(crate) fn unified(root: &Path, change: &Change) -> Result<Vec<u8>> {
    let top = root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(root);
    let mut out = Vec::new();
    for file in &change.files {
        let old = path_from(top, root, &file.file);
        let new = file.new_file.as_ref().map_or(old.clone(), |path| path_from(top, root, path));
        let (a, b) = (quoted(&format!("a/{old}")), quoted(&format!("b/{new}")));
        out.extend(format!("diff --git {a} {b}\n").bytes());
        if old != new {
            out.extend(format!("rename from {}\nrename to {}\n", quoted(&old), quoted(&new)).bytes());
        }
        if !file.edits.is_empty() {
            // A tab tells `patch` where a name with spaces ends.
            let end = |name: &str| if name.contains(' ') { "\t" } else { "" };
            out.extend(format!("--- {a}{}\n+++ {b}{}\n", end(&a), end(&b)).bytes());
            hunks(
                &mut out,
                &file.encode(file.old_text(), &file.source)?,
                &file.encode(&file.new_text(), &file.source)?,
            );
        }
    }
    Ok(out)
}

/// Git patches nothing through a symbolic link, so the real path is given where it is under `top`.
fn path_from(top: &Path, root: &Path, file: &str) -> String {
    let spelled = root.join(file);
    let in_real_folder = || Some(spelled.parent()?.real_path().ok()?.join(spelled.file_name()?));
    let real = spelled.real_path().ok().or_else(in_real_folder).filter(|real| real.starts_with(top));
    let path = real.as_ref().unwrap_or(&spelled);
    platform::spelled(path.strip_prefix(top).unwrap_or(path))
}

/// Git's quoting of a path that would break a header.
fn quoted(path: &str) -> String {
    let is_special = |c: char| c.is_ascii_control() || matches!(c, '"' | '\\');
    let escape = |c: char| if is_special(c) { format!("\\{:03o}", c as u32) } else { c.into() };
    if path.contains(is_special) {
        format!("\"{}\"", path.chars().map(escape).collect::<String>())
    } else {
        path.into()
    }
}

fn hunks(out: &mut Vec<u8>, old: &[u8], new: &[u8]) {
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let from = line_range(first.old_range().start..last.old_range().end);
        let to = line_range(first.new_range().start..last.new_range().end);
        out.extend(format!("@@ -{from} +{to} @@\n").bytes());
        for operation in hunk {
            if operation.tag() == DiffTag::Equal {
                lines(out, b' ', &old[operation.old_range()]);
            } else {
                lines(out, b'-', &old[operation.old_range()]);
                lines(out, b'+', &new[operation.new_range()]);
            }
        }
    }
}

fn line_range(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

fn lines(out: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(sign);
        out.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            out.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}
