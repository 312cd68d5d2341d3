//! The call hierarchy.
