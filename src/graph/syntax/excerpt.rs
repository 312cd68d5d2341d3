//! The tree of an excerpt: a file with the parts left out that a search for some names does not need.
//!
//! What is left is parsed as a text of its own, with one byte in the place of each omission. That byte's
//! nodes get a kind of their own, and whatever looks at one raises an alarm. So no reader of the tree
//! takes an omitted body for an empty one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::{Node, OMITTED_KIND, Tree};
use crate::graph::Symbol;
use crate::source::{Source, Span};

/// What an excerpt leaves out.
#[derive(Clone, Default)]
pub(crate) struct Cut {
    /// In order, and apart from each other.
    pub omitted: Vec<Span>,
    /// The names that they define for the rest of the file or for others.
    pub withheld: Vec<Symbol>,
}

/// Where a reader of several trees learns that it needs more of one: that tree's number, plus 1.
pub(crate) type Alarm = Arc<AtomicU32>;

#[derive(Default)]
pub(super) struct Omissions {
    pub cut: Cut,
    alarm: Option<(Alarm, u32)>,
    is_wanting: AtomicBool,
}

impl Cut {
    /// `text` with `filler`, which is one byte, in the place of each omission.
    pub fn shorten(&self, text: &str, filler: char) -> String {
        let (mut short, mut from) = (String::new(), 0);
        for span in &self.omitted {
            short.extend([&text[from..span.start as usize], filler.encode_utf8(&mut [0; 4])]);
            from = span.end as usize;
        }
        short + &text[from..]
    }
}

pub(crate) fn is_omitted(omitted: &[Span], offset: u32) -> bool {
    omitted.get(omitted.partition_point(|span| span.end <= offset)).is_some_and(|span| span.contains(offset))
}

impl Tree {
    /// This tree of the shortened text, as one of `source`.
    pub fn restored(mut self, source: &Arc<Source>, cut: Cut) -> Tree {
        // For each filler, the offset after it and how far all from there on has moved.
        let moves = cut.omitted.iter().scan(0, |moved, span| {
            *moved += span.end - span.start - 1;
            Some((span.end - *moved, *moved))
        });
        let moves: Vec<(u32, u32)> = std::iter::once((0, 0)).chain(moves).collect();
        let restore = |offset: u32| offset + moves[moves.partition_point(|&(after, _)| after <= offset) - 1].1;
        for entry in &mut self.entries {
            entry.span = Span { start: restore(entry.span.start), end: restore(entry.span.end) };
        }
        (self.source, self.omissions.cut) = (source.clone(), cut);
        self
    }

    /// Gives a filler's node the kind that raises the alarm.
    pub fn mark_omitted(&mut self, node: u32) {
        self.entries[node as usize].kind = OMITTED_KIND;
    }

    pub fn cut(&self) -> &Cut {
        &self.omissions.cut
    }

    pub fn set_alarm(&mut self, alarm: &Alarm, number: u32) {
        self.omissions.alarm = Some((alarm.clone(), number));
    }

    /// Declares that an answer rests on the omissions inside `span` whose text `matters`, if there are any.
    pub fn rely_on(&self, span: Span, matters: impl Fn(&str) -> bool) {
        let omitted = &self.cut().omitted;
        let inside = omitted[omitted.partition_point(|it| it.end <= span.start)..].iter();
        if inside.take_while(|it| it.start < span.end).any(|&it| matters(self.source.slice(it))) {
            self.omissions.is_wanting.store(true, Ordering::Relaxed);
            self.raise_alarm();
        }
    }

    /// Whether something has relied on an omission.
    pub fn is_wanting(&self) -> bool {
        self.omissions.is_wanting.load(Ordering::Relaxed)
    }

    #[cold]
    pub fn raise_alarm(&self) {
        self.omissions.alarm.iter().for_each(|(alarm, number)| alarm.store(number + 1, Ordering::Relaxed));
    }

    /// For each node, its index in the tree of the whole file. `None` if that has another shape.
    pub fn places_in(&self, whole: &Tree) -> Option<Vec<u32>> {
        let (mut others, mut last) = (whole.root().descendants(), 0);
        let place = |node: Node<'_>| {
            let is_same = |it: &Node<'_>| it.kind_id() == node.kind_id() && it.span().start == node.span().start;
            if node.kind_id() != OMITTED_KIND {
                last = others.find(|it| is_same(it) || it.span().start > node.span().start).filter(is_same)?.index();
            }
            Some(last)
        };
        self.root().descendants().map(place).collect()
    }
}
