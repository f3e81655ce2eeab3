//! From text to rules: parses, and then checks.

use std::sync::Arc;

use super::loaded::Rules;
use super::setting::{Format, Setting};
use super::{check, parse, problem};
use crate::syntax::{Diagnostic, Source, Sources};

impl Rules {
    /// An error has all the others that were found after it, in the order of the text.
    pub fn load(source: Arc<Source>, setting: &Setting) -> Result<Rules, Diagnostic> {
        let (sources, mut problems) = (Sources::default(), Vec::new());
        let files = match setting.format {
            Format::One => vec![parse::read_format_1(&sources, source)?],
            Format::Two => {
                let texts = [source].into_iter().chain(setting.shared.iter().cloned());
                texts.map(|text| parse::read_format_2(&sources, text, &mut problems)).collect()
            }
        };
        let compiled = if problems.is_empty() {
            check::compile(files, &sources, setting)
        } else {
            Err(problems)
        };
        let check::Compiled { module, carry, introduced, warnings, examples } =
            compiled.map_err(|problems| problem::combine(problems, &sources))?;
        let warnings = warnings.into_iter().map(|it| it.locate(&sources)).collect();
        let Setting { format, strategy, from, to, .. } = *setting;
        Ok(Rules {
            warnings,
            introduced,
            format,
            module,
            examples,
            strategy,
            from: from.clone(),
            to: to.clone(),
            carry,
            sources,
        })
    }
}
