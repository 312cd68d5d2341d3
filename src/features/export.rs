//! Export to SCIP.
