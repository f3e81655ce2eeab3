//! The entry points of the targets in fuzz/. Each panics if nanodrive is at fault.

use std::path::Path;
use std::sync::Arc;

use crate::Registry;
use crate::driver::{Catalog, Compiler, Culprit, Failure, Kind, Request, try_example};
use crate::scheme::tools::Session;
use crate::syntax::{Source, Span, decode, reader};
use crate::vm::code::{Constant, Instruction, Module, Op, Procedure, Role, Verified};
use crate::vm::{Limits, Machine, World};
use crate::workbench::{self, Bench, Plans};

fn bench(pipeline: &str) -> Bench {
    let request = Request { pipeline: Some(pipeline.into()), ..Request::default() };
    Bench {
        catalog: Catalog::new(Arc::new(Registry::bundled())),
        request,
        search_path: vec![],
        limits: workbench::Limits::default(),
    }
}

thread_local! {
    static PLANS: Vec<Plans> = ["default", "upvalues", "watermark", "lift"]
        .map(|pipeline| bench(pipeline).plans(Path::new("")).unwrap())
        .into();
}

fn plans(choice: usize) -> Plans {
    PLANS.with(|plans| plans[choice % plans.len()].clone())
}

/// Only the program may be wrong, and its diagnostic has to be printable.
fn expect_no_bug(outcome: Result<u8, Failure>) {
    if let Err(failure) = outcome {
        let text = failure.diagnostic.to_string();
        assert!(failure.culprit != Culprit::Pass, "{text}");
    }
}

fn execute(session: &mut Session, module: Arc<Verified>) -> Result<u8, Failure> {
    let limits = Limits {
        heap_bytes: 16 << 20,
        stack_bytes: 1 << 20,
        fuel: Some(4_000),
        counts: false,
        stresses_collector: true,
        stresses_native: false,
    };
    let modules = session.with_library(module)?;
    let mut machine =
        Machine::new(World::replaying(vec![], workbench::meaning::World::empty().input), limits)
            .ok()
            .unwrap();
    let ending = session.run(&mut machine, &modules)?;
    session.status(ending)
}

fn compile_and_run(plans: &Plans, step: usize, bytes: &[u8]) {
    let mut compiler = plans.compiler();
    let mut session = Session::new(&mut compiler, plans);
    let mut attempt = || {
        let program =
            session.compiler.read(step, decode("input", bytes).map_err(Failure::program)?)?;
        let program = session.compiler.run(program, step..plans.program.steps.len())?;
        session.module(&program).map_or(Ok(0), |module| execute(&mut session, module))
    };
    expect_no_bug(attempt());
}

pub fn source(bytes: &[u8]) {
    compile_and_run(&plans(bytes.len()), 0, bytes);
}

/// The first line is a comment with the name of the pass that printed the dump.
pub fn dump(bytes: &[u8]) {
    let pass = String::from_utf8_lossy(bytes.split(|&it| it == b'\n').next().unwrap_or_default());
    let position =
        |plans: Plans| Some((plans.program.position(pass.trim_start_matches(';')).ok()?, plans));
    if let Some((step, plans)) = (0..4).map(plans).find_map(position) {
        compile_and_run(&plans, step + 1, bytes);
    }
}

/// A pass, with its rules, or a language or a pipeline. No command is ever run.
pub fn declaration(bytes: &[u8]) {
    let (mut bench, folder) = (bench("plain"), tempfile::tempdir().unwrap());
    let file = folder.path().join("input.yaml");
    std::fs::write(&file, bytes).unwrap();
    let mut attempt = || {
        for (kind, name) in bench.catalog.open(&file)? {
            match kind {
                Kind::Language => drop(bench.catalog.language(&name)?.describe()),
                Kind::Fact => drop(bench.catalog.fact_as_pass(&name)?),
                Kind::Functions => drop(bench.catalog.functions_as_pass(&name)?),
                Kind::Pipeline => drop(
                    bench.catalog.plan(&Request { pipeline: Some(name), ..Request::default() })?,
                ),
                Kind::Pass => {
                    let pass = bench.catalog.pass(&name)?;
                    if pass.rules().is_some() {
                        pass.examples
                            .iter()
                            .try_for_each(|it| try_example(&bench.catalog.registry, &pass, it))?;
                        bench.request.with = vec![name];
                        let sample =
                            Source::new("sample", include_str!("../tests/samples/derived.scm"));
                        Compiler::new(bench.plan(Path::new(""))?).compile(sample)?;
                    }
                }
            }
        }
        Ok::<_, Failure>(())
    };
    if let Err(failure) = attempt() {
        let text = failure.diagnostic.to_string();
        // A built-in pass has to cope with any valid program, and so does the rule engine.
        assert!(
            !failure.is_panic || !bench.request.with.is_empty() && text.contains("/scheme/"),
            "{text}"
        );
    }
}

/// The rules of a pass in format 2. The first line has its language.
pub fn rules(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (first, rules) = text.split_once('\n').unwrap_or_default();
    let language = if first.contains("flat") { "flat" } else { "core" };
    let indented: String = rules.lines().map(|line| format!("  {line}\n")).collect();
    declaration(
        format!("format: 2\nname: input\nfrom: {language}\nrules: |\n{indented}").as_bytes(),
    );
}

/// Reads the bytes as instructions, with operands near enough to their ranges to pass at times.
pub fn bytecode(bytes: &[u8]) {
    let plans = plans(0);
    let mut compiler = plans.compiler();
    let mut session = Session::new(&mut compiler, &plans);
    let mut module = Module {
        globals: ["g", "apply", "%capture@builtin", "%throw@builtin", "list", "values"]
            .map(Into::into)
            .into(),
        ..Module::default()
    };
    let data = reader::read_source(
        &mut module.data,
        Source::new("", "0 1 -1 2.5 1e300 a #f () (1 2) #(1 2) \"ab\" #\\a #u8(1)"),
    )
    .unwrap();
    module.constants =
        data.into_iter().map(Constant::Datum).chain([Constant::Procedure(0)]).collect();
    for text in bytes.split(|&byte| byte == 255).take(4) {
        let mut input = text.iter().map(|&byte| usize::from(byte));
        let [required, has_rest, captures] =
            [3, 2, 3].map(|range| input.next().unwrap_or(0) % range);
        let mut code = Vec::new();
        while let Some(op) = input.next().map(|it| Op::ALL[it % Op::ALL.len()]) {
            let mut operand = |role: &Role| match (role, input.next().unwrap_or(0)) {
                (
                    Role::Out
                    | Role::In
                    | Role::Result
                    | Role::Far
                    | Role::Cell
                    | Role::Trailing
                    | Role::Base
                    | Role::Many,
                    byte,
                ) => 1 + byte % 12,
                (Role::Procedure | Role::Count | Role::Env | Role::Index, byte) => byte % 4,
                (Role::Primitive, byte) => byte + 128 * (input.next().unwrap_or(0) % 2),
                (_, byte) => byte % 32,
            };
            let fixed = op.roles().iter().filter(|&&role| role != Role::Many);
            let many = std::iter::repeat_n(
                &Role::Many,
                if op.roles().contains(&Role::Many) { text.len() % 3 } else { 0 },
            );
            code.push(Instruction {
                op,
                operands: fixed.chain(many).map(|role| operand(role) as u32).collect(),
                span: Span::default(),
            });
        }
        code.push(Instruction {
            op: Op::Return,
            operands: [2].as_slice().into(),
            span: Span::default(),
        });
        let info = Arc::new("p".to_owned());
        module.procedures.push(Procedure {
            label: "p".into(),
            info,
            required,
            has_rest: has_rest == 1,
            captures,
            frame: 12,
            code,
        });
    }
    if let Ok(module) = Verified::new(module) {
        expect_no_bug(execute(&mut session, Arc::new(module)));
    }
}
