//! The record of one run of a step.

use std::time::Duration;

use super::Program;
use crate::rules::Record;

#[derive(Clone)]
pub(crate) struct Stage {
    pub step: usize,
    pub input: Program,
    pub output: Program,
    pub record: Record,
    pub pass_time: Duration,
    pub validation_time: Duration,
}
