//! Remembers what each pass has made of each program, for a tool that tries many plans on one.
//! Nodes never change, so an input is known by its items alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Failure, Program, Registry, Stage, Step, Workspace};
use crate::rules::FreshNames;
use crate::syntax::{Node, Span};

#[derive(Default)]
pub(crate) struct Memo(FxHashMap<Key, Outcome>);

#[derive(PartialEq, Eq, Hash)]
struct Key {
    pass: usize,
    /// With the facts, since they decide what is renamed and what is refused.
    settings: String,
    items: Vec<Node>,
    text: Span,
}

#[derive(Clone)]
struct Outcome {
    output: Program,
    names: FreshNames,
}

impl Key {
    /// An artifact has none.
    fn new(step: &Step, input: &Program) -> Option<Key> {
        let text = match input {
            Program::Text(span) => *span,
            Program::Tree(_) => Span::default(),
            Program::Artifact(_) => return None,
        };
        let settings = format!("{:?} {:?} {:?}", step.member.options, step.facts, step.removed);
        Some(Key {
            pass: Arc::as_ptr(step.pass()).addr(),
            settings,
            items: input.items().to_vec(),
            text,
        })
    }
}

impl Memo {
    /// As [`Workspace::perform`], and leaves in `is_continued` what to say of the output.
    pub(super) fn perform(
        &mut self,
        workspace: &mut Workspace,
        registry: &Registry,
        step: &Step,
        is_continued: &mut bool,
        input: Program,
    ) -> Result<Stage, Failure> {
        let key = Key::new(step, &input);
        if let Some(Outcome { output, names }) = key.as_ref().and_then(|it| self.0.get(it)).cloned()
        {
            (workspace.names, *is_continued) = (names, false);
            let (record, pass_time, validation_time) = Default::default();
            return Ok(Stage { step: 0, input, output, record, pass_time, validation_time });
        }
        let mut stage =
            workspace.perform(registry, step, std::mem::replace(is_continued, true), input)?;
        let Some(key) = key else { return Ok(stage) };
        // What follows a pass that changes nothing is then known too.
        if !step.pass().changes_language() && stage.input.is_like(&stage.output, &workspace.tree) {
            *is_continued &= stage.input.items() == stage.output.items();
            stage.output = stage.input.clone();
        }
        self.0
            .insert(key, Outcome { output: stage.output.clone(), names: workspace.names.clone() });
        Ok(stage)
    }
}
