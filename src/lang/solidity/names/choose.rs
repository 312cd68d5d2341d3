//! Chooses among the candidates that stitching found: by receiver, inheritance order and arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Definition, Identity, Reach, Reference};
use crate::lang::solidity::Solidity;
use crate::lang::solidity::types::term::{self, Term};
use crate::lang::solidity::types::{self, Fit, Type, Typer, declared, is_callable, owner};
use crate::traits::{Bindings, Choices, Resolution};

impl Choices for Solidity {
    fn choose(
        &self,
        bindings: &mut dyn Bindings,
        reference: &Reference,
        mut candidates: Vec<Definition>,
    ) -> Resolution {
        let (mut typer, usage) = (Typer::new(bindings), Term::new(reference.info()));
        let has_receiver = matches!(usage.head(), term::MEMBER | term::OPERATOR);
        let is_ambiguous = match usage.head() {
            _ if candidates.is_empty() => false,
            // An import brings every overload.
            "import" => false,
            "override" => {
                let own = types::definition_at(reference, reference.span().start);
                candidates.retain(|base| own.as_ref().is_some_and(|own| overrides(&mut typer, own, base)));
                false
            }
            term::LABEL => {
                let callees = typer.meanings(reference, usage.part(0));
                candidates.retain(|parameter| owner(parameter).is_some_and(|owner| contains(&callees, &owner)));
                callees.len() > 1
            }
            _ if candidates.len() == 1 && !(has_receiver && is_attachable(&candidates[0])) => false,
            _ => {
                let receiver = has_receiver.then(|| typer.value(reference, usage.part(0)));
                return Choice { typer, reference, receiver, candidates }.make();
            }
        };
        Resolution { definitions: candidates, is_ambiguous }
    }

    /// A member of something whose type is not known, as when an import is missing.
    fn could_mean(
        &self,
        _bindings: &mut dyn Bindings,
        reference: &Reference,
        resolved: &[Definition],
        definition: &Definition,
    ) -> bool {
        resolved.is_empty()
            && Term::new(reference.info()).head() == term::MEMBER
            && definition.reach() == Reach::Project
            && matches!(definition.kind(), "function" | "field" | "state_variable")
            && !types::is_built_in_member(reference.name())
    }
}

fn overrides(typer: &mut Typer<'_>, own: &Definition, base: &Definition) -> bool {
    matches!(base.kind(), "function" | "modifier") && typer.have_same_parameters(own, base)
}

fn contains(definitions: &[Definition], wanted: &Definition) -> bool {
    definitions.iter().any(|definition| definition.identity() == wanted.identity())
}

/// Whether a `using` directive can attach it.
fn is_attachable(definition: &Definition) -> bool {
    definition.kind() == "function" && owner(definition).is_none_or(|owner| owner.kind() == "library")
}

/// The contract that `reference` is in.
fn enclosing_contract(reference: &Reference) -> Option<Definition> {
    reference.holders().find(|definition| matches!(definition.kind(), "contract" | "interface" | "library"))
}

struct Choice<'a> {
    typer: Typer<'a>,
    reference: &'a Reference,
    /// `None` for a bare name.
    receiver: Option<Type>,
    candidates: Vec<Definition>,
}

impl Choice<'_> {
    fn make(mut self) -> Resolution {
        let arguments = Term::new(self.reference.info()).part(1);
        let is_call = self.reference.is_call();
        self.keep_members_of_receiver();
        if is_call {
            self.keep_by_arguments(arguments);
        } else {
            self.prefer(|_, candidate| !is_callable(candidate));
        }
        self.drop_overridden();
        if self.candidates.len() > 1 {
            self.keep_attached_to_receiver();
        }
        // A value in storage would suit both overloads, which the compiler rejects. So it is not one.
        let in_storage = |candidate: &Definition| {
            declared(candidate).part(0).parts().filter(|parameter| parameter.head() == term::STORAGE).count()
        };
        if is_call && self.differ_only_in_location() {
            let fewest = self.candidates.iter().map(in_storage).min();
            self.prefer(|_, candidate| Some(in_storage(candidate)) == fewest);
        }
        if let Some(Type::Static(named)) = self.receiver.clone().filter(|_| !is_call) {
            self.prefer(|_, candidate| owner(candidate).is_some_and(|owner| owner.identity() == named.identity()));
        }
        let may_be_built_in =
            matches!(self.receiver, Some(Type::Unknown)) && types::is_built_in_member(self.reference.name());
        let is_ambiguous = self.candidates.len() > 1 || may_be_built_in && self.candidates.iter().any(is_attachable);
        Resolution { definitions: self.candidates, is_ambiguous }
    }

    fn keep(&mut self, mut test: impl FnMut(&mut Self, &Definition) -> bool) {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.retain(|candidate| test(self, candidate));
        self.candidates = candidates;
    }

    /// Keeps those that pass, unless none does.
    fn prefer(&mut self, test: impl FnMut(&mut Self, &Definition) -> bool) {
        if self.candidates.len() > 1 {
            let all = self.candidates.clone();
            self.keep(test);
            if self.candidates.is_empty() {
                self.candidates = all;
            }
        }
    }

    /// Whether the receiver would be the candidate's first argument.
    fn is_attached(&self, candidate: &Definition) -> bool {
        !matches!(self.receiver, None | Some(Type::Static(_) | Type::Super(_))) && is_attachable(candidate)
    }

    /// Stitching follows every overload in the receiver, and every directive whatever its type.
    fn keep_members_of_receiver(&mut self) {
        let Some(receiver) = self.receiver.clone() else { return };
        match &receiver {
            Type::Static(module) if module.kind() == "module" => {
                let exported = self.typer.bindings.probe(module, &[".", self.reference.name()]);
                self.candidates.retain(|candidate| contains(&exported, candidate));
            }
            Type::Super(_) => {
                self.candidates.retain(|candidate| !is_attachable(candidate));
                self.prefer(|_, candidate| declared(candidate).part(2).is_empty());
            }
            Type::Static(named) => {
                let order = self.typer.linearization(named);
                self.candidates.retain(|candidate| owner(candidate).is_some_and(|owner| contains(&order, &owner)));
            }
            _ => {
                self.keep(|this, candidate| !is_attachable(candidate) || this.takes_receiver(candidate) != Fit::No);
                if let Type::Named(named) = &receiver {
                    let order = self.typer.linearization(named);
                    let is_member = |candidate: &_| owner(candidate).is_some_and(|owner| contains(&order, &owner));
                    self.prefer(|_, candidate| is_attachable(candidate) || is_member(candidate));
                }
            }
        }
    }

    fn takes_receiver(&mut self, function: &Definition) -> Fit {
        let (Some(first), Some(receiver)) = (declared(function).part(0).parts().next(), &self.receiver) else {
            return Fit::No;
        };
        let first = self.typer.written(function, first);
        self.typer.converts(receiver, &first)
    }

    /// The compiler accepts a call only if exactly one overload suits it, so one that surely does is the one.
    fn keep_by_arguments(&mut self, arguments: Term<'_>) {
        let all = self.candidates.clone();
        self.keep(|this, candidate| this.places(candidate, arguments).is_some());
        // With no rival, a half-typed call still means the only function of its name.
        let has_unseen_rival = self.receiver.as_ref().is_some_and(|receiver| {
            matches!(receiver, Type::Unknown | Type::Missing(_))
                || types::built_in_member(receiver, self.reference.name()).is_some()
        });
        if self.candidates.len() > 1 || has_unseen_rival {
            let is_named = arguments.head() == term::NAMED;
            let values = arguments.parts().map(|argument| if is_named { argument.part(0) } else { argument });
            let values: Vec<Type> = values.map(|value| self.typer.value(self.reference, value)).collect();
            let candidates = std::mem::take(&mut self.candidates);
            let fits: Vec<Fit> = candidates.iter().map(|candidate| self.fit(candidate, arguments, &values)).collect();
            let best = fits.iter().copied().max().filter(|&best| best != Fit::No || !has_unseen_rival);
            let fitting = candidates.into_iter().zip(fits).filter(|&(_, fit)| Some(fit) == best);
            self.candidates = fitting.map(|(candidate, _)| candidate).collect();
        }
        if self.candidates.is_empty() {
            self.candidates = all;
            self.keep(|this, candidate| !(has_unseen_rival && this.is_attached(candidate)));
        }
    }

    /// The index of the parameter that each argument is for, if their number and names are right.
    fn places(&mut self, candidate: &Definition, arguments: Term<'_>) -> Option<Vec<usize>> {
        let (skipped, given) = (usize::from(self.is_attached(candidate)), arguments.parts().count());
        let taken = match is_callable(candidate) {
            true => Some(declared(candidate).part(0).parts().count()),
            false => self.parameters(candidate).map(|parameters| parameters.len()),
        };
        if taken.is_some_and(|taken| taken != skipped + given) {
            return None;
        }
        if arguments.head() != term::NAMED || !is_callable(candidate) {
            return Some((skipped..skipped + given).collect());
        }
        let labels = Term::new(candidate.info()).part(2);
        arguments.parts().map(|argument| labels.parts().position(|label| label.head() == argument.head())).collect()
    }

    /// A variable has parameters only as a getter.
    fn parameters(&mut self, candidate: &Definition) -> Option<Vec<Type>> {
        let is_called = is_callable(candidate) || matches!(self.receiver, Some(Type::Named(_) | Type::Unknown));
        self.typer.parameters(candidate).filter(|_| is_called)
    }

    fn fit(&mut self, candidate: &Definition, arguments: Term<'_>, values: &[Type]) -> Fit {
        let (Some(places), Some(parameters)) = (self.places(candidate, arguments), self.parameters(candidate)) else {
            return Fit::Maybe;
        };
        let receiver = if self.is_attached(candidate) { self.takes_receiver(candidate) } else { Fit::Yes };
        let pairs = values.iter().zip(places).filter_map(|(value, place)| Some((value, parameters.get(place)?)));
        pairs.map(|(value, parameter)| self.typer.converts(value, parameter)).fold(receiver, Fit::min)
    }

    /// Of the members with the same parameters, the first in the inheritance order hides the others.
    fn drop_overridden(&mut self) {
        let mut owners = self.candidates.iter().map(|candidate| owner(candidate).map(|owner| owner.identity()));
        if owners.next().is_none_or(|first| owners.all(|other| other == first)) {
            return;
        }
        let context = match &self.receiver {
            Some(Type::Named(contract) | Type::Static(contract) | Type::Super(contract)) => Some(contract.clone()),
            Some(_) => None,
            None => enclosing_contract(self.reference),
        };
        let mut members: FxHashMap<Identity, Vec<Definition>> = FxHashMap::default();
        let mut owners = Vec::new();
        for (candidate, owner) in self.candidates.iter().filter_map(|it| Some((it, owner(it)?))) {
            let own = members.entry(owner.identity()).or_default();
            owners.extend(own.is_empty().then_some(owner));
            own.push(candidate.clone());
        }
        // With no contract to see them from, each hides what it inherits.
        let (mut hidden, is_shared) = (FxHashSet::default(), context.is_some());
        for contract in context.map_or(owners, |it| vec![it]) {
            let mut rivals: Vec<&Definition> = Vec::new();
            for base in self.typer.linearization(&contract).iter() {
                let own = members.get(&base.identity()).map_or(&[][..], Vec::as_slice);
                for member in own {
                    let is_hidden = rivals.iter().any(|rival| self.typer.have_same_parameters(rival, member));
                    hidden.extend(is_hidden.then(|| member.identity()));
                }
                rivals.extend(own.iter().filter(|_| is_shared || base.identity() == contract.identity()));
            }
        }
        self.candidates.retain(|candidate| !hidden.contains(&candidate.identity()));
    }

    /// Where the functions of several libraries take the receiver, the directive for its very type decides.
    fn keep_attached_to_receiver(&mut self) {
        let Some(receiver) = self.receiver.clone().map(Type::mobile) else { return };
        if !self.candidates.iter().any(|candidate| self.is_attached(candidate)) {
            return;
        }
        let contract = enclosing_contract(self.reference);
        let order = contract.map(|contract| self.typer.linearization(&contract)).unwrap_or_default();
        let mut homes = vec![(**self.reference).clone()];
        homes.extend(order.iter().map(|contract| (**contract).clone()));
        if let Type::Named(named) = &receiver {
            homes.push((**named).clone());
        }
        homes.sort_by_key(|home| home.file());
        homes.dedup_by_key(|home| home.file());
        let (mut direct, mut inherited) = (Vec::new(), Vec::new());
        for attachment in homes.iter().flat_map(|home| Reference::all(home.graph_id, &home.graph)) {
            let directive = Term::new(attachment.info());
            if directive.head() != term::USING {
                continue;
            }
            let holder = directive.part(1).offset().and_then(|offset| types::definition_at(&attachment, offset));
            let place =
                holder.map_or(Some(0), |holder| order.iter().position(|base| base.identity() == holder.identity()));
            let target = self.typer.written(&attachment, directive.part(0));
            if let Some(place) = place.filter(|_| target.same(&receiver) != Fit::No) {
                let attached = if place == 0 { &mut direct } else { &mut inherited };
                attached.extend(self.typer.bindings.resolve(&attachment).definitions);
            }
        }
        inherited.extend_from_slice(&direct);
        for attached in [inherited, direct] {
            self.prefer(|this, candidate| {
                !this.is_attached(candidate)
                    || contains(&attached, candidate)
                    || owner(candidate).is_some_and(|library| contains(&attached, &library))
            });
        }
    }

    fn differ_only_in_location(&mut self) -> bool {
        let [first, others @ ..] = &self.candidates[..] else { return false };
        let Some(wanted) = (!others.is_empty()).then(|| self.typer.parameters(first)).flatten() else { return false };
        others.iter().all(|other| {
            self.typer.parameters(other).is_some_and(|parameters| types::all_same(&parameters, &wanted) == Fit::Yes)
        })
    }
}
