//! The third stage: what a name means, where it can be used, and how it is written.

use std::borrow::Cow;
use std::sync::Arc;

use super::bindings::{Bearers, Bindings, Gap, Inspect, Part, Resolution, Tie};
use crate::graph::{Definition, Identity, Reach, Reference, Tree};
use crate::source::{FileId, Source, Span};

pub(crate) trait Names {
    /// A token's name as written, unquoted.
    fn spelling<'a>(&self, token: &'a str) -> Cow<'a, str> {
        let unquoted = |quote| token.strip_prefix(quote)?.strip_suffix(quote);
        ['"', '\''].into_iter().find_map(unquoted).unwrap_or(token).into()
    }

    /// Whether the text of a token shows the name that it is searched under, so that a rename can edit it.
    fn spells(&self, token: &str, name: &str) -> bool {
        self.spelling(token).ends_with(name)
    }

    /// The definition's qualified name, as the language writes it.
    fn label(&self, _path: &str, definition: &Definition) -> String {
        definition.label().into()
    }

    /// Reads a target such as `Observable.pipe`.
    fn symbol_pattern(&self, text: &str) -> Option<SymbolPattern> {
        let (whole, suffix) = (text.to_owned(), format!(".{text}"));
        let accepts = move |definition: &Definition, label: &str| {
            definition.reach() != Reach::Local && (label == whole || label.ends_with(&suffix))
        };
        let name = text.rsplit('.').next().filter(|name| !name.is_empty() && !text.contains([':', '/', '?']))?;
        Some(SymbolPattern { name: name.into(), home: None, is_family: false, accepts: Box::new(accepts), owner: None })
    }

    /// What `text` names as a path through imports, if no definition's own name fits it. `files` are the project's.
    fn definitions_by_path(&self, _bindings: &mut dyn Bindings, _files: &[FileId], _text: &str) -> Vec<Definition> {
        Vec::new()
    }

    /// The definitions that stand in the place of `definition` in other configurations. Their uses count as its own.
    fn twins(&self, _bindings: &mut dyn Bindings, _definition: &Definition) -> Vec<Definition> {
        Vec::new()
    }

    /// Whether an import that keeps a name is never seen outside the search scope of what it imports.
    fn scope_holds_imports(&self) -> bool {
        false
    }

    /// Of the definitions that a written name fits, only those of the lowest rank are meant.
    fn rank(&self, definition: &Definition) -> usize {
        usize::from(definition.is_alias())
    }

    /// Every file that can hold a reference to `definition` under its own name.
    fn search_scope(&self, _bindings: &mut dyn Bindings, definition: &Definition) -> Scope {
        match definition.reach() {
            Reach::Local | Reach::File => Scope::Files(vec![definition.file()]),
            Reach::Project => Scope::Project,
        }
    }
}

/// What the graph alone cannot decide.
pub(crate) trait Choices {
    /// Whether the graph, which bound `reference` to `bound`, leaves it to [`Typing::members`].
    fn needs_types(&self, _reference: &Reference, _bound: &[Definition]) -> bool {
        false
    }

    /// True only if `reference` cannot mean `definition`, whatever it resolves to. It spares the search resolving it.
    /// It may go by the definition's kind, info and reach, and by whether that is in the project or in the same file.
    fn rules_out(&self, _bindings: &mut dyn Bindings, _reference: &Reference, _definition: &Definition) -> bool {
        false
    }

    /// Whether it has an evaluator.
    fn is_typed(&self) -> bool {
        false
    }

    /// A new evaluator. When a file changes, another takes its place and adopts its trees of the other files.
    fn typing(&self) -> Option<Box<dyn Typing>> {
        None
    }

    fn conditions(&self) -> Option<&dyn Conditions> {
        None
    }

    /// Whether `def`, asked at a token that defines something, goes on to what this other meaning of it is.
    fn leads_on(&self, _reference: &Reference) -> bool {
        false
    }

    /// Narrows what stitching found for `reference`, by overloads or inheritance order.
    fn choose(&self, _bindings: &mut dyn Bindings, _reference: &Reference, candidates: Vec<Definition>) -> Resolution {
        Resolution { definitions: candidates, is_ambiguous: false }
    }

    /// Whether a definition on the token of `reference` can have uses of its own, which a search from there is then for.
    fn may_keep_own_meaning(&self, _reference: &Reference) -> bool {
        false
    }

    /// What `reference`, which resolves to nothing, was most likely meant for. Only `def` goes there.
    fn nearest(&self, _bindings: &mut dyn Bindings, _reference: &Reference) -> Option<Vec<Definition>> {
        None
    }

    /// Whether `reference` may mean `definition` all the same, though it resolves to `resolved`, which may be nothing.
    fn could_mean(
        &self,
        _bindings: &mut dyn Bindings,
        _reference: &Reference,
        _resolved: &[Definition],
        _definition: &Definition,
    ) -> bool {
        false
    }

    /// Whether [`Choices::could_mean`] can hold for `reference` although it resolves, and to no alias.
    fn may_mean_more(&self, _bindings: &mut dyn Bindings, _reference: &Reference) -> bool {
        false
    }
}

pub(crate) enum Standing {
    Definition,
    /// Stitching goes on as if it were not there.
    Absent,
    /// It defines nothing, and a path that reaches it goes on from these. They are found once,
    /// whatever is on the stack, as the module of a glob is for all the names that are sought in it.
    Gateway(Vec<Definition>),
}

/// For a language in which other files decide whether a token defines or uses a name at all.
/// While these run, `bindings` answers by the graph alone.
pub(crate) trait Conditions {
    /// What the provisional `definition` is. While this is being asked, it counts as [`Standing::Absent`].
    fn standing(&self, bindings: &mut dyn Bindings, definition: &Definition) -> Standing;

    /// Whether `reference` is worth asking [`Conditions::binds`] about.
    fn is_conditional(&self, reference: &Reference) -> bool;

    /// Whether `reference` means `bound`, which stitching found for it.
    fn binds(&self, bindings: &mut dyn Bindings, reference: &Reference, bound: &[Definition]) -> bool;
}

/// Uses in files that the language does not resolve.
pub(crate) trait ForeignUses {
    /// A word that a file of another kind must hold to use `definition`; `None` if none can use it.
    fn foreign_clue(&self, _bindings: &mut dyn Bindings, _definition: &Definition) -> Option<String> {
        None
    }

    /// Whether the clue at `span` of a file that this language does not resolve may be a use of the definition.
    fn is_foreign_use(&self, _bindings: &mut dyn Bindings, _text: &Foreign, _span: Span, _of: &Definition) -> bool {
        false
    }
}

/// What the types say of a token.
#[derive(Clone, Default)]
pub(crate) struct Typed {
    pub definitions: Vec<Definition>,
    /// Why it may mean something else too.
    pub gap: Option<Gap>,
}

/// What an evaluator has read of one file.
pub(crate) struct Syntax {
    pub file: FileId,
    pub source: Arc<Source>,
    /// The spans that it is parsed in, with the trees of those that have been.
    pub pieces: Vec<(Span, Option<Tree>)>,
}

/// The syntax that an evaluator has read.
pub(crate) trait Trees {
    /// Whether it holds the syntax of `file`.
    fn has_read(&self, file: FileId) -> bool;

    /// The file of which the last answer needed more than an excerpt. That answer is then void.
    fn take_wanted(&mut self) -> Option<FileId>;

    /// Takes in the whole of such a file. False if what was worked out does not carry over.
    fn widen(&mut self, bindings: &mut dyn Bindings, file: FileId) -> bool;

    /// Gives up all that it has read. The evaluator is of no more use.
    fn take_all(&mut self) -> Vec<Syntax>;

    /// Takes over what another has read, before it has read anything itself.
    fn adopt(&mut self, read: Vec<Syntax>);
}

/// A language's evaluator. While it runs, `bindings` answers by the graph alone.
pub(crate) trait Typing: Send {
    fn trees(&mut self) -> &mut dyn Trees;

    fn members(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Typed;

    /// The members that `reference` may mean if its gap is [`Gap::Foreign`]: those of what the library was given.
    fn suspects(&mut self, _bindings: &mut dyn Bindings, _reference: &Reference) -> Vec<Identity> {
        Vec::new()
    }

    /// The type that `reference` is looked up in, as the language writes it.
    fn receiver(&mut self, bindings: &mut dyn Bindings, reference: &Reference) -> Option<String>;

    /// What may implement `target` by its shape, without saying so.
    fn lookalikes(&mut self, _bindings: &mut dyn Bindings, _target: &Definition) -> Vec<Definition> {
        Vec::new()
    }

    /// The only code that can pass one of `members` for another by its shape. `None` if it is in more than `max_files`.
    fn bearers(&mut self, _project: &mut dyn Inspect, _members: &[Definition], _max_files: usize) -> Option<Bearers> {
        Some(Bearers::default())
    }

    /// The groups of members called `name` that the code of `part` passes for each other.
    /// Those of types that do not come from `bearers` may be left out.
    fn ties(&mut self, _bindings: &mut dyn Bindings, _part: Part, _name: &str, _bearers: &Bearers) -> Vec<Tie> {
        Vec::new()
    }

    /// The members called `name` that the code of `part` reaches by a key that it computes. Each is pinned.
    fn computed_keys(
        &mut self,
        _bindings: &mut dyn Bindings,
        _part: Part,
        _name: &str,
        _bearers: &Bearers,
    ) -> Vec<Tie> {
        Vec::new()
    }
}

pub(crate) enum Scope {
    Files(Vec<FileId>),
    Project,
}

type Accepts = dyn Fn(&Definition, &str) -> bool;

pub(crate) struct SymbolPattern {
    pub name: String,
    /// A specifier that links to the files to look in, with their imports. `None`: the project.
    pub home: Option<String>,
    /// Whether the definitions it names in one file count as one target, as a function's arities do.
    pub is_family: bool,
    /// Takes a definition of that name and its label.
    pub accepts: Box<Accepts>,
    /// What it is a member of, to be asked if no definition knows that of itself.
    pub owner: Option<Box<SymbolPattern>>,
}

/// A text file of the project that is not in the language at hand: a template, a config file, a script.
pub(crate) struct Foreign {
    pub path: Arc<str>,
    pub source: Arc<Source>,
    /// The files that it seems to import, each with the span of the specifier.
    pub imports: Vec<(Span, FileId)>,
}

impl Foreign {
    /// The text before `span`, and after it.
    pub fn around(&self, span: Span) -> (&str, &str) {
        let text = self.source.text();
        (text.get(..span.start as usize).unwrap_or_default(), text.get(span.end as usize..).unwrap_or_default())
    }

    /// Whether `span` stands in a tag that a template engine evaluates, such as `{{ … }}`.
    pub fn is_in_template_tag(&self, span: Span) -> bool {
        let (before, _) = self.around(span);
        let opened = ["{{", "{%", "<%"].iter().filter_map(|mark| before.rfind(mark)).max();
        opened.is_some_and(|at| ["}}", "%}", "%>"].iter().all(|mark| !before[at..].contains(mark)))
    }
}
