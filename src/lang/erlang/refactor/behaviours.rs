//! Behaviours whose callbacks cannot be read from `-callback` attributes.

use crate::graph::{Definition, Reference};
use crate::source::FileId;
use crate::toolkit::words::is_among;
use crate::traits::Inspect;

/// OTP's own, for a machine where its sources are not installed.
const KNOWN: &[(&str, &str)] = &[
    ("application", "start/2 stop/1 prep_stop/1 start_phase/3 config_change/3"),
    (
        "gen_event",
        "init/1 handle_event/2 handle_call/2 handle_info/2 terminate/2 code_change/3 format_status/1 format_status/2",
    ),
    ("gen_fsm", "init/1 handle_event/3 handle_sync_event/4 handle_info/3 terminate/3 code_change/4 format_status/2"),
    (
        "gen_server",
        "init/1 handle_call/3 handle_cast/2 handle_info/2 handle_continue/2 terminate/2 code_change/3 format_status/1 format_status/2",
    ),
    ("gen_statem", "init/1 callback_mode/0 handle_event/4 terminate/3 code_change/4 format_status/1 format_status/2"),
    ("supervisor", "init/1"),
    ("supervisor_bridge", "init/1 terminate/2"),
];

/// The names in the `-behaviour` attributes of `file`.
pub(super) fn declared(project: &mut dyn Inspect, file: FileId) -> Vec<Reference> {
    super::module_of(project, file).map(|module| module.implemented().collect()).unwrap_or_default()
}

/// Those of them that lead to no `-callback`.
pub(super) fn opaque(project: &mut dyn Inspect, file: FileId) -> Vec<Reference> {
    let has_callbacks =
        |module: &Definition| Definition::all(module.graph_id, &module.graph).any(|one| one.kind() == "callback");
    let mut behaviours = declared(project, file);
    behaviours.retain(|behaviour| !project.resolve(behaviour).definitions.iter().any(has_callbacks));
    behaviours
}

pub(super) fn is_known(behaviour: &str) -> bool {
    KNOWN.iter().any(|(name, _)| *name == behaviour)
}

pub(super) fn is_known_callback(behaviour: &str, signature: &str) -> bool {
    KNOWN.iter().any(|(name, callbacks)| *name == behaviour && is_among(signature, callbacks))
}

pub(super) fn is_callback_of_any(signature: &str) -> bool {
    KNOWN.iter().any(|(_, callbacks)| is_among(signature, callbacks))
}

/// Whether a state machine calls a function of this arity by the name of a state.
pub(super) fn is_state_arity(behaviour: &str, arity: &str) -> bool {
    matches!((behaviour, arity), ("gen_statem", "3") | ("gen_fsm", "2" | "3"))
}
