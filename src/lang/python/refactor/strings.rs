//! The strings that repeat a name, since a program can read the names of its types and of their values.

use super::lineage;
use crate::graph::{Definition, Node};
use crate::lang::python::syntax::nodes::{self, arguments, last_word};
use crate::lang::python::syntax::notes::Home;
use crate::source::{FileId, Span, word_offsets};
use crate::toolkit::words::is_among;
use crate::traits::{Doubt, Inspect, Remark, Renaming};

/// What must be told the name of the variable that it is assigned to.
const FACTORIES: &str = "TypeVar ParamSpec TypeVarTuple NewType TypeAliasType NamedTuple namedtuple TypedDict Enum IntEnum StrEnum Flag IntFlag";

const OWN_NAME: [&str; 3] = ["type(self).__name__", "self.__class__.__name__", "cls.__name__"];

/// The `"T"` of each `T = TypeVar("T")` that is renamed.
pub(super) fn own_names(project: &mut dyn Inspect, renaming: &Renaming) -> Vec<(FileId, Span)> {
    let is_at_home = |file: FileId| renaming.definitions.iter().any(|it| it.file() == file);
    let own_name = |token: Node<'_>| {
        let call = token.parent().filter(|_| token.field_name() == "left")?.field("right")?;
        let string = *is_among(last_word(call.field("function")), FACTORIES).then(|| arguments(call))?.first()?;
        let content = string.children().find(|it| it.kind() == "string_content")?;
        (content.text() == renaming.old).then(|| content.span())
    };
    let tokens = renaming.tokens.iter().filter(|it| is_at_home(it.file()));
    tokens.filter_map(|it| Some((it.file(), own_name(project.tree(it.file())?.node_at(it.span().start))?))).collect()
}

/// Each string of `files` that is the old name. It is likely to mean it where programs read that name as data.
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming, files: &[FileId]) -> Vec<Doubt> {
    let (first, old, mut doubts) = (&renaming.definitions[0], renaming.old.as_str(), Vec::new());
    let is_data = is_data(project, first);
    let mut is_unpacked = None;
    for &file in files {
        let Some(source) = project.source(file) else { continue };
        for at in word_offsets(source.text(), old) {
            let (before, after) = (&source.text()[..at], &source.text()[at + old.len()..]);
            let is_quoted = before.ends_with(['"', '\'']) && after.starts_with(['"', '\'']);
            let is_repr = is_data
                && (before.ends_with(['<', '.'])
                    || after.starts_with('(')
                    || after.strip_prefix('.').is_some_and(|it| it.starts_with(char::is_alphabetic)));
            // Python shows any object by its module and class, and a pattern for that has its dots escaped.
            let is_default_repr = match first.kind() {
                "class" => after.starts_with(" object at"),
                "module" => after
                    .split_once(' ')
                    .is_some_and(|(path, rest)| path.contains('.') && rest.starts_with("object at")),
                _ => false,
            };
            let is_data = is_data || is_default_repr;
            if is_quoted
                || (is_repr || is_default_repr)
                    && project.tree(file).is_some_and(|tree| is_in_value(tree.node_at(at as u32)))
            {
                let is_key = is_quoted
                    && after[1..].trim_start().starts_with([':', ']', ','])
                    && *is_unpacked
                        .get_or_insert_with(|| renaming.definitions.iter().any(|it| takes_unpacked(project, it)));
                let message = match (is_data, is_key) {
                    (true, _) => format!("the program reads the name `{old}` as it runs, and this string holds it"),
                    (_, true) => {
                        format!("a call unpacks its keywords from a dictionary, and this `{old}` may be a key")
                    }
                    _ => format!("the string `{old}` may mean it"),
                };
                let remark = Remark { file, offset: at as u32, message };
                doubts.push(Doubt { remark, is_checked: is_data || is_key });
            }
        }
    }
    doubts
}

/// Whether `node` is the text of a string that is no docstring.
fn is_in_value(node: Node<'_>) -> bool {
    node.kind() == "string_content" && node.parent().is_some_and(|it| it.parent_kind() != "expression_statement")
}

/// Whether some call by the name of the function or class that `keyword` belongs to has a `**` argument.
fn takes_unpacked(project: &mut dyn Inspect, keyword: &Definition) -> bool {
    let Some(tree) = project.tree(keyword.file()) else { return false };
    let holders = tree.node_at(keyword.span().start).ancestors().filter(|it| it.kind().ends_with("_definition"));
    let holders = holders.filter(|it| it.kind() != "decorated_definition").map(|it| (it.kind(), nodes::name_of(it)));
    let callees = match (Home::of(keyword), &holders.take(2).collect::<Vec<_>>()[..]) {
        (Home::Keyword(..), &[(_, own @ ("__init__" | "__new__")), (_, class)]) => vec![own, class],
        (Home::Keyword(..), &[(_, function), ..]) => vec![function],
        (Home::Class(_), &[("class_definition", class), ..]) if keyword.kind() == "field" => vec![class],
        _ => return false,
    };
    let unpacks = |it: Node<'_>| {
        let call = it.ancestors().nth(1).filter(|_| it.kind() == "dictionary_splat");
        call.is_some_and(|call| callees.contains(&last_word(call.field("function"))))
    };
    let may_call = |text: &str| text.contains("**") && callees.iter().any(|it| word_offsets(text, it).next().is_some());
    project.files_like(keyword.file()).iter().any(|&file| {
        project.source(file).is_some_and(|it| may_call(it.text()))
            && project.tree(file).is_some_and(|tree| tree.root().descendants().any(unpacks))
    })
}

/// Whether it is an enum, a member of one, or a class that reads its own name.
fn is_data(project: &mut dyn Inspect, definition: &Definition) -> bool {
    let is_class = definition.kind() == "class";
    let classes = match definition.kind() {
        "class" => lineage::of(project, definition.identity()),
        "field" => lineage::of_member(project, definition),
        _ => return false,
    };
    // An enum is told by its base's name, since the standard library may not be there.
    let is_enum = |base: Node<'_>| ["Enum", "Flag"].iter().any(|end| base.text().ends_with(end));
    let shows_name = |class: Node<'_>| {
        nodes::bases(class).filter_map(nodes::base_name).any(is_enum)
            || is_class && OWN_NAME.iter().any(|code| class.text().contains(code))
    };
    classes.into_iter().any(|it| lineage::read(project, it, shows_name) == Some(true))
}
