//! SCIP's names for definitions. A name holds no position, so it outlives edits elsewhere in its file.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use scip::types::descriptor::Suffix;
use scip::types::symbol_information::Kind;
use scip::types::{Descriptor, Package, Signature, Symbol, SymbolInformation};

use super::Mentions;
use crate::graph::{Definition, Identity, Reach};
use crate::platform::{HOST, spelled};
use crate::resolve::{Place, Resolver, place};
use crate::source::{FileId, Span};

/// The rules' kinds of definition in SCIP's terms. Any other is a term of no particular kind.
const KINDS: &[(&str, Kind, Suffix)] = &[
    ("callback", Kind::MethodSpecification, Suffix::Method),
    ("class", Kind::Class, Suffix::Type),
    ("constant", Kind::Constant, Suffix::Term),
    ("constructor", Kind::Constructor, Suffix::Method),
    ("contract", Kind::Contract, Suffix::Type),
    ("enum", Kind::Enum, Suffix::Type),
    ("enum_member", Kind::EnumMember, Suffix::Term),
    ("error", Kind::Error, Suffix::Method),
    ("event", Kind::Event, Suffix::Method),
    ("field", Kind::Field, Suffix::Term),
    ("file", Kind::File, Suffix::Namespace),
    ("function", Kind::Function, Suffix::Method),
    ("header", Kind::File, Suffix::Namespace),
    ("interface", Kind::Interface, Suffix::Type),
    ("library", Kind::Library, Suffix::Type),
    ("macro", Kind::Macro, Suffix::Macro),
    ("method", Kind::Method, Suffix::Method),
    ("modifier", Kind::Modifier, Suffix::Method),
    ("module", Kind::Module, Suffix::Namespace),
    ("namespace", Kind::Namespace, Suffix::Namespace),
    ("parameter", Kind::Parameter, Suffix::Parameter),
    ("property", Kind::Property, Suffix::Term),
    ("record", Kind::Struct, Suffix::Type),
    ("state_variable", Kind::Field, Suffix::Term),
    ("static", Kind::StaticVariable, Suffix::Term),
    ("struct", Kind::Struct, Suffix::Type),
    ("trait", Kind::Trait, Suffix::Type),
    ("type", Kind::Type, Suffix::Type),
    ("type_parameter", Kind::TypeParameter, Suffix::TypeParameter),
    ("union", Kind::Union, Suffix::Type),
    ("variable", Kind::Variable, Suffix::Term),
];

/// How much of its path names a file that is outside both the root and any dependency folder.
const OUTSIDE_COMPONENTS: usize = 3;

#[derive(Default)]
pub(super) struct Symbols {
    package: String,
    /// The definitions that a file other than their own mentions.
    shared: FxHashMap<FileId, FxHashMap<Span, Place>>,
    names: FxHashMap<Identity, String>,
    /// The paths that files outside the root have been given.
    outside: FxHashSet<String>,
    /// Those of the current document.
    locals: FxHashMap<Span, usize>,
}

impl Symbols {
    pub fn new(package: &str) -> Symbols {
        // SCIP separates a symbol's fields by a space, and escapes one by doubling it.
        Symbols { package: package.trim().replace(' ', "  "), ..Symbols::default() }
    }

    /// Every file must have been noted before the first document is started.
    pub fn note_shared(&mut self, file: FileId, mentions: &Mentions) {
        for target in mentions.targets().filter(|target| target.file() != file) {
            self.shared.entry(target.file()).or_default().entry(target.span()).or_insert_with(|| place(target));
        }
    }

    /// Starts the document of `file`, and returns those of its definitions that other files mention.
    pub fn start_document(&mut self, resolver: &mut Resolver, file: FileId) -> Vec<Definition> {
        self.locals.clear();
        let places = self.shared.get(&file).into_iter().flat_map(|shared| shared.values());
        places.filter_map(|&it| resolver.definition_at(it)).collect()
    }

    pub fn name(&mut self, resolver: &mut Resolver, definition: &Definition) -> String {
        if self.stays_in_document(definition) {
            let next = self.locals.len();
            return format!("local {}", self.locals.entry(definition.span()).or_insert(next));
        }
        if !self.names.contains_key(&definition.identity()) {
            self.name_file(resolver, definition);
        }
        self.names.get(&definition.identity()).cloned().unwrap_or_default()
    }

    pub fn information(&mut self, resolver: &mut Resolver, definition: &Definition) -> SymbolInformation {
        let is_described = !is_local(definition) && !definition.span().is_empty();
        let about = is_described.then(|| resolver.describe(definition)).flatten();
        let signature = about.as_ref().filter(|about| !about.head.is_empty()).map(|about| Signature {
            language: language_name(resolver, definition.file()),
            text: about.head.clone(),
            ..Signature::default()
        });
        SymbolInformation {
            documentation: about.map(|about| about.comment).into_iter().filter(|text| !text.is_empty()).collect(),
            signature_documentation: signature.into(),
            symbol: self.name(resolver, definition),
            kind: classify(definition).0.into(),
            display_name: definition.name().into(),
            ..SymbolInformation::default()
        }
    }

    /// What the `documents` use of other files.
    pub fn external(&mut self, resolver: &mut Resolver, documents: &FxHashSet<FileId>) -> Vec<Place> {
        let outside = self.shared.iter().filter(|(file, _)| !documents.contains(file));
        let mut places: Vec<(Span, Place)> = outside.flat_map(|(_, shared)| shared.clone()).collect();
        places.sort_by_key(|&(span, place)| (resolver.workspace.path(place.graph.file), span));
        let named = |(_, place)| resolver.definition_at(place).map(|it| (self.name(resolver, &it), place));
        let mut all: Vec<(String, Place)> = places.into_iter().filter_map(named).collect();
        all.sort_by(|a, b| a.0.cmp(&b.0));
        all.into_iter().map(|(_, place)| place).collect()
    }

    /// One token can have several nodes, and if any of them is seen from outside, all share its name.
    fn stays_in_document(&self, definition: &Definition) -> bool {
        let mut nodes = definition.graph.at(definition.graph.definitions(), definition.span().start);
        let shared = self.shared.get(&definition.file());
        definition.graph_id.is_fragment()
            || is_local(definition)
                && nodes.all(|node| is_local(&definition.definition(node)))
                && shared.is_none_or(|shared| !shared.contains_key(&definition.span()))
    }

    /// Names all the definitions in the file of `member`. Namesakes are numbered in source order, locals last.
    fn name_file(&mut self, resolver: &mut Resolver, member: &Definition) {
        let file = member.file();
        let path = self.stable_path(resolver, file);
        let package = (!path.starts_with("../")).then(|| Package { name: self.package.clone(), ..Package::default() });
        let mut definitions = resolver.definitions_of(file, &member.graph);
        definitions.sort_by_key(is_local);
        let (mut seen, mut counts) = (FxHashSet::default(), FxHashMap::default());
        for definition in definitions.iter().filter(|definition| seen.insert(definition.span())) {
            let mut symbol = Symbol { scheme: "xstitch".into(), package: package.clone().into(), ..Symbol::default() };
            symbol.descriptors.extend(path.split('/').map(|part| descriptor(part, Suffix::Namespace)));
            if definition.span() != Span::default() {
                symbol.descriptors.extend(descriptors(definition, &resolver.label(definition)));
            }
            let count = counts.entry(scip::symbol::format_symbol(symbol.clone())).or_insert(0);
            match symbol.descriptors.last_mut() {
                _ if *count == 0 => {}
                Some(last) if last.suffix == Suffix::Method.into() => last.disambiguator = format!("+{count}"),
                _ => symbol.descriptors.push(descriptor(&count.to_string(), Suffix::Meta)),
            }
            *count += 1;
            if !self.stays_in_document(definition) {
                self.names.insert(definition.identity(), scip::symbol::format_symbol(symbol));
            }
        }
    }

    /// The file's path, without what tells where this machine keeps its dependencies.
    fn stable_path(&mut self, resolver: &Resolver, file: FileId) -> String {
        let path = Path::new(&**resolver.workspace.path(file));
        if path.is_relative() {
            return path.to_string_lossy().into();
        }
        let holder =
            path.ancestors().skip(1).find(|dir| resolver.workspace.language_of(file).is_dependency_dir(dir, true));
        let base = holder.and_then(Path::parent).or_else(|| path.ancestors().nth(OUTSIDE_COMPONENTS));
        let short = spelled(base.and_then(|base| path.strip_prefix(base).ok()).unwrap_or(path));
        let short = format!("../{}", HOST.split_top(&short).1);
        if self.outside.insert(short.clone()) { short } else { format!("../{}", spelled(path).trim_start_matches('/')) }
    }
}

/// Whether the references to what `definition` overrides can reach it too.
pub(super) fn is_member(definition: &Definition) -> bool {
    matches!(classify(definition).1, Suffix::Method | Suffix::Term)
}

fn is_local(definition: &Definition) -> bool {
    definition.reach() == Reach::Local && definition.span() != Span::default()
}

fn classify(definition: &Definition) -> (Kind, Suffix) {
    let known = KINDS.iter().find(|(name, ..)| *name == definition.kind());
    known.map_or((Kind::UnspecifiedKind, Suffix::Term), |&(_, kind, suffix)| (kind, suffix))
}

/// `Observable.pipe` and `Vec::push` are members of a type; a label such as `lists:map/2` stays whole.
fn descriptors(definition: &Definition, label: &str) -> Vec<Descriptor> {
    let label = &label.replace("::", ".");
    let owners = label.strip_suffix(definition.name()).and_then(|rest| rest.strip_suffix('.'));
    let own = descriptor(if owners.is_some() { definition.name() } else { label }, classify(definition).1);
    let owners = owners.into_iter().flat_map(|owners| owners.split('.'));
    owners.map(|owner| descriptor(owner, Suffix::Type)).chain([own]).collect()
}

fn descriptor(name: &str, suffix: Suffix) -> Descriptor {
    let name = if name.is_empty() { "\"\"" } else { name };
    Descriptor { name: name.into(), suffix: suffix.into(), ..Descriptor::default() }
}

pub(super) fn language_name(resolver: &Resolver, file: FileId) -> String {
    let language = resolver.workspace.language_of(file);
    language.scip_name(resolver.workspace.path(file)).unwrap_or(language.name()).into()
}
