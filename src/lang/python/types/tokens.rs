//! What each kind of token means.

use super::model::{Checker, FOREIGN, NONE, Op, UNKNOWN};
use crate::graph::{Definition, Node, Reference};
use crate::lang::python::syntax::nodes::{self, Parameter, Passing, last_word};
use crate::lang::python::syntax::notes::Usage;
use crate::lang::python::syntax::scopes::Scopes;
use crate::lang::python::syntax::strings;
use crate::toolkit::words::is_among;
use crate::traits::{Gap, Typed};
use crate::types::Ty;

/// The decorators that make an `__init__` of a class's fields.
const RECORDS: &str = "dataclass define frozen mutable s attrs";

fn open(gap: Gap) -> Typed {
    Typed { definitions: Vec::new(), gap: Some(gap) }
}

fn join(all: impl IntoIterator<Item = Typed>) -> Typed {
    let joined = all
        .into_iter()
        .reduce(|a, b| Typed { definitions: [a.definitions, b.definitions].concat(), gap: a.gap.max(b.gap) });
    let mut joined = joined.unwrap_or(open(Gap::Unknown));
    joined.definitions.sort_by_key(|it| it.identity());
    joined.definitions.dedup_by_key(|it| it.identity());
    joined
}

impl<'a> Checker<'a> {
    pub fn meaning(&mut self, reference: &Reference) -> Option<Typed> {
        let token = self.node_of(reference.identity())?;
        let owner = match Usage::of(reference) {
            Usage::Overrides => return self.overridden(token),
            Usage::Keyword(_) if token.parent_kind() == "keyword_pattern" => {
                self.pattern_class(token.ancestors().find(|it| it.kind() == "class_pattern")?)?
            }
            Usage::Keyword(_) => return self.keyword(token),
            Usage::Quoted => match strings::accessed(strings::around(token)?.0) {
                Some(object) => self.type_of(object),
                None => self.parameter(nodes::class_of(token)?),
            },
            _ => self.type_of(nodes::receiver(token)?),
        };
        Some(self.member(owner, token.text()))
    }

    fn member(&mut self, owner: Ty, name: &str) -> Typed {
        let all = self.alternatives(owner).into_iter().filter(|&it| it != NONE);
        let found: Vec<Typed> = all.map(|it| self.member_of_one(it, name)).collect();
        join(found)
    }

    fn member_of_one(&mut self, owner: Ty, name: &str) -> Typed {
        if let Op::Module(file) = self.peek(owner).0 {
            let definitions = self.in_module(file, name).0;
            let gap = if self.bindings.in_project(file) { Gap::Unknown } else { Gap::Foreign };
            return Typed { gap: definitions.is_empty().then_some(gap), definitions };
        }
        if let Some((tokens, _)) = self.find_member(owner, name) {
            return Typed { definitions: self.own_definitions(&tokens), gap: None };
        }
        // The value may be of a subclass that has it, unless its class is a built-in one.
        let class = self.searched(owner).first().copied().unwrap_or(UNKNOWN);
        let is_closed = match self.peek(owner).0 {
            // A framework hands the project's settings back under their own names.
            Op::Absent => name.contains(char::is_lowercase),
            Op::Function(term, _) => nodes::decorators(self.node(term)).next().is_none(),
            Op::Foreign => true,
            Op::Super(_) => false,
            _ => !matches!(self.model_name(class), "" | "Exception" | "BaseException" | "Enum" | "object"),
        };
        open(if is_closed { Gap::Foreign } else { Gap::Unknown })
    }

    /// The members or the parameters that `token` takes the place of.
    fn overridden(&mut self, token: Node<'a>) -> Option<Typed> {
        let home = Scopes::of(token).home(token)?;
        let method = Some(home).filter(|it| it.kind() == "function_definition");
        let own = self.bound_of(method.map_or(Some(home), nodes::class_of)?);
        let bases = self.order(own).get(1..)?;
        let mut tokens: Vec<Node<'a>> =
            self.owners(bases, method.map_or(token.text(), nodes::name_of)).into_iter().flat_map(|it| it.0).collect();
        if method.is_some() {
            let parameters = tokens.iter().filter_map(|it| it.parent()).flat_map(nodes::parameters);
            tokens = parameters
                .filter(|it| it.takes_keyword() && it.name.text() == token.text())
                .map(|it| it.name)
                .collect();
        }
        let is_outside = |it: &Ty| {
            let is_plain = matches!(self.model_name(*it), "Generic" | "ABC");
            *it == FOREIGN
                || !is_plain && self.declaration(*it).is_none_or(|class| !self.bindings.in_project(self.file_of(class)))
        };
        let gap = bases.iter().any(is_outside).then_some(Gap::Foreign);
        Some(Typed { definitions: self.own_definitions(&tokens), gap })
    }

    /// [`Gap::Untyped`] here is a keyword that `**kwargs` takes, and may pass on.
    fn keyword(&mut self, token: Node<'a>) -> Option<Typed> {
        let (call, name) = (token.ancestors().nth(2)?, token.text());
        let Some(function) = call.field("function") else { return Some(open(Gap::Untyped)) };
        let first = nodes::arguments(call).into_iter().next().filter(|it| it.kind() != "keyword_argument");
        let callee = match (last_word(Some(function)), first) {
            ("partial" | "partialmethod", Some(first)) => self.type_of(first),
            ("replace" | "evolve", Some(first))
                if crate::lang::python::syntax::imports::module_path(nodes::last_name(function)?).is_some() =>
            {
                let owner = self.type_of(first);
                return Some(self.member(owner, name));
            }
            ("_replace", _) => {
                let owner = self.type_of(function.field("object")?);
                return Some(self.member(owner, name));
            }
            // A dictionary may be unpacked into a call, as any with a string for a key may.
            _ if self.standard_name(function).is_some() => return Some(open(Gap::Foreign)),
            _ => self.type_of(function),
        };
        Some(self.keyword_of(callee, name, true))
    }

    fn keyword_of(&mut self, callee: Ty, name: &str, may_call_instance: bool) -> Typed {
        let all = self.alternatives(callee).into_iter().filter(|&it| it != NONE).map(|one| match self.peek(one) {
            (Op::Function(term, _), _) => self.parameter_named(&[self.node(term)], name),
            (Op::Class, &[instance]) => self.constructor_keyword(instance, name),
            (Op::Instance(..) | Op::Parameter(_), _) if may_call_instance => {
                let method = self.member_type(one, "__call__");
                self.keyword_of(method, name, false)
            }
            (Op::Absent, _) => open(Gap::Foreign),
            _ => open(Gap::Unknown),
        });
        join(all.collect::<Vec<_>>())
    }

    fn parameter_named(&mut self, functions: &[Node<'a>], name: &str) -> Typed {
        let all: Vec<_> = functions.iter().flat_map(|&it| nodes::parameters(it)).collect();
        let tokens: Vec<Node<'a>> =
            all.iter().filter(|it| it.takes_keyword() && it.name.text() == name).map(|it| it.name).collect();
        let shapes: Vec<Ty> =
            all.iter().filter(|_| tokens.is_empty()).filter_map(|it| self.unpacked_keywords(it)).collect();
        let fields: Vec<Node<'a>> =
            shapes.into_iter().filter_map(|it| self.find_member(it, name)).flat_map(|it| it.0).collect();
        let tokens = [tokens, fields].concat();
        let is_passed_on = all.iter().any(|it| it.passing == Passing::KeywordRest)
            && functions.iter().all(|&it| !self.is_in_model(it));
        let gap = tokens.is_empty().then_some(if is_passed_on { Gap::Untyped } else { Gap::Foreign });
        Typed { definitions: self.own_definitions(&tokens), gap }
    }

    /// The `TypedDict` of `**keywords: Unpack[…]`.
    fn unpacked_keywords(&mut self, parameter: &Parameter<'a>) -> Option<Ty> {
        let annotation =
            parameter.annotation().filter(|_| parameter.passing == Passing::KeywordRest).map(nodes::bare)?;
        let (head, arguments) = nodes::subscripted(strings::inside(annotation).map_or(annotation, nodes::bare))?;
        let shape = *arguments.first().filter(|_| last_word(Some(head)) == "Unpack")?;
        Some(self.lower(shape))
    }

    fn constructor_keyword(&mut self, instance: Ty, name: &str) -> Typed {
        let (classes, mut gap) = (self.searched(instance), Gap::Foreign);
        let mut takes_fields = classes.iter().any(|&it| matches!(self.model_name(it), "NamedTuple" | "TypedDict"));
        for &one in &classes {
            let Some(class) = self.declaration(one) else {
                // A library's base, as that of a model, may make keywords of the fields.
                let field = self
                    .owners(&classes, name)
                    .into_iter()
                    .next()
                    .filter(|it| Self::fields(self.declaration(it.1).unwrap_or(it.0[0])).contains(&it.0[0]));
                return field
                    .map_or(open(Gap::Untyped), |it| Typed { definitions: self.own_definitions(&it.0), gap: None });
            };
            let functions: Vec<Node<'a>> = ["__init__", "__new__"]
                .iter()
                .flat_map(|it| Scopes::of(class).bindings(class, it))
                .filter_map(Node::parent)
                .collect();
            takes_fields |= nodes::decorators(class).any(|it| is_among(it.text(), RECORDS));
            takes_fields |= classes
                .iter()
                .any(|&it| self.declaration(it).is_some_and(|it| matches!(nodes::name_of(it), "BaseModel" | "Struct")));
            let found = self.parameter_named(&functions, name);
            if !found.definitions.is_empty() {
                // One that a base gets through `**kwargs` is only likely to be meant.
                return if gap == Gap::Untyped { open(gap) } else { found };
            }
            if takes_fields && Self::fields(class).iter().any(|it| it.text() == name) {
                return self.member(one, name);
            }
            gap = gap.max(found.gap.unwrap_or(gap));
        }
        open(if classes.iter().all(|&it| self.declaration(it).is_some()) && !classes.is_empty() {
            gap
        } else {
            Gap::Unknown
        })
    }

    /// For each class of this file that has several bases, all the members called `name` that it inherits.
    pub fn inherited_together(&mut self, name: &str) -> Vec<Vec<Definition>> {
        let root = self.node_of((self.file, Default::default())).map(|it| it.tree().root());
        let classes = root
            .into_iter()
            .flat_map(Node::descendants)
            .filter(|&it| it.kind() == "class_definition" && nodes::bases(it).nth(1).is_some());
        let groups = classes.map(|class| {
            self.memo.renew();
            let own = self.bound_of(class);
            let order = self.order(own);
            let tokens: Vec<Node<'a>> = self.owners(order, name).into_iter().flat_map(|it| it.0).collect();
            self.own_definitions(&tokens)
        });
        groups.filter(|it| it.len() > 1).collect()
    }
}
