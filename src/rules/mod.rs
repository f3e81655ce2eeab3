//! The rule language: clauses of the form `pattern => template`, and the functions made of them.
//!
//! `parse` reads either format, `check` types the result and compiles it to `code`, and `run`
//! executes that. A plain rule is a clause of one nameless function, whose traversal is the strategy.

mod apply;
mod builtins;
mod check;
mod code;
mod coverage;
mod dice;
mod domain;
mod example;
mod ids;
pub(crate) mod image;
mod inherit;
mod layout;
mod load;
mod loaded;
mod outline;
mod parse;
mod predicate;
mod problem;
mod reference;
mod registered;
mod run;
mod setting;
pub(crate) mod symbolic;
mod types;
mod value;

pub(crate) use dice::Dice;
pub(crate) use ids::ClauseId;
pub(crate) use loaded::Rules;
pub(crate) use outline::{Item, Kind, Rule, Term};
pub(crate) use registered::{Functions, Lint, Objection};
pub(crate) use run::{Echo, Ending, Interpretation, Outside};
pub(crate) use run::{Finished, Firing, FreshNames, Occasion, Record, Restriction, Watch};
pub(crate) use setting::{Example, Format, Image, Role, Setting, Strategy};
