//! Finds out how each language of a plan is run and printed.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::{Catalog, Interpreter, Kind, Member, Pass, Plan, Step, TEXT};
use crate::ir::Language;
use crate::syntax::Diagnostic;
use crate::workbench::declared::{OfLanguage, PrintingPass};
use crate::workbench::{Bench, Meaning, Plans, Printer};

#[derive(Clone)]
pub(super) enum Way {
    Direct(Arc<dyn Meaning>),
    Lowered(Vec<Step>),
    /// Source that a language's printer has written means what the front end makes of it.
    Reread {
        printer: String,
        front_end: Vec<Step>,
    },
}

#[derive(Default)]
pub(super) struct Ways {
    pub by_language: FxHashMap<String, Way>,
    pub printers: FxHashMap<String, Arc<dyn Printer>>,
}

impl Ways {
    pub fn load(plans: &Plans, bench: &mut Bench) -> Result<Ways, Diagnostic> {
        let steps = plans.program.steps.iter().chain(&plans.library.steps);
        let mut pending: Vec<_> = steps.map(|step| step.pass().to.clone()).collect();
        pending.push(plans.program.language_before(0).clone());
        // A built-in language keeps its meaning even if the user replaces a pass that gives it.
        let mut pristine = Catalog::new(bench.catalog.registry.clone());
        let (mut ways, mut seen) = (Ways::default(), FxHashSet::default());
        while let Some(language) = pending.pop() {
            if !seen.insert(language.name.clone()) {
                continue;
            }
            pending.extend(language.parent.clone());
            ways.add_printer(&plans.program, bench, &language)?;
            let Some(way) = way(plans, bench, &mut pristine, &language)? else { continue };
            if let Way::Lowered(steps) = &way {
                pending.extend(steps.last().map(|step| step.pass().to.clone()));
            }
            ways.by_language.insert(language.name.clone(), way);
        }
        Ok(ways)
    }

    fn add_printer(
        &mut self,
        plan: &Plan,
        bench: &mut Bench,
        language: &Language,
    ) -> Result<(), Diagnostic> {
        let printer: Option<Arc<dyn Printer>> = match bench.catalog.printer(language)? {
            None => bench.tenant(language, |it| &it.printers),
            Some(pass) => {
                self.by_language.extend(rereading(plan, &pass).map(|way| (TEXT.into(), way)));
                let step = Step::new(Member::new(pass), None);
                Some(Arc::new(PrintingPass { step, registry: bench.catalog.registry.clone() }))
            }
        };
        self.printers.extend(printer.map(|it| (language.name.clone(), it)));
        Ok(())
    }
}

fn way(
    plans: &Plans,
    bench: &mut Bench,
    pristine: &mut Catalog,
    language: &Arc<Language>,
) -> Result<Option<Way>, Diagnostic> {
    let name = &language.name;
    let is_built_in = bench.catalog.is_built_in(Kind::Language, name);
    let registered = bench.tenant(language, |it| &it.meanings);
    Ok(Some(match (bench.catalog.interpreter(language)?, registered) {
        (Some(Interpreter::Rules(rules)), _) => {
            Way::Direct(Arc::new(OfLanguage::new(*rules, language, &bench.catalog)))
        }
        (Some(Interpreter::Command(harness)), _) if is_built_in || is_asked(bench, plans, name) => {
            Way::Direct(Arc::new(harness))
        }
        (Some(Interpreter::Command(harness)), _) => {
            let message =
                format!("the meaning of `{name}` would run a command that was not asked for");
            let help = "name its file on the command line, or a pipeline that lists a pass to it";
            return Err(harness.place.key().error(message).help(help));
        }
        (_, Some(meaning)) if is_built_in || language.meaning.is_empty() => Way::Direct(meaning),
        _ if language.meaning.is_empty() => return Ok(None),
        _ if is_built_in => Way::Lowered(lowering(pristine, language)?),
        _ => Way::Lowered(lowering(&mut bench.catalog, language)?),
    }))
}

/// If a plan goes from source to source through this printer.
fn rereading(plan: &Plan, printer: &Pass) -> Option<Way> {
    let is_used = plan.steps.iter().any(|it| it.name() == printer.name);
    let front_end = plan.steps.iter().take_while(|it| it.pass().from.name != printer.from.name);
    (is_used && printer.to.name == TEXT && plan.language_before(0).name == TEXT).then(|| {
        Way::Reread { printer: printer.name.clone(), front_end: front_end.cloned().collect() }
    })
}

/// Whether a language's command may run: where that of a pass that writes it could.
fn is_asked(bench: &Bench, plans: &Plans, language: &str) -> bool {
    let mut writers = plans.program.steps.iter().filter(|it| it.pass().to.name == language);
    bench.catalog.is_named(language)
        || writers.any(|it| bench.catalog.is_asked(&it.member, &bench.request))
}

fn lowering(catalog: &mut Catalog, language: &Language) -> Result<Vec<Step>, Diagnostic> {
    let mut steps = Vec::<Step>::new();
    for reference in &language.meaning {
        let name = catalog.resolve_at(Kind::Pass, reference)?;
        let (pass, reached) = (
            catalog.pass(&name)?,
            steps.last().map_or(&language.name, |step| &step.pass().to.name),
        );
        if pass.from.name != *reached {
            return Err(reference
                .place
                .error(format!("pass `{name}` reads `{}`, not `{reached}`", pass.from.name)));
        }
        if pass.runs_command() && !catalog.is_named(&name) {
            return Err(pass.unasked_command());
        }
        steps.push(Step::new(Member::new(pass), None));
    }
    Ok(steps)
}
