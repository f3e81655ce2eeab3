//! From nested scopes to separate procedures.

pub(super) mod entries;
pub(super) mod hoist;
