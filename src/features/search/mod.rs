//! Structural search and replace for Erlang.

/// The `[lint]` table of `xstitch.toml`.
#[derive(Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LintSettings {}

/// The `[ad_hoc_lints]` table of `xstitch.toml`.
#[derive(Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AdHocLints {}
