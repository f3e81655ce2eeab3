//! Writes what a command line asks for as one pipeline, which has exactly the same plan.

use std::fmt::Write;
use std::path::Path;

use super::{Catalog, Request};
use crate::driver::pipeline::{Member, Pipeline};
use crate::driver::{Kind, Plan, Step};
use crate::syntax::yaml::{Document, scalar};
use crate::syntax::{Diagnostic, Source, path_from};

impl Catalog {
    /// The text for a file at `path`. It lists every pass in its place, so it needs no `order`.
    pub fn as_pipeline(
        &mut self,
        plan: &Plan,
        request: &Request,
        path: &Path,
    ) -> Result<String, Diagnostic> {
        let own = self.gather(request, false).map(|it| it.members).unwrap_or_default();
        let is_own = |member: &&Member| own.iter().any(|it| it.pass.name == member.pass.name);
        // Without its front end it serves every extension, if that leaves the plan as it is.
        let lists: [Vec<_>; 2] =
            [plan.members().filter(is_own).collect(), plan.members().collect()];
        let mut failure = None;
        for members in lists {
            let text = text(&members, path)?;
            match self.replan(&text, request, path) {
                Ok(saved) if is_same(plan, &saved) => return Ok(text),
                other => failure = other.err(),
            }
        }
        let error = Diagnostic::error("a pipeline by itself cannot have this plan");
        let error = failure.iter().fold(error, |error, it| error.note(it.message()));
        Err(error.help("a language or a fact that only `--load` gives has to lie beside the file that names it"))
    }

    /// Plans some passes in the order they are listed, as far as their constraints allow.
    pub fn plan_members(
        &self,
        name: &str,
        members: impl IntoIterator<Item = Member>,
    ) -> Result<Plan, Diagnostic> {
        let mut pipeline = Pipeline { name: name.into(), ..Pipeline::default() };
        for member in members {
            pipeline.add_run(Member {
                is_added: false,
                is_requested: false,
                listed_by: Some(name.into()),
                ..member
            })?;
        }
        Plan::new(self, pipeline, &[])
    }

    fn replan(&self, text: &str, request: &Request, path: &Path) -> Result<Plan, Diagnostic> {
        let mut catalog = self.afresh();
        let document = Document::parse(Source::new(path.display().to_string(), text))?;
        let (_, name) = catalog.add(document, Some(Kind::Pipeline))?;
        catalog.named.push(name.clone());
        catalog.plan(&Request {
            pipeline: Some(name),
            extension: request.extension.clone(),
            ..Request::default()
        })
    }
}

fn is_same(a: &Plan, b: &Plan) -> bool {
    let steps = |plan: &Plan| -> Vec<_> {
        let step = |it: &Step| {
            let Member { pass, options, label, group, .. } = &it.member;
            (
                pass.place.source.text().to_owned(),
                options.clone(),
                label.clone(),
                group.clone(),
                it.language.describe(),
            )
        };
        plan.steps.iter().map(step).collect()
    };
    let repeats = |plan: &Plan| plan.repeats.iter().map(|it| it.steps.clone()).collect::<Vec<_>>();
    steps(a) == steps(b) && repeats(a) == repeats(b)
}

fn text(members: &[&Member], path: &Path) -> Result<String, Diagnostic> {
    let name = path
        .file_stem()
        .map_or("saved".into(), |it| it.to_string_lossy().replace(char::is_whitespace, "-"));
    let mut text = format!("name: {}\npasses:\n", scalar(&name));
    for run in members.chunk_by(|a, b| a.group == b.group) {
        if let Some(group) = &run[0].group {
            let repeat = group.most_rounds.map_or("true".into(), |it| it.to_string());
            let repeat =
                if group.repeats { format!("    repeat: {repeat}\n") } else { String::new() };
            _ = write!(text, "  - group: {}\n{repeat}    passes:\n", scalar(&group.name));
        }
        for member in run {
            let indent = if member.group.is_some() { "      " } else { "  " };
            _ = writeln!(text, "{indent}- {}", entry(member, path)?);
        }
    }
    Ok(text)
}

fn entry(member: &Member, path: &Path) -> Result<String, Diagnostic> {
    let pass = &member.pass;
    let reference = match pass.is_built_in {
        true => scalar(&pass.name),
        false => scalar(&path_from(path, Path::new(pass.place.source.name()))?),
    };
    let mut keys = Vec::from_iter(member.label.iter().map(|it| format!("as: {}", scalar(it))));
    let options: Vec<_> = member
        .own_options()
        .map(|(name, value)| format!("{}: {}", scalar(name.as_str()), scalar(&value)))
        .collect();
    keys.extend((!options.is_empty()).then(|| format!("options: {{ {} }}", options.join(", "))));
    Ok(if keys.is_empty() {
        reference
    } else {
        format!("{{ pass: {reference}, {} }}", keys.join(", "))
    })
}
