//! The integration tests. They are one program, since linking takes longer than running them.

mod editor;
mod house;
mod hunting;
mod mutants;
mod plugins;
mod programs;
mod research;
mod snapshots;
mod support;
mod transcripts;
