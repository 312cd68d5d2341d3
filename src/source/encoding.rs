//! The encodings that source files are saved in, and the way back for edits.

const UTF8_BOM: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf8Bom,
    Utf16Le,
    Utf16Be,
    Latin1,
    /// What a `# coding:` line names.
    Declared(&'static encoding_rs::Encoding),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("has binary data in it, or is UTF-16 without a byte-order mark")]
    Binary,
    #[error("has a {0} byte-order mark but is not valid {0}")]
    Malformed(&'static str),
    #[error("is UTF-32, which cannot be read; save it as UTF-8")]
    Utf32,
    #[error("ends its lines with CR alone; save it with LF or CRLF")]
    BareReturns,
}

impl Encoding {
    /// The bytes of a file holding `text`, or the first character that has none.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let units = || std::iter::once(0xFEFF).chain(text.encode_utf16());
        match self {
            Encoding::Utf8 => Ok(text.into()),
            Encoding::Utf8Bom => Ok([UTF8_BOM, text.as_bytes()].concat()),
            Encoding::Utf16Le => Ok(units().flat_map(u16::to_le_bytes).collect()),
            Encoding::Utf16Be => Ok(units().flat_map(u16::to_be_bytes).collect()),
            Encoding::Declared(encoding) => match encoding.encode(text) {
                (bytes, _, false) => Ok(bytes.into()),
                _ => Err(text.chars().find(|c| encoding.encode(c.encode_utf8(&mut [0; 4])).2).unwrap_or_default()),
            },
            Encoding::Latin1 => text.chars().map(|c| u8::try_from(c).map_err(|_| c)).collect(),
        }
    }
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    let (text, encoding) = decode_characters(bytes)?;
    // The grammars would take all that follows the first comment for a part of it.
    if !text.contains('\n') && text.trim_end().contains('\r') {
        return Err(DecodeError::BareReturns);
    }
    Ok((text, encoding))
}

fn decode_characters(mut bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xFF, 0xFE, rest @ ..] => return Ok((utf16(rest, u16::from_le_bytes)?, Encoding::Utf16Le)),
        [0xFE, 0xFF, rest @ ..] => return Ok((utf16(rest, u16::from_be_bytes)?, Encoding::Utf16Be)),
        _ => {}
    }
    if bytes.starts_with(UTF8_BOM) {
        bytes.drain(..UTF8_BOM.len());
        let text = String::from_utf8(bytes).map_err(|_| DecodeError::Malformed("UTF-8"))?;
        return Ok((text, Encoding::Utf8Bom));
    }
    if looks_binary(&bytes) {
        return Err(DecodeError::Binary);
    }
    match declared(&bytes) {
        Some((_, name)) if name.starts_with("latin-1") || name.starts_with("latin1") => return Ok(latin1(&bytes)),
        Some((b'#', name)) if let Some(decoded) = in_code_page(&bytes, &name) => return Ok(decoded),
        _ => {}
    }
    Ok(String::from_utf8(bytes).map_or_else(|e| latin1(e.as_bytes()), |text| (text, Encoding::Utf8)))
}

/// Whether a file that starts with `head` is an image, an archive or the like, perhaps behind a
/// `#!` line and some comments. A text that is damaged or oddly encoded is not: it may hide code.
pub(crate) fn never_was_text(head: &[u8]) -> bool {
    let launcher = head
        .split_inclusive(|&byte| byte == b'\n')
        .take(4)
        .take_while(|line| head.starts_with(b"#!") && matches!(line, [b'#' | b'%', ..] | [b'\n'] | [b'\r', b'\n']));
    let rest = &head[launcher.map(<[u8]>::len).sum()..];
    let start = &rest[..rest.len().min(256)];
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t'..=b'\r' | 0x1B);
    let controls = start.iter().filter(|&&byte| is_control(byte)).count();
    // In UTF-16 and UTF-32 the only such bytes of plain code are NULs, and they come singly or in threes.
    let is_wide = |width: usize| {
        let is_ascii = |unit: &&[u8]| unit.iter().filter(|&&byte| byte != 0).map(|&byte| is_control(byte)).eq([false]);
        start.chunks(width).filter(is_ascii).count() * width * 2 > start.len()
    };
    let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
    // A crash can leave nothing but NULs of a source file.
    controls >= 3
        && start.iter().any(|&byte| byte != 0)
        && (first_line.iter().any(|&byte| is_control(byte)) || std::str::from_utf8(first_line).is_err())
        && controls * 25 > start.len()
        && !matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
        && !is_wide(2)
        && !is_wide(4)
}

/// Real sources hold the odd NUL in a string, so one is not enough.
fn looks_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(4096)];
    let nuls = memchr::memchr_iter(0, head).count();
    nuls > 0 && (nuls * 20 > head.len() || std::str::from_utf8(bytes).is_err())
}

/// The mark of a `coding: NAME` comment on one of the first two lines, and the name. Emacs, Erlang and Python read it.
fn declared(bytes: &[u8]) -> Option<(u8, String)> {
    bytes[..bytes.len().min(512)].split(|&byte| byte == b'\n').take(2).find_map(|line| {
        let at = memchr::memmem::find(line, b"coding")?;
        let [b':' | b'=', rest @ ..] = line[at + "coding".len()..].trim_ascii_start() else { return None };
        let name =
            rest.trim_ascii_start().split(|byte| !byte.is_ascii_alphanumeric() && !b"-_".contains(byte)).next()?;
        let ([mark @ (b'%' | b'#'), ..] | [mark @ b'/', b'/' | b'*', ..]) = line.trim_ascii_start() else {
            return None;
        };
        Some((*mark, String::from_utf8_lossy(name).to_ascii_lowercase().replace('_', "-")))
    })
}

/// `None` unless the text gives the same bytes back, which an edit relies on.
fn in_code_page(bytes: &[u8], name: &str) -> Option<(String, Encoding)> {
    let label = match name {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())
        .filter(|&it| it != encoding_rs::UTF_8 && it.is_ascii_compatible() && !name.ends_with("ascii"))?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    (encoding.encode(&text).0 == bytes).then(|| (text.into_owned(), Encoding::Declared(encoding)))
}

fn latin1(bytes: &[u8]) -> (String, Encoding) {
    (encoding_rs::mem::decode_latin1(bytes).into_owned(), Encoding::Latin1)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return Err(DecodeError::Malformed("UTF-16")) };
    let chars = char::decode_utf16(pairs.iter().copied().map(unit));
    chars.collect::<Result<_, _>>().map_err(|_| DecodeError::Malformed("UTF-16"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An edit keeps every other byte only if this holds.
    #[test]
    fn whatever_decodes_encodes_to_the_same_bytes() {
        let pieces: [&[u8]; _] = [
            UTF8_BOM,
            b"\xFF\xFE",
            b"\xFE\xFF",
            b"%% coding: latin-1\n",
            b"\r\n",
            b"\0",
            b"\xE9",
            b"\xD8\x3D",
            b"\xDE\x00",
            "é".as_bytes(),
            "🌊".as_bytes(),
            b"name(X) -> X.",
        ];
        let (mut random, mut seen) = (fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..20_000 {
            let bytes: Vec<u8> =
                (0..random.usize(..7)).flat_map(|_| pieces[random.usize(..pieces.len())]).copied().collect();
            let Ok((text, encoding)) = decode(bytes.clone()) else { continue };
            assert_eq!(encoding.encode(&text), Ok(bytes));
            seen.extend((!seen.contains(&encoding)).then_some(encoding));
        }
        assert_eq!(seen.len(), 5);
    }
}
