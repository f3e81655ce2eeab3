//! Plugins from outside the crate.
