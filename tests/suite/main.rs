//! The integration tests. They are one program, since linking takes longer than running them.

mod house;
mod hunting;
mod plugins;
mod programs;
mod snapshots;
mod support;
mod transcripts;
