//! Words a run-time error: its message, its place in the source, and the calls that led there.

use crate::scheme::TOP_LEVEL;
use crate::scheme::library;
use crate::syntax::{Diagnostic, Sources};
use crate::vm::{Crash, Frame};

const SHOWN_FRAMES: usize = 12;

pub(super) fn describe(crash: &Crash, sources: &Sources) -> Diagnostic {
    let frames = frames(crash, sources);
    let line = |frame: &Frame| {
        let place = sources.locate(frame.span).map_or(String::new(), |it| it.to_string());
        let repeats =
            if frame.repeats > 1 { format!(", {} times", frame.repeats) } else { String::new() };
        format!("\n{} at {place}{repeats}", frame.name)
    };
    let lines: String = frames.iter().take(SHOWN_FRAMES).map(line).collect();
    let more = if frames.len() > SHOWN_FRAMES { "\n..." } else { "" };
    let error = Diagnostic::error(&crash.message)
        .at(frames.first().and_then(|frame| sources.locate(frame.span)), "");
    if frames.is_empty() {
        error
    } else {
        error.note(format!("stack trace, innermost first:{lines}{more}"))
    }
}

/// The calls in the user's code, the innermost first.
fn frames(crash: &Crash, sources: &Sources) -> Vec<Frame> {
    let mut frames = Vec::<Frame>::new();
    for frame in &crash.trace {
        let mut unfolded = Vec::new();
        unfold(frame.clone(), sources, &mut unfolded);
        unfolded.retain(|it| sources.find(it.span).is_some_and(|it| it.0.name() != library::FILE));
        // A module's own frame only calls the top-level form, which may have a frame of its own.
        let is_around = |(outer, inner): (&Frame, &Frame)| {
            outer.name == TOP_LEVEL
                && inner.name == TOP_LEVEL
                && sources.encloses(outer.span, inner.span)
        };
        if unfolded.last().zip(frames.last()).is_some_and(is_around) {
            continue;
        }
        for frame in unfolded {
            match frames.last_mut() {
                Some(last) if (last.span, &last.name) == (frame.span, &frame.name) => {
                    last.repeats += frame.repeats
                }
                _ => frames.push(frame),
            }
        }
    }
    frames
}

/// Gives each procedure that was inlined the frame it would have had.
fn unfold(frame: Frame, sources: &Sources, frames: &mut Vec<Frame>) {
    let Some(copy) = sources.as_copy(frame.span) else { return frames.push(frame) };
    unfold(Frame { name: copy.name.to_string(), span: copy.original, ..frame }, sources, frames);
    unfold(Frame { span: copy.destination, ..frame }, sources, frames);
}
