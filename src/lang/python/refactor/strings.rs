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

/// Each string of `files` that is the old name or has it as code would.
pub(super) fn doubts(project: &mut dyn Inspect, renaming: &Renaming, files: &[FileId]) -> Vec<Doubt> {
    let (first, old, mut doubts) = (&renaming.definitions[0], renaming.old.as_str(), Vec::new());
    let (is_data, mut is_unpacked, mut is_run) = (is_data(project, first), None, None);
    for &file in files {
        let Some((source, graph)) = project.source(file).zip(project.graph(file)) else { continue };
        for at in word_offsets(source.text(), old) {
            let (before, after, offset) = (&source.text()[..at], &source.text()[at + old.len()..], at as u32);
            let is_quoted = before.ends_with(['"', '\'']) && after.starts_with(['"', '\'']);
            let is_code = !is_quoted && !graph.has_token_at(offset) && looks_like_code(before, after);
            let tree = (is_quoted || is_code).then(|| project.tree(file)).flatten();
            let Some(node) = tree.as_ref().map(|it| it.node_at(offset)).filter(|&it| is_quoted || is_in_value(it))
            else {
                continue;
            };
            let mut takes_keys = || renaming.definitions.iter().any(|it| takes_unpacked(project, it));
            let is_key = is_quoted && after[1..].trim_start().starts_with([':', ']', ',']);
            let reason = if is_data || is_default_repr(first, after) {
                Some(format!("the program reads the name `{old}` as it runs, and this string holds it"))
            } else if is_key && *is_unpacked.get_or_insert_with(&mut takes_keys) {
                Some(format!("a call unpacks its keywords from a dictionary, and this `{old}` may be a key"))
            } else if is_quoted && renaming.definitions.iter().any(|it| is_listed_beside(project, it, file, node)) {
                Some(format!("this list of names is beside `{old}`, and has it"))
            } else if is_code && *is_run.get_or_insert_with(|| runs_strings(project, file)) {
                Some(format!("the project runs code from strings, and this one holds `{old}`"))
            } else {
                None
            };
            let (is_checked, message) = (reason.is_some(), reason.unwrap_or(format!("the string `{old}` may mean it")));
            doubts.push(Doubt { remark: Remark { file, offset, message }, is_checked });
        }
    }
    doubts
}

/// Whether a word between these texts stands as in code, or in the `repr` of an object.
fn looks_like_code(before: &str, after: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|c: char| c.is_alphabetic() || "_{%".contains(c));
    ["<", ".", "import "].iter().any(|it| before.ends_with(it))
        || ["(", " import "].iter().any(|it| after.starts_with(it))
        || after.strip_prefix('.').is_some_and(goes_on)
}

/// Python shows any object by its module and class.
fn is_default_repr(definition: &Definition, after: &str) -> bool {
    let (path, rest) = after.split_once(' ').unwrap_or_default();
    rest.starts_with("object at") && definition.kind() == if path.is_empty() { "class" } else { "module" }
}

/// Whether the string `node` is an item of a constant of the module or the class that has `definition`.
fn is_listed_beside(project: &mut dyn Inspect, definition: &Definition, file: FileId, node: Node<'_>) -> bool {
    let is_item =
        node.parent().is_some_and(|it| matches!(it.parent_kind(), "list" | "tuple" | "set" | "expression_list"));
    let holder = node.ancestors().find(|it| it.kind().ends_with("_definition")).map(Node::kind);
    match (Home::of(definition), holder) {
        _ if !is_item || definition.kind() == "module" => false,
        (Home::Module, None) => file == definition.file(),
        (Home::Class(_), Some("class_definition")) => {
            let own = lineage::of_member(project, definition);
            let mut classes = node.ancestors().filter(|it| it.kind() == "class_definition");
            classes.any(|it| {
                it.field("body").is_some_and(|body| lineage::are_related(&own, &lineage::around(project, file, body)))
            })
        }
        _ => false,
    }
}

/// Whether any file like `file` calls the built-in `exec` or `eval`.
fn runs_strings(project: &mut dyn Inspect, file: FileId) -> bool {
    let calls = |text: &str, name: &str| {
        let is_call = |at: usize| {
            text[at + name.len()..].starts_with('(') && !text[..at].ends_with('.') && !text[..at].ends_with("def ")
        };
        word_offsets(text, name).any(is_call)
    };
    let files = project.files_like(file);
    files.iter().any(|&it| project.source(it).is_some_and(|it| calls(it.text(), "exec") || calls(it.text(), "eval")))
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
