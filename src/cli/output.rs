//! Printing results and diagnostics.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use xstitch::platform::RealPath;
use xstitch::{Error, Occurrence};

pub const FILE: Style = AnsiColor::Magenta.on_default();
pub const NUMBER: Style = AnsiColor::Green.on_default();
pub const MATCH: Style = AnsiColor::Red.on_default().bold();
pub const ASIDE: Style = Style::new().dimmed();

/// Longer lines, as in a minified bundle, are cut to this many bytes around the name.
const MAX_LINE_BYTES: usize = 500;

/// Buffered standard output that knows whether to colour.
pub struct Output {
    out: BufWriter<Box<dyn Write>>,
    is_coloured: bool,
    pub is_terminal: bool,
}

impl Output {
    pub fn new() -> Output {
        let is_coloured = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
        let out: Box<dyn Write> =
            if is_coloured { Box::new(anstream::stdout()) } else { Box::new(io::stdout().lock()) };
        Output { out: BufWriter::with_capacity(64 << 10, out), is_coloured, is_terminal: io::stdout().is_terminal() }
    }

    /// `style`, or none where there is no colour.
    pub fn style(&self, style: Style) -> Style {
        if self.is_coloured { style } else { Style::new() }
    }

    /// Starts a line with `file:line:col: `.
    pub fn position(&mut self, path: &str, line: u32, col: u32) -> io::Result<()> {
        let [file, number] = [FILE, NUMBER].map(|style| self.style(style));
        write!(self, "{file}{}{file:#}:{number}{line}{number:#}:{col}: ", printable(path))
    }

    pub fn json(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, value)?;
        writeln!(self.out)
    }

    /// Ends a line with that of `place`.
    pub fn source_line(&mut self, place: &Occurrence) -> io::Result<()> {
        let ([before, token, after], name) = (split_line(place).map(printable), self.style(MATCH));
        writeln!(self, "{before}{name}{token}{name:#}{after}")
    }

    /// Grouped by file on a terminal, else as `file:line:col: source line`.
    pub fn places<'a>(&mut self, paths: &Paths, places: impl IntoIterator<Item = &'a Occurrence>) -> io::Result<()> {
        let [file, number, name, aside] = [FILE, NUMBER, MATCH, ASIDE].map(|style| self.style(style));
        let mut last_file = None;
        for place in places {
            let path = paths.show(&place.file);
            let (Occurrence { line, col, .. }, path) = (place, printable(&path));
            if !self.is_terminal {
                self.position(&path, *line, *col)?;
                self.source_line(place)?;
                continue;
            }
            let [before, token, after] = split_line(place).map(printable);
            match last_file.replace(&place.file) {
                Some(last) if *last == place.file => {}
                last => writeln!(self, "{}{file}{path}{file:#}", if last.is_some() { "\n" } else { "" })?,
            }
            write!(self, "{number}{line}{number:#}:{col}: {}{name}{token}{name:#}{after}", before.trim_start())?;
            if !place.via.is_empty() {
                write!(self, "  {aside}(via {}){aside:#}", printable(&place.via.join(", ")))?;
            }
            if place.class == xstitch::Class::Fuzzy {
                write!(self, "  {aside}(fuzzy){aside:#}")?;
            }
            writeln!(self)?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Spells files in text output so that they open from the current folder.
pub struct Paths {
    /// The current folder relative to the root, if it is inside it.
    here: Option<PathBuf>,
}

impl Paths {
    pub fn new(root: &Path) -> Paths {
        let current = std::env::current_dir().and_then(|dir| dir.real_path()).unwrap_or_default();
        Paths { here: current.strip_prefix(root).ok().map(PathBuf::from) }
    }

    pub fn show<'a>(&self, file: &'a str) -> Cow<'a, str> {
        let mut above = self.here.iter().flat_map(|here| here.ancestors()).enumerate();
        match above.find_map(|(ups, dir)| Some((ups, Path::new(file).strip_prefix(dir).ok()?))) {
            Some((ups, rest)) if rest.is_relative() => format!("{}{}", "../".repeat(ups), rest.display()).into(),
            _ => file.into(),
        }
    }
}

/// `text` without the control characters that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() && c != '\t' || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if text.contains(is_unsafe) { text.replace(is_unsafe, "\u{FFFD}").into() } else { text.into() }
}

/// The printable start of a source line.
pub fn shortened(line: &str) -> Cow<'_, str> {
    printable(&line[..line.floor_char_boundary(MAX_LINE_BYTES)])
}

/// A line on stderr. If that is closed there is nobody left to tell.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn diagnostic(level: &str, message: &dyn Display) {
    let lines: Vec<String> = message.to_string().lines().map(|line| printable(line).into()).collect();
    note(format!("xstitch: {level}: {}", lines.join("\n")));
}

/// Explains `error`, and returns the exit status.
pub fn report_error(error: &anyhow::Error) -> u8 {
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return 0;
    }
    if let Some(no_name @ Error::NoName(_)) = error.downcast_ref() {
        diagnostic("note", no_name);
        return 1;
    }
    diagnostic("error", &format!("{error:#}"));
    if let Some(Error::Ambiguous { candidates, .. }) = error.downcast_ref() {
        for Occurrence { file, line, col, kind, symbol, .. } in candidates {
            note(printable(&format!("{file}:{line}:{col}: {kind} {symbol}")));
        }
    }
    2
}

/// The source line before, in and after the token.
fn split_line(place: &Occurrence) -> [&str; 3] {
    let [before, token, after] = place.split_line();
    if before.len() + after.len() <= MAX_LINE_BYTES {
        return [before, token, after];
    }
    let from = before.ceil_char_boundary(before.len().saturating_sub(MAX_LINE_BYTES / 2));
    [&before[from..], token, &after[..after.floor_char_boundary(MAX_LINE_BYTES / 2)]]
}
