//! Turns what a command line asks for into the set of passes to order.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Catalog, file_for, is_path, is_yaml};
use crate::driver::pipeline::{Member, Pipeline};
use crate::driver::{Kind, Plan, TEXT};
use crate::syntax::{Diagnostic, files_at};

#[derive(Clone, Default)]
pub(crate) struct Request {
    /// A name or a path; `default` if there is none.
    pub pipeline: Option<String>,
    /// Files and folders of declarations.
    pub load: Vec<PathBuf>,
    pub with: Vec<String>,
    pub without: Vec<String>,
    /// Lists of passes, each of which runs before the next.
    pub order: Vec<Vec<String>>,
    /// A pass, one of its options, and a value.
    pub settings: Vec<[String; 3]>,
    /// The extension of the program's file, which picks the front end.
    pub extension: String,
}

impl Catalog {
    /// Makes known every file that a request names, so that they can refer to one another.
    pub fn open_request(&mut self, request: &Request) -> Result<Vec<(Kind, String)>, Diagnostic> {
        let paths = request.with.iter().chain(&request.pipeline).filter(|it| is_path(it));
        let paths = request.load.iter().cloned().chain(paths.map(PathBuf::from));
        let paths: Vec<_> = paths.collect();
        let files = paths
            .iter()
            .map(|path| files_at(path, &is_yaml))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let opened = self.open_files(&files)?;
        let named = files.iter().zip(&opened).filter(|(file, _)| paths.contains(file));
        self.named.extend(named.map(|(_, (_, name))| name.clone()));
        Ok(opened)
    }

    pub fn plan(&mut self, request: &Request) -> Result<Plan, Diagnostic> {
        let pipeline = self.gather(request, true)?;
        Plan::new(self, pipeline, &request.order).or_else(|error| {
            // No front end leads to the language that the pipeline starts at.
            let bare = self.gather(request, false)?;
            let Some(first) = bare.members.first().map(|it| &it.pass.from) else {
                return Err(error);
            };
            if first.is_opaque {
                return Err(error);
            } else if !self.is_built_in(Kind::Language, &first.name) {
                return Plan::new(self, bare, &request.order);
            }
            // Otherwise a pass that leads there has more likely been left out by mistake.
            let is_meant = request.without.is_empty()
                && self.front_end(&request.extension).is_none()
                && !self.front_end_writes(&first.name);
            if is_meant { Plan::new(self, bare, &request.order).or(Err(error)) } else { Err(error) }
        })
    }

    fn front_end_writes(&mut self, language: &str) -> bool {
        let front_end = self.front_end("*").and_then(|name| self.pipeline(&name).ok());
        front_end.is_some_and(|it| it.members.iter().any(|it| it.pass.to.name == language))
    }

    /// Whether a plan crosses between the languages that the front end for an extension ends with.
    pub fn has_front_end(&mut self, plan: &Plan, extension: &str) -> bool {
        let front_end = self.front_end(extension).and_then(|name| self.pipeline(&name).ok());
        let Some(last) = front_end.as_ref().and_then(|it| it.members.last()) else { return false };
        let mut passes = plan.steps.iter().map(|step| step.pass());
        passes.any(|it| it.from.name == last.pass.from.name && it.to.name == last.pass.to.name)
    }

    /// The plan of a request, with its front end swapped for the one that reads `extension`.
    pub fn plan_with_front_end(
        &mut self,
        request: &Request,
        own: &Plan,
        extension: &str,
    ) -> Result<Plan, Diagnostic> {
        let first = own.language_before(0);
        let mut pipeline = self.gather(request, first.is_opaque)?;
        let mut standard = Pipeline::clone(&*self.pipeline("default")?);
        self.add_front_end(&mut standard, extension)?;
        // The two plans meet at the first language that both of them write.
        let writes =
            |language: &str| standard.members.iter().position(|it| it.pass.to.name == language);
        let joint = own.steps.iter().position(|step| writes(&step.pass().to.name).is_some());
        let (own_front, shared) = match writes(&first.name).filter(|_| !first.is_opaque) {
            Some(last) => (&[][..], Some(last)),
            None => {
                let own_front = &own.steps[..joint.map_or(0, |joint| joint + 1)];
                (own_front, own_front.last().and_then(|step| writes(&step.pass().to.name)))
            }
        };
        pipeline
            .members
            .retain(|member| own_front.iter().all(|step| step.name() != member.pass.name));
        pipeline.members.splice(..0, standard.members.drain(..shared.map_or(0, |last| last + 1)));
        let is_known = |name: &String| pipeline.find(name).is_ok();
        let order: Vec<_> =
            request.order.iter().filter(|names| names.iter().all(is_known)).cloned().collect();
        Plan::new(self, pipeline, &order)
    }

    pub(super) fn gather(
        &mut self,
        request: &Request,
        has_front_end: bool,
    ) -> Result<Pipeline, Diagnostic> {
        let opened = self.open_request(request)?;
        let name =
            self.resolve(Kind::Pipeline, request.pipeline.as_deref().unwrap_or("default"))?;
        let mut pipeline = Pipeline::clone(&*self.pipeline(&name)?);
        let start = pipeline.members.first().map(|it| it.pass.from.name.clone());
        if has_front_end {
            self.add_front_end(&mut pipeline, &request.extension)?;
        }
        request.without.iter().try_for_each(|name| pipeline.remove(name))?;
        for reference in &request.with {
            if let Some(donor) = self.with_group(reference, &name) {
                let (pipeline_name, extension) =
                    (Some(donor.name.clone()), request.extension.clone());
                let donor = self.plan(&Request {
                    pipeline: pipeline_name,
                    extension,
                    ..Request::default()
                })?;
                pipeline.take_group(donor.members(), reference)?;
                continue;
            }
            let name = match is_path(reference) {
                true => self
                    .open(reference.as_ref())?
                    .into_iter()
                    .filter(|it| it.0 == Kind::Pass)
                    .map(|it| it.1)
                    .collect(),
                false => vec![self.resolve(Kind::Pass, reference)?],
            };
            for name in name {
                // A file with the name of a pass in the pipeline has taken that pass's place.
                let is_there = pipeline.members.iter().any(|member| member.pass.name == name);
                if !(is_there && opened.contains(&(Kind::Pass, name.clone()))) {
                    pipeline.add(Member {
                        is_added: true,
                        is_requested: true,
                        ..Member::new(self.pass(&name)?)
                    })?;
                }
            }
        }
        // What is left would be taken for the front end's language.
        if let Some(start) = start.filter(|it| it != TEXT && !self.is_built_in(Kind::Language, it))
            && !request.without.is_empty()
            && pipeline.members.iter().all(|it| it.pass.is_built_in && it.pass.from.name != start)
        {
            return Err(Diagnostic::error(format!(
                "`--without` leaves no pass that reads `{start}`"
            )));
        }
        for [pass, option, value] in &request.settings {
            pipeline.set(pass, option, value)?;
        }
        self.check_commands(&pipeline, request)?;
        Ok(pipeline)
    }

    /// The pipeline that has a group with this name, unless a pass has it too.
    fn with_group(&mut self, group: &str, chosen: &str) -> Option<Arc<Pipeline>> {
        let may_be_pass = |path: PathBuf| {
            self.afresh()
                .open(&path)
                .map_or(true, |it| it.iter().any(|(kind, _)| *kind == Kind::Pass))
        };
        if is_path(group)
            || self.files.contains_key(&(Kind::Pass, group.into()))
            || file_for(group, "".as_ref()).is_some_and(may_be_pass)
        {
            return None;
        }
        let root = self.pipeline(chosen).ok()?.root.clone();
        let (built_in, own): (Vec<_>, Vec<_>) = self
            .names(Kind::Pipeline)
            .into_iter()
            .partition(|it| self.is_built_in(Kind::Pipeline, it));
        let names = [chosen.into()]
            .into_iter()
            .chain(own)
            .chain(root)
            .chain(["default".into()])
            .chain(built_in);
        names
            .flat_map(|it| self.pipeline(&it))
            .find(|it| it.members.iter().any(|it| it.is_in(group)))
    }

    pub fn is_asked(&self, member: &Member, request: &Request) -> bool {
        let is_named = |name: &String| self.named.contains(name) || request.with.contains(name);
        let is_chosen = |it: &String| is_named(it) || request.pipeline.as_ref() == Some(it);
        is_named(&member.pass.name) || member.listed_by.as_ref().is_some_and(is_chosen)
    }

    /// A command runs only if the user has named its pass, or a pipeline that lists it.
    fn check_commands(&self, pipeline: &Pipeline, request: &Request) -> Result<(), Diagnostic> {
        match pipeline
            .members
            .iter()
            .find(|it| it.pass.runs_command() && !self.is_asked(it, request))
        {
            Some(member) => Err(member.pass.unasked_command()),
            None => Ok(()),
        }
    }

    /// A pipeline that does not start from text gets the front end for the file.
    fn add_front_end(
        &mut self,
        pipeline: &mut Pipeline,
        extension: &str,
    ) -> Result<(), Diagnostic> {
        if pipeline.members.iter().any(|member| member.pass.from.name == TEXT) {
            return Ok(());
        }
        let Some(name) = self.front_end(extension).or_else(|| self.front_end("*")) else {
            return Ok(());
        };
        let front_end = self.pipeline(&name)?;
        let reached = front_end.members.last().map(|member| &member.pass.to.name);
        let joint =
            pipeline.members.iter().position(|member| Some(&member.pass.from.name) == reached);
        let rest = pipeline.members.split_off(joint.unwrap_or(0));
        pipeline.members = front_end.members.clone();
        pipeline.order.extend(front_end.order.clone());
        rest.into_iter().try_for_each(|member| {
            match front_end.members.iter().any(|it| it.pass.name == member.pass.name) {
                true => pipeline.add(member),
                false => pipeline.add_run(member),
            }
        })
    }
}
