//! Chooses how each program is made: by a generator, from the grammar, or by varying a sample.

use std::sync::Arc;

use fastrand::Rng;

use super::corpus::Corpus;
use super::{Generators, Supply, trees};
use crate::driver::{Compiler, Failure, Plan};
use crate::rules::Rule;
use crate::syntax::{Diagnostic, Node, Source, Tree};
use crate::workbench::declared::OfLanguage;
use crate::workbench::meaning::Meanings;
use crate::workbench::{Bench, Examiner, Generator, Order};

/// If this many programs come out empty or break a fact, the language is taken to have no others.
const ATTEMPTS: u64 = 20;

pub(super) struct Supplier<'a> {
    meanings: &'a Meanings,
    seed: u64,
    /// The step that reads the programs.
    pub step: usize,
    generator: Option<Origin<'a>>,
    /// Each as the text of what `step` reads.
    samples: Vec<Arc<Source>>,
}

/// All that decides one program.
#[derive(Clone)]
pub(super) struct Recipe {
    number: u64,
    /// To the choices of a generator.
    changes: Vec<u64>,
    /// The program to vary, where no generator writes what is read.
    parent: Option<Arc<Source>>,
}

#[derive(Clone, Copy)]
struct Origin<'a> {
    generator: &'a dyn Generator,
    /// The step that reads what it writes.
    step: usize,
}

impl<'a> Supplier<'a> {
    pub fn new(meanings: &'a Meanings, supply: &'a Supply) -> Result<Self, Diagnostic> {
        let plan = &meanings.plans.program;
        let reader = plan
            .first_to_read_trees(supply.step.unwrap_or(0)..plan.steps.len())
            .ok_or_else(|| {
                let which = supply.step.map_or("of this pipeline".into(), |it| {
                    format!("after `{}`", plan.label(it - 1))
                });
                Diagnostic::error(format!(
                    "no pass {which} reads trees, so no program can be generated"
                ))
            })?;
        let generator = (0..=reader).rev().find_map(|step| {
            let language = plan.language_before(step);
            let generator = &**supply.generators.get(&language.name)?;
            // It may write forms that an earlier pass has removed.
            let step = (0..=step).find(|&it| plan.language_before(it).name == language.name)?;
            Some(Origin { generator, step: if generator.extension().is_some() { 0 } else { step } })
        });
        let is_direct = supply.step.is_none() && supply.samples.is_empty();
        let step = generator.filter(|_| is_direct).map_or(reader, |it| it.step);
        let mut supplier =
            Supplier { meanings, seed: supply.seed, step, generator, samples: vec![] };
        for sample in &supply.samples {
            let text = supplier.advance(0, sample.clone()).map_err(|it| it.diagnostic)?;
            supplier.samples.push(Source::new(sample.name(), text));
        }
        Ok(supplier)
    }

    pub fn all_end(&self) -> bool {
        self.samples.is_empty() && self.generator.is_some_and(|it| it.step == self.step)
    }

    pub fn is_barren(&self) -> bool {
        let is_empty = |number| {
            self.program(&self.recipe(number, &Corpus::default()), &[])
                .is_ok_and(|it| it.trim().is_empty())
        };
        self.generator.is_none() && (0..ATTEMPTS).all(is_empty)
    }

    /// Every third program is a variant of one in the corpus.
    pub fn recipe(&self, number: u64, corpus: &Corpus) -> Recipe {
        let mut random = Rng::with_seed(!self.seed_of(number));
        match corpus
            .choose(&mut random)
            .filter(|_| number.is_multiple_of(3) && number >= self.samples.len() as u64)
        {
            None => Recipe { number, changes: vec![], parent: None },
            Some(kept) if self.all_end() => {
                let changes = [&kept.recipe.changes[..], &[random.u64(..)]].concat();
                Recipe { changes, ..kept.recipe.clone() }
            }
            Some(kept) => Recipe { number, changes: vec![], parent: Some(kept.source.clone()) },
        }
    }

    fn seed_of(&self, number: u64) -> u64 {
        Rng::with_seed(self.seed).u64(..) ^ number.wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    /// The samples come first as they are. An empty text stands for a failed attempt.
    pub fn program(&self, recipe: &Recipe, rules: &[&Rule]) -> Result<String, Diagnostic> {
        let (Recipe { number, changes, parent }, seed) = (recipe, self.seed_of(recipe.number));
        let (number, mut random) = (*number, Rng::with_seed(seed));
        let language = self.meanings.plans.program.language_before(self.step);
        let original = match (self.samples.get(number as usize), self.generator) {
            (Some(sample), _) => return Ok(sample.text().into()),
            _ if parent.is_some() => parent.clone(),
            _ if !self.samples.is_empty() && random.usize(0..4) > 0 => {
                random.choice(&self.samples).cloned()
            }
            (_, Some(Origin { generator, step })) => {
                let text = generator.generate(&Order { seed, number, patterns: rules, changes })?;
                if step == self.step {
                    return Ok(text);
                }
                // What the earlier passes write is only a part of what this one has to cope with.
                let text = self.advance(step, Source::new("", text)).unwrap_or_default();
                if number.is_multiple_of(2) {
                    return Ok(text);
                }
                Some(Source::new("", text))
            }
            _ => None,
        };
        let mut tree = Tree::default();
        let items: Option<Vec<Node>> = original.and_then(|it| language.parse(&mut tree, it).ok());
        let attempt = |_| match &items {
            Some(items) => {
                trees::variant(random.fork(), language, rules, tree.clone(), items.clone())
            }
            None => trees::program(random.fork(), language, rules),
        };
        let has_facts = |text: &String| {
            language.facts.is_empty()
                || self.meanings.plans.compiler().read(self.step, Source::new("", text)).is_ok()
        };
        let mut attempts = (0..ATTEMPTS).map(attempt).peekable();
        let first = attempts.peek().cloned().unwrap_or_default();
        Ok(attempts.find(has_facts).unwrap_or(first))
    }

    /// Compiles the input of an earlier step up to ours.
    fn advance(&self, from: usize, source: Arc<Source>) -> Result<String, Failure> {
        let mut compiler: Compiler = self.meanings.plans.compiler();
        let program = compiler.read(from, source)?;
        Ok(compiler.run(program, from..self.step)?.print(&compiler.workspace.tree))
    }
}

/// For each language of a plan that has one.
pub(crate) fn generators(bench: &mut Bench, plan: &Plan) -> Result<Generators, Diagnostic> {
    let mut generators = Generators::default();
    for step in 0..=plan.steps.len() {
        let language = plan.language_before(step);
        if step > 0 && plan.language_before(step - 1).name == language.name {
            continue;
        }
        let registered = bench.tenant(language, |it| &it.generators);
        let generator: Option<Arc<dyn Generator>> = match bench.catalog.generator(language)? {
            Some(rules) => Some(Arc::new(OfLanguage::new(rules, language, &bench.catalog))),
            // One that writes source serves only the front end that reads it.
            None => registered
                .filter(|it| it.extension().is_none_or(|it| bench.catalog.has_front_end(plan, it))),
        };
        generators.extend(generator.map(|it| (language.name.clone(), it)));
    }
    Ok(generators)
}

/// The one that goes with a generator of the plan's source.
pub(crate) fn examiner(bench: &Bench, plan: &Plan, supply: &Supply) -> Option<Arc<dyn Examiner>> {
    let mut languages = (0..=plan.steps.len()).map(|it| plan.language_before(it));
    let language = languages
        .find(|it| supply.generators.get(&it.name).is_some_and(|it| it.extension().is_some()))?;
    bench.tenant(language, |it| &it.examiners)
}
