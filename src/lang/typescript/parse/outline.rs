//! What a declaration file declares for others, read without parsing it.

use crate::lang::typescript::syntax::modules::AUGMENTS;

#[derive(Default)]
pub(crate) struct Outline {
    /// Where top-level statements begin, as far as a line begins there too.
    pub statements: Vec<usize>,
    /// The global symbols that it may define, without the colons of their meaning.
    pub globals: Vec<String>,
    /// It imports or exports, so its top level is not global.
    pub is_module: bool,
    /// The interfaces without members, which are there to be added to.
    pub slots: Vec<String>,
    /// The kind and the value of each `/// <reference>`. An import without names counts as one of kind `import`.
    pub references: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Block {
    Global,
    Module,
    Other,
}

/// For each byte, whether it can open or close a block, a string or a comment.
const IS_STRUCTURAL: [bool; 256] = {
    let (mut table, mut marks) = ([false; 256], b"/\"'`{([})]".as_slice());
    while let [mark, rest @ ..] = marks {
        (table[*mark as usize], marks) = (true, rest);
    }
    table
};

pub(crate) fn read(text: &str) -> Outline {
    let (bytes, mut outline, mut at) = (text.as_bytes(), Outline::default(), 0);
    let (mut blocks, mut next_block, mut previous) = (Vec::new(), Block::Other, "");
    let (mut top_level, mut interface) = (Vec::new(), None::<&str>);
    let comment_end = memchr::memmem::Finder::new("*/");
    while let Some(&byte) = bytes.get(at) {
        // Most of the text is in bodies, where only the way out matters.
        if !IS_STRUCTURAL[usize::from(byte)] && blocks.last() == Some(&Block::Other) {
            at += bytes[at..].iter().take_while(|&&it| !IS_STRUCTURAL[usize::from(it)]).count();
            continue;
        }
        let start = at;
        at += 1;
        match (byte, bytes.get(at)) {
            (b'/', Some(b'*')) => at += comment_end.find(&bytes[at + 1..]).map_or(bytes.len(), |it| it + 3),
            (b'/', Some(b'/')) => {
                at = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |it| at + it);
                outline.references.extend(reference(&text[start..at]));
            }
            (b'"' | b'\'' | b'`', _) => {
                while bytes.get(at).is_some_and(|&it| it != byte && (it != b'\n' || byte == b'`')) {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
                let value = text.get(start + 1..at).unwrap_or_default();
                match std::mem::take(&mut previous) {
                    "module" => {
                        outline.globals.push(format!("module:{value}"));
                        next_block = Block::Module;
                    }
                    "import" => outline.references.push(("import".into(), value.into())),
                    _ => {}
                }
                at += 1;
            }
            (b'{' | b'(' | b'[', _) => {
                let interface = interface.take_if(|_| byte == b'{');
                outline.slots.extend(interface.filter(|_| text[at..].trim_start().starts_with('}')).map(String::from));
                blocks.push(std::mem::replace(&mut next_block, Block::Other));
                previous = "";
            }
            (b'}' | b')' | b']', _) => _ = blocks.pop(),
            (b';', _) => next_block = Block::Other,
            _ if is_word(byte) => {
                at += bytes[at..].iter().take_while(|&&it| is_word(it)).count();
                let (word, block) = (&text[start..at], blocks.last().copied());
                if block.is_none() {
                    outline.is_module |= word == "export" || word == "import" && !text[at..].starts_with('(');
                    let opens = matches!(word, "declare" | "export" | "interface" | "type" | "import");
                    outline.statements.extend(
                        (opens && text[..start].ends_with('\n') && previous != "declare" && previous != "export")
                            .then_some(start),
                    );
                }
                let declares = matches!(
                    previous,
                    "interface"
                        | "type"
                        | "var"
                        | "let"
                        | "const"
                        | "function"
                        | "class"
                        | "enum"
                        | "namespace"
                        | "module"
                );
                match block {
                    _ if word == "global" && !declares => next_block = Block::Global,
                    Some(Block::Module) if previous == "interface" => outline.globals.push(format!("{AUGMENTS}{word}")),
                    Some(Block::Global) if declares => outline.globals.push(word.into()),
                    None if declares && text[..start].trim_end().ends_with("as namespace") => {
                        outline.globals.push(word.into())
                    }
                    None if declares => top_level.push(word),
                    _ => {}
                }
                interface = (previous == "interface").then_some(word).or(interface);
                previous = word;
            }
            _ => {}
        }
    }
    outline.globals.extend(top_level.into_iter().filter(|_| !outline.is_module).map(String::from));
    outline
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

fn reference(comment: &str) -> Option<(String, String)> {
    let (kind, rest) = comment.strip_prefix("///")?.trim_start().strip_prefix("<reference")?.split_once('=')?;
    Some((kind.trim().into(), rest.split(['"', '\'']).nth(1)?.into()))
}
