//! Tests a rule of any of Scheme's languages directly: builds instances of its left side, and calls
//! each with the edge values of the types that its primitives take.

mod cases;
mod choices;
mod inputs;
mod instance;
mod subject;
mod values;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use self::cases::Cases;
use self::choices::{Choices, Plan};
use self::inputs::Values;
use self::instance::{Storage, Writer};
use self::subject::Subject;
use self::values::{near_constants, written};
use super::unparse;
use crate::syntax::numeral;
use crate::workbench::{Brief, Case, Examiner, Suite};

const PRELUDE: &str = include_str!("prelude.scm");
/// Each instance gets at least this many cases.
const FEWEST_CASES: usize = 40;
/// For each instance that is wanted, so many may be tried that the rule's guards refuse.
const ATTEMPTS_EACH: usize = 12;
/// The first instances are also tried for the stack that they take, with so many values of each input.
const VALUES_FOR_DEPTH: [usize; 6] = [8, 8, 4, 2, 2, 2];
/// These show less than `try` of the prelude does.
const PLAINER_TRIES: [&str; 4] = [
    "(define (try . all) (write-shared (list (apply subject all) all g)))",
    "(define (try . all) (write (memq (apply subject all) all)))",
    "(define (try . all) (set! operands all) (write (call-with-values (lambda () (apply subject all)) list)))",
    "(define (try . all) (write (apply subject all)) (if again (let ((resume again)) (set! again #f) (resume #f))))",
];

pub(super) struct Direct;

impl Examiner for Direct {
    fn suites(&self, brief: &Brief, applies: &dyn Fn(&str) -> bool) -> Vec<Suite> {
        let Some(storage) = subject::storage(brief.language) else { return vec![] };
        let (mut values, mut random) = (Values::default(), Rng::with_seed(brief.seed));
        let near: Vec<_> = near_constants(brief.rule).iter().map(written).collect();
        let mut suites = Vec::new();
        for (rank, subject) in
            subjects(brief, applies, storage, &mut values, &mut random).into_iter().enumerate()
        {
            let mut cases = Cases::new(&subject.instance, &near, &mut values);
            cases.retain(|text| is_specified(&subject.items, text));
            let lambda = subject.lambda.and_then(|it| unparse::expression(&it));
            // The second is out of the reach of the optimiser.
            let ways = |it| {
                vec![
                    format!("(define subject {it})\n"),
                    format!("(define subject #f)\n(set! subject {it})\n"),
                ]
            };
            let suite = |cases| Suite {
                subject: subject.items.clone(),
                sources: lambda.as_ref().map_or(vec![], ways),
                prelude: PRELUDE,
                cases,
            };
            suites.push(suite(
                cases.up_to(FEWEST_CASES + brief.cases / (6 * (rank + 1)), &mut random),
            ));
            let deep = VALUES_FOR_DEPTH.get(rank).map_or(vec![], |&it| cases.deep(it));
            suites.extend(deep.into_iter().map(|it| suite(vec![it])));
        }
        suites
    }

    fn plainer(&self, case: &Case) -> Vec<String> {
        let tries = PLAINER_TRIES.map(|it| format!("{it}\n{}", case.text));
        [case.plain.clone()].into_iter().chain(tries).map(with_definitions).collect()
    }
}

/// Puts before a text those definitions of the prelude that it needs and lacks.
fn with_definitions(mut text: String) -> String {
    let words = |text: &str| {
        text.split(|it: char| it.is_whitespace() || "()".contains(it))
            .filter(|it| !it.is_empty())
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let code: String =
        PRELUDE.lines().filter(|it| !it.starts_with(';')).flat_map(|it| ["\n", it]).collect();
    // Each comes after those that it uses.
    for definition in code.rsplit("\n(define ") {
        if words(definition)
            .first()
            .is_some_and(|name| name != "try" && words(&text).contains(name) || name == "g")
        {
            text = format!("(define {definition}\n{text}");
        }
    }
    text
}

/// Those that the rule applies to: the plainest, those that differ from it in one choice, and then any.
fn subjects(
    brief: &Brief,
    applies: &dyn Fn(&str) -> bool,
    storage: Storage,
    values: &mut Values,
    random: &mut Rng,
) -> Vec<Subject> {
    let (most, mut seen, mut kept) = (brief.cases / FEWEST_CASES, FxHashSet::default(), Vec::new());
    let mut attempt = |plan, kept: &mut Vec<Subject>| {
        let mut choices = Choices::new(plan);
        let subject = subject::write(Writer::new(brief, storage, &mut choices, values));
        kept.extend(
            subject
                .filter(|it| {
                    it.instance.constants.iter().all(|constant| is_specified(&it.items, constant))
                })
                .filter(|it| seen.insert(it.items.clone()) && applies(&it.items)),
        );
        choices.sizes
    };
    let sizes = [0, 1].map(|uniform| attempt(Plan::Uniform(uniform), &mut kept));
    let mut plans = Vec::new();
    for way in 0..sizes.iter().flatten().copied().max().unwrap_or(0) {
        for (uniform, sizes) in sizes.iter().enumerate() {
            let choices = (0..sizes.len()).filter(|&it| way < sizes[it]);
            plans.extend(choices.map(|choice| Plan::Except { uniform, choice, way }));
        }
        plans.push(Plan::Uniform(way));
    }
    for plan in plans.into_iter().take(most * ATTEMPTS_EACH) {
        if kept.len() < most * 2 / 3 {
            attempt(plan, &mut kept);
        }
    }
    for _ in 0..most * ATTEMPTS_EACH {
        if kept.len() < most {
            attempt(Plan::Random(random.fork()), &mut kept);
        }
    }
    kept
}

/// Whether R7RS says what an instance does with a value.
fn is_specified(instance: &str, value: &str) -> bool {
    // On a number that takes more than a word, a pass may swap `eq?` for the finer `eqv?`.
    let is_wide = |word: &str| match word.parse::<i64>() {
        Ok(integer) => integer << 2 >> 2 != integer,
        Err(_) => numeral::parse(word, 10).is_some(),
    };
    let has_twins = || value.split([' ', '(', ')', '\'']).any(is_wide);
    let asks_identity =
        ["eq?", "memq", "assq"].iter().any(|it| instance.contains(&format!("(prim {it} ")));
    // It is an error to return twice to the value of a `letrec*`.
    !(asks_identity && has_twins() || instance.contains("(letrec* ") && value.contains("(twice "))
}
