//! Code that nothing uses.

/// The `[unused]` table of `xstitch.toml`.
#[derive(Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {}
