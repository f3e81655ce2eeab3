//! From text to rules: parses, and then checks.

use std::sync::Arc;

use super::loaded::Rules;
use super::setting::{Format, Setting};
use super::{check, inherit, parse, problem};
use crate::syntax::{Diagnostic, Source, Sources, Span};

impl Rules {
    /// An error has all the others that were found after it, in the order of the text.
    pub fn load(source: Arc<Source>, setting: &Setting) -> Result<Rules, Diagnostic> {
        if let Some(rules) = Rules::from_image(&source, setting) {
            return Ok(rules);
        }
        let (sources, mut problems) = (Sources::default(), Vec::new());
        let mut files = vec![match setting.format {
            Format::One => parse::read_format_1(&sources, source)?,
            Format::Two => parse::read_format_2(&sources, source, &mut problems),
        }];
        let own_end = sources.add(Source::new("", ""));
        for text in setting.inherited {
            inherit::add(
                &mut files[0],
                parse::read_format_2(&sources, text.clone(), &mut problems),
            );
        }
        let inherited = own_end.to(sources.add(Source::new("", "")));
        for text in setting.shared {
            files.push(parse::read_format_2(&sources, text.clone(), &mut problems));
        }
        if !problems.is_empty() {
            return Err(problem::combine(problems, &sources));
        }
        Rules::compile(files, inherited, sources, setting)
    }

    pub(super) fn compile(
        files: Vec<Vec<parse::Entry>>,
        inherited: Span,
        sources: Sources,
        setting: &Setting,
    ) -> Result<Rules, Diagnostic> {
        let compiled = check::compile(files, inherited, &sources, setting);
        let check::Compiled { module, carry, introduced, warnings, examples, domains } =
            compiled.map_err(|problems| problem::combine(problems, &sources))?;
        let warnings = warnings.into_iter().map(|it| it.locate(&sources)).collect();
        let Setting { format, role, strategy, from, to, .. } = *setting;
        Ok(Rules {
            #[cfg(test)]
            is_from_image: false,
            warnings,
            introduced,
            format,
            role,
            module,
            examples,
            domains,
            strategy,
            from: from.clone(),
            to: to.clone(),
            carry,
            sources,
        })
    }
}
