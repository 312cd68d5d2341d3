//! Counters for the work that a query did.

use serde::Serialize;

/// How a query narrowed down, stage by stage.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Files that visibility and the user's filters left to search.
    pub files_in_scope: u64,
    /// Files that the name index or the text filter let through.
    pub files_with_text_hit: u64,
    /// Files parsed to build their graph.
    pub files_parsed: u64,
    /// Single forms parsed for the names that are never stored, such as Erlang's variables.
    pub forms_parsed: u64,
    /// Same-name references that were stitched.
    pub candidates: u64,
    /// Those that reached the target.
    pub confirmed: u64,
    /// Rounds of the fixed point that searched under an alias.
    pub alias_rounds: u64,
    /// Partial paths followed.
    pub paths_stitched: u64,
    /// Times that a cached suffix ended the stitching.
    pub cache_hits: u64,
    /// Milliseconds spent finding which files exist and are fresh.
    pub scan_ms: f64,
    /// Milliseconds spent filtering, parsing and building.
    pub build_ms: f64,
    /// Milliseconds spent reading and writing the index.
    pub store_ms: f64,
    /// Milliseconds spent on the rest, which is mostly stitching.
    pub stitch_ms: f64,
    /// Milliseconds in all.
    pub total_ms: f64,
}

impl Stats {
    pub(crate) fn finish(&mut self, total_ms: f64) {
        (self.stitch_ms, self.total_ms) =
            ((total_ms - self.scan_ms - self.build_ms - self.store_ms).max(0.0), total_ms);
        for time in [&mut self.scan_ms, &mut self.build_ms, &mut self.store_ms, &mut self.stitch_ms, &mut self.total_ms]
        {
            *time = (*time * 100.0).round() / 100.0;
        }
    }
}

pub(crate) fn milliseconds_since(start: std::time::Instant) -> f64 {
    start.elapsed().as_micros() as f64 / 1000.0
}
