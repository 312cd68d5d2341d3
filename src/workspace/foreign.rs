//! Finding words in the files that a language does not resolve.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{LanguageId, Workspace};
use crate::platform::RealPath;
use crate::source::{Source, Span, is_word_char, word_offsets};
use crate::toolkit::paths::split_path;
use crate::traits::Foreign;

/// Endings of files that no build or program takes a name from: prose, media, archives and records.
/// Every other kind of file is searched, known or not.
const INERT: &str = "md markdown txt rst adoc edoc org tex rtf pdf 1 3 5 7 8 po pot log csv tsv lock map snap patch diff \
    css scss sass less svg png jpg jpeg gif ico webp avif woff woff2 ttf otf eot mp3 mp4 wav ogg webm \
    zip gz tgz xz jar beam wasm so o a db sqlite scip pem crt key sql";

/// Names, before any ending, of such files.
const INERT_NAMES: &str = "readme changelog changes license licence copying notice authors contributors thanks todo \
    package-lock pnpm-lock npm-shrinkwrap .gitignore .gitattributes .xstitch xstitch";

/// With more words than this it is quicker to look up every word of a text.
const MAX_SEPARATE_SEARCHES: usize = 8;

impl Workspace {
    /// The project's files outside `language` that hold any of `words` other than in a comment line, with the spans.
    pub fn foreign_texts(&mut self, language: LanguageId, words: &FxHashSet<&str>) -> Vec<(Foreign, Vec<Span>)> {
        let mut paths = self.scanned.others.clone();
        paths.retain(|path| !is_inert(path));
        for other in self.languages().filter(|&other| other != language) {
            paths.extend(self.project_files(other).iter().map(|&file| self.path(file).clone()));
        }
        paths.sort();
        let found = self.parallel(&paths, |path| {
            let overlay = self.ids.get(path).and_then(|&file| self.overlay(file)).cloned();
            let read = || Some(Arc::new(Source::read(&self.root.join(&**path)).ok()?.0));
            let source = overlay.or_else(read).filter(|_| !self.is_cancelled())?;
            let spans = spans_of(source.text(), words);
            let is_inside = || self.root.join(&**path).real_path().is_ok_and(|real| real.starts_with(&self.top));
            (!spans.is_empty() && is_inside()).then_some((source, spans))
        });
        let hooks = self.language(language).clone();
        let mut texts = Vec::new();
        for (path, (source, spans)) in paths.into_iter().zip(found).filter_map(|(path, found)| Some((path, found?))) {
            let written = hooks.written_imports(source.text());
            let link =
                |(span, specifier): (Span, String)| Some((span, self.project_import(language, &path, &specifier)?));
            let imports = written.into_iter().filter_map(link).collect();
            texts.push((Foreign { path, source, imports }, spans));
        }
        texts
    }
}

fn is_inert(path: &str) -> bool {
    let name = Path::new(split_path(path).1);
    let is_among = |part: Option<&std::ffi::OsStr>, list: &str| {
        part.is_some_and(|part| list.split_whitespace().any(|known| part.eq_ignore_ascii_case(known)))
    };
    let is_manual =
        path.split('/').any(|folder| matches!(folder, "doc" | "docs")) && is_among(name.extension(), "html xml");
    is_among(name.extension(), INERT) || is_among(name.file_stem(), INERT_NAMES) && !path.ends_with(".mdx") || is_manual
}

fn spans_of(text: &str, words: &FxHashSet<&str>) -> Vec<Span> {
    let is_plain = |word: &&str| word.bytes().all(is_word_char);
    let (listed, separate): (Vec<&str>, Vec<&str>) =
        words.iter().partition(|word| words.len() > MAX_SEPARATE_SEARCHES && is_plain(word));
    let mut spans: Vec<Span> =
        separate.iter().flat_map(|word| word_offsets(text, word).map(|at| Span::from(at..at + word.len()))).collect();
    if !listed.is_empty() {
        let all = text.split(|c: char| !c.is_ascii() || !is_word_char(c as u8)).filter(|word| words.contains(word));
        let start = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
        spans.extend(all.map(|word| Span::from(start(word)..start(word) + word.len())));
    }
    spans.retain(|span| !is_in_comment_line(text, span.start as usize));
    spans.sort_unstable();
    spans
}

fn is_in_comment_line(text: &str, at: usize) -> bool {
    let before = &text[text.floor_char_boundary(at.saturating_sub(400))..at];
    let line = before.rsplit_once('\n').map_or(if before.len() == at { before } else { "" }, |(_, line)| line);
    ["%%", "% ", "# ", "## ", "//", "/*", "* ", "<!--"].iter().any(|mark| line.trim_start().starts_with(mark))
}
