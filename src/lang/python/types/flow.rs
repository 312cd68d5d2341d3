//! The type of a variable where it is used: the bindings that reach there, and the tests on the way.

use super::calls::Argument;
use super::model::{Checker, NEVER, NONE, Op, Question, UNKNOWN};
use crate::graph::Node;
use crate::lang::python::syntax::definitions::is_property;
use crate::lang::python::syntax::imports;
use crate::lang::python::syntax::nodes::{self, Passing, bare, expression_of, holds, last_word, parts};
use crate::lang::python::syntax::scopes::{Scopes, is_comprehension};
use crate::lang::python::syntax::targets::{self, assigned, binder, whole_target};
use crate::types::{Evaluator, Ty};

/// How many bindings of one name are looked at.
const MAX_BINDINGS: usize = 48;

/// How far back in a block a test is sought.
const MAX_STATEMENTS: usize = 256;

impl<'a> Checker<'a> {
    pub fn variable(&mut self, token: Node<'a>) -> Ty {
        let scopes = Scopes::of(token);
        let Some(scope) = scopes.binding_scope(token).filter(|_| imports::statement(token).is_none()) else {
            let definitions = self.definitions(token);
            return self.value_of(&definitions);
        };
        let mut all = scopes.bindings(scope, token.text());
        let is_cut = all.len() > 2 * MAX_BINDINGS;
        if is_cut {
            all.truncate(all.partition_point(|it| it.index() < token.index()).max(2));
            all.drain(..all.len().saturating_sub(MAX_BINDINGS));
        }
        let mut between = std::iter::successors(Some(scopes.scope(token)), |&it| {
            (it != scope && it.index() > 0).then(|| scopes.scope(it))
        });
        let is_plain =
            all.iter().all(|&it| binder(it).is_some_and(|it| !targets::is_declaration(it) && !targets::is_import(it)));
        let is_in_flow = is_plain && between.all(|it| it == scope || is_comprehension(it)) && all.len() > 1;
        let (reaching, since) = if is_in_flow { reaching(&all, token) } else { (Vec::new(), 0) };
        let ty = match all.iter().any(|&it| Self::annotation(it).is_some()) {
            _ if reaching.is_empty() => self.declared_by(&all),
            false => self.union_over(reaching, Self::bound_to),
            true => {
                let declared = self.declared_by(&all);
                self.union_over(reaching, |this, it| {
                    let assigned = this.bound_to(it);
                    let is_narrower = this
                        .alternatives(assigned)
                        .iter()
                        .all(|&it| this.declaration(it).is_some() && this.model_name(it).is_empty());
                    if is_narrower { assigned } else { declared }
                })
            }
        };
        self.narrowed(token, if is_cut { self.union([ty, UNKNOWN]) } else { ty }, since)
    }

    pub fn annotation(token: Node<'a>) -> Option<Node<'a>> {
        let target = expression_of(token);
        let written = target.ancestors().take(2).find(|it| !it.kind().ends_with("splat_pattern"))?.field("type");
        written.filter(|&it| !matches!(last_word(Some(it)), "Final" | "ClassVar" | "TypeAlias"))
    }

    /// The type of the name that `tokens` bind, whichever of them did so last.
    pub fn declared_by(&mut self, tokens: &[Node<'a>]) -> Ty {
        let is_declaration = |it: &Node<'a>| binder(*it).is_some_and(targets::is_declaration);
        if let Some(&annotated) = tokens.iter().find(|&&it| Self::annotation(it).is_some()) {
            return self.bound_to(annotated);
        }
        let is_declared = tokens.iter().any(is_declaration);
        let seen = self.union_over(
            tokens.iter().copied().filter(|it| !is_declared || is_declaration(it)).take(MAX_BINDINGS),
            Self::bound_to,
        );
        if tokens.len() > MAX_BINDINGS { self.union([seen, UNKNOWN]) } else { seen }
    }

    /// The type of what is bound to `token`.
    fn bound_to(&mut self, token: Node<'a>) -> Ty {
        self.remember(Question::Bound(self.term(token)), NEVER, |this| this.evaluate_binding(token).unwrap_or(UNKNOWN))
    }

    fn evaluate_binding(&mut self, token: Node<'a>) -> Option<Ty> {
        let target = expression_of(token);
        let binder = binder(target)?;
        let is_async = |node: Node<'_>| node.first_child().is_some_and(|it| it.kind() == "async");
        let whole = match binder.kind() {
            "parameters" | "lambda_parameters" => return self.parameter_type(binder.parent()?, token),
            _ if let Some(annotation) = Self::annotation(token) => return Some(self.lower(annotation)),
            "function_definition" => return Some(self.decorated(binder)),
            "class_definition" => {
                let instance = self.with_arguments(binder, &[]);
                return Some(self.class_of(instance));
            }
            _ if targets::is_import(binder) => {
                let definitions = self.definitions(imports::imported(token)?);
                return Some(self.value_of(&definitions));
            }
            "assignment" if let Some(filled) = self.filled(token, assigned(binder)?) => filled,
            "assignment" => self.type_of(assigned(binder)?),
            "named_expression" => self.type_of(binder.field("value")?),
            "for_statement" | "for_in_clause" => match self.type_of(binder.field("right")?) {
                source if is_async(binder) => {
                    let iterator = self.call_method(source, "__aiter__", &[]);
                    let next = self.call_method(iterator, "__anext__", &[]);
                    self.awaited(next)
                }
                source => self.element(source),
            },
            "as_pattern" if binder.parent_kind() == "case_pattern" => self.pattern_class(parts(binder).next()?)?,
            "as_pattern" if binder.parent_kind().starts_with("except") => self.instances(parts(binder).next()?),
            "except_clause" => self.instances(binder.field("value")?),
            "as_pattern" => match self.type_of(parts(binder).next()?) {
                manager if binder.ancestors().find(|it| it.kind() == "with_statement").is_some_and(is_async) => {
                    let entered = self.call_method(manager, "__aenter__", &[]);
                    self.awaited(entered)
                }
                manager => self.call_method(manager, "__enter__", &[]),
            },
            "dotted_name" => {
                let keyword = binder.parent().filter(|it| it.kind() == "keyword_pattern")?;
                let owner = self.pattern_class(keyword.ancestors().find(|it| it.kind() == "class_pattern")?)?;
                self.member_type(owner, parts(keyword).next()?.text())
            }
            _ => return None,
        };
        let top = whole_target(target);
        let mut path: Vec<Node<'a>> =
            std::iter::successors(Some(target), |it| it.parent()).take_while(|&it| it != top).collect();
        path.reverse();
        Some(path.into_iter().fold(whole, |ty, part| self.unpacked(ty, part)))
    }

    /// The function `definition`, unless a decorator plainly makes an object of it that is no mere wrapper.
    fn decorated(&mut self, definition: Node<'a>) -> Ty {
        let function = self.make(Op::Function(self.term(definition), false), &[]);
        let decorators = definition.preceding().filter(|it| it.kind() == "decorator" && !is_property(definition));
        decorators.filter_map(|it| parts(it).next()).fold(function, |inner, decorator| {
            if self.standard_name(decorator).is_some() {
                return inner;
            }
            let callee = self.type_of(decorator);
            let result = self.call(callee, &[Argument::Typed(inner)]);
            let is_object = self.declaration(result).is_some_and(|it| !nodes::name_of(it).starts_with('_'));
            if is_object && self.model_name(result).is_empty() && self.find_member(result, "__get__").is_none() {
                result
            } else {
                inner
            }
        })
    }

    /// What `part` of a pattern gets of `whole`.
    fn unpacked(&mut self, whole: Ty, part: Node<'a>) -> Ty {
        let siblings: Vec<Node<'a>> = part.parent().into_iter().flat_map(parts).collect();
        if part.parent_kind().contains("splat") {
            return self.standard("list", &[whole]);
        }
        self.distribute(whole, |this, one| match (this.elements(one), siblings.iter().position(|&it| it == part)) {
            _ if one == NONE && whole != NONE => NEVER,
            (elements, Some(at)) if elements.len() == siblings.len() => elements[at],
            _ => this.element(one),
        })
    }

    fn parameter_type(&mut self, function: Node<'a>, token: Node<'a>) -> Option<Ty> {
        let all = nodes::parameters(function);
        let position = all.iter().position(|it| it.name == token)?;
        let written = all[position].annotation().map(|it| self.lower(it));
        Some(match all[position].passing {
            Passing::Rest => self.standard("tuple", &[written.unwrap_or(UNKNOWN)]),
            Passing::KeywordRest => {
                let key = self.standard("str", &[]);
                self.standard("dict", &[key, written.unwrap_or(UNKNOWN)])
            }
            _ if nodes::own_parameter(function) == Some(token)
                && written.is_none_or(|it| self.as_instance(it) == UNKNOWN) =>
            {
                let own = self.parameter(nodes::class_of(function)?);
                let takes_class = nodes::decorators(function).any(|it| it.text().starts_with("class"))
                    || matches!(nodes::name_of(function), "__new__" | "__init_subclass__" | "__class_getitem__");
                if takes_class { self.class_of(own) } else { own }
            }
            _ if let Some(written) = written => written,
            _ if function.kind() == "lambda" => self.lambda_parameter(function, position)?,
            _ => {
                let default = self.type_of(all[position].default()?);
                self.union([default, UNKNOWN])
            }
        })
    }

    /// The instances of the class, or of the tuple of classes, `node`.
    fn instances(&mut self, node: Node<'a>) -> Ty {
        let node = bare(node);
        if matches!(node.kind(), "tuple" | "binary_operator") {
            return self.union_over(parts(node), Self::instances);
        }
        let classes = self.type_of(node);
        let classes = if self.peek(classes).0 == Op::Tuple { self.element(classes) } else { classes };
        self.distribute(classes, |this, it| if this.peek(it).0 == Op::Class { this.operand(it, 0) } else { UNKNOWN })
    }

    pub fn pattern_class(&mut self, pattern: Node<'a>) -> Option<Ty> {
        match pattern.kind() {
            "class_pattern" => Some(self.instances(parts(pattern).next()?)),
            "case_pattern" | "as_pattern" => self.pattern_class(parts(pattern).next()?),
            "union_pattern" => {
                Some(self.union_over(parts(pattern), |this, it| this.pattern_class(it).unwrap_or(UNKNOWN)))
            }
            _ => None,
        }
    }

    /// `ty`, which `subject` has, after the tests from the offset `since` on that must have passed or failed.
    pub fn narrowed(&mut self, subject: Node<'a>, ty: Ty, since: u32) -> Ty {
        let mut tests: Vec<(Node<'a>, bool)> = Vec::new();
        for node in
            std::iter::once(subject).chain(subject.ancestors()).take_while(|it| it.kind() != "function_definition")
        {
            tests_before(node, since, &mut tests);
        }
        tests.retain(|(test, _)| {
            test.span().end > since && (test.kind() == "case_clause" || test.text().contains("isinstance"))
        });
        tests.into_iter().rev().fold(ty, |ty, (test, holds)| self.tested(subject, ty, test, holds))
    }

    fn tested(&mut self, subject: Node<'a>, ty: Ty, test: Node<'a>, is_true: bool) -> Ty {
        let test = bare(test);
        let is_subject = |it: Node<'a>| bare(it).field("name").unwrap_or(bare(it)).text() == subject.text();
        let class = match (test.kind(), &parts(test).take(2).collect::<Vec<_>>()[..]) {
            ("not_operator", &[inner]) => return self.with_stack(|this| this.tested(subject, ty, inner, !is_true)),
            ("boolean_operator", &[left, right]) => {
                let first = self.with_stack(|this| this.tested(subject, ty, left, is_true));
                if test.children().any(|it| it.kind() == "and") == is_true {
                    return self.tested(subject, first, right, is_true);
                }
                let second = self.tested(subject, ty, right, is_true);
                return self.union([first, second]);
            }
            ("call", &[function, _]) if function.text() == "isinstance" => match nodes::arguments(test)[..] {
                [value, class] if is_subject(value) => self.instances(class),
                _ => return ty,
            },
            ("case_clause", &[pattern, _])
                if test.ancestors().nth(1).and_then(|it| it.field("subject")).is_some_and(is_subject) =>
            {
                self.pattern_class(pattern).unwrap_or(ty)
            }
            _ => return ty,
        };
        let classes = self.alternatives(class);
        let narrower = self.distribute(ty, |this, one| {
            let is_instance = classes.iter().any(|&it| it != UNKNOWN && this.is_subclass(one, it));
            let is_open = this.declaration(one).is_none() && one != NONE || this.inherits(one, "Protocol");
            match (is_instance, is_true) {
                (true, true) | (false, false) => one,
                (true, false) => NEVER,
                _ => this.union_over(classes.iter().copied(), |this, it| {
                    if is_open || it == UNKNOWN || this.is_subclass(it, one) { it } else { NEVER }
                }),
            }
        });
        if narrower != NEVER {
            narrower
        } else if is_true {
            class
        } else {
            ty
        }
    }
}

/// Adds the tests that decide whether `node` runs and that are its siblings, nearest first, each with its outcome.
fn tests_before<'a>(node: Node<'a>, since: u32, tests: &mut Vec<(Node<'a>, bool)>) -> Option<()> {
    let parent = node.parent()?;
    let earlier = || node.preceding().filter(|it| it.is_named());
    match (parent.kind(), node.field_name()) {
        ("if_statement" | "elif_clause", "consequence") | ("while_statement", "body") => {
            tests.push((parent.field("condition")?, true))
        }
        ("case_clause", "consequence" | "guard") => tests.push((parent, true)),
        ("if_statement", "alternative") => {
            tests.extend(
                earlier().filter_map(|it| it.field("condition")).chain(parent.field("condition")).map(|it| (it, false)),
            );
        }
        ("boolean_operator", "right") => {
            tests.push((parent.field("left")?, parent.children().any(|it| it.kind() == "and")))
        }
        ("conditional_expression", _) => {
            let test = parts(parent).nth(1).filter(|&it| it != node)?;
            tests.push((test, node.index() < test.index()));
        }
        ("block", _) => {
            for statement in earlier().take_while(|it| it.span().end > since).take(MAX_STATEMENTS) {
                match statement.kind() {
                    "assert_statement" => tests.extend(parts(statement).next().map(|it| (it, true))),
                    "if_statement" if statement.field("consequence").is_some_and(leaves) => {
                        tests.extend(statement.field("condition").map(|it| (it, false)));
                    }
                    _ => {}
                }
            }
        }
        (_, "body") if is_comprehension(parent) => {
            tests.extend(
                parts(parent)
                    .filter(|it| it.kind() == "if_clause")
                    .filter_map(|it| parts(it).next())
                    .map(|it| (it, true)),
            );
        }
        _ => {}
    }
    Some(())
}

/// Whether the code after `block` never runs right after it.
fn leaves(block: Node<'_>) -> bool {
    parts(block).last().is_some_and(|it| {
        matches!(it.kind(), "return_statement" | "raise_statement" | "continue_statement" | "break_statement")
    })
}

/// Those of `bindings` whose value `token` may have, and where the last that is sure to have run takes effect.
fn reaching<'a>(bindings: &[Node<'a>], token: Node<'a>) -> (Vec<Node<'a>>, u32) {
    // Where each takes effect, and the code that it is sure to be in effect in
    let effect = |it: Node<'a>| {
        let statement = binder(it).unwrap_or(it);
        match statement.kind() {
            "for_statement" => statement.field("body").map(|body| (body.span().start, body)),
            _ if targets::is_parameter_list(statement) => statement.parent().map(|function| (0, function)),
            _ => it
                .ancestors()
                .find(|it| matches!(it.kind(), "block" | "module" | "except_clause" | "case_clause"))
                .map(|block| (statement.span().end, block)),
        }
    };
    let at = token.span().start;
    let all: Vec<(Node<'a>, u32, Node<'a>)> =
        bindings.iter().filter_map(|&it| effect(it).map(|(start, block)| (it, start, block))).collect();
    let since =
        all.iter().filter(|&&(_, start, block)| start <= at && holds(block, token)).map(|it| it.1).max().unwrap_or(0);
    let repeated = token
        .ancestors()
        .filter(|it| matches!(it.kind(), "for_statement" | "while_statement") && it.span().start >= since)
        .last();
    let reaches = |&&(binding, start, block): &&(Node<'a>, u32, Node<'a>)| {
        let is_in_other_branch =
            || binding.ancestors().find(|&it| holds(it, token)).is_some_and(|it| it.kind() == "if_statement");
        let has_left =
            || parts(block).last().is_some_and(|it| matches!(it.kind(), "return_statement" | "raise_statement"));
        (since..=at).contains(&start) && (holds(block, token) || !is_in_other_branch() && !has_left())
            || repeated.is_some_and(|it| holds(it, binding))
    };
    (all.iter().filter(reaches).map(|it| it.0).take(MAX_BINDINGS).collect(), since)
}
