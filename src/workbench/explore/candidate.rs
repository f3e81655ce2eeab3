//! The pipelines that a search can try, and the changes that lead from one to another.

use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexSet;

use crate::driver::{Catalog, Member, Plan};
use crate::syntax::{Atom, Diagnostic, Symbol};

const MOST_RUNS_OF_A_PASS: usize = 3;

pub(super) struct Space {
    name: String,
    group: String,
    /// Those of the whole pipeline, in the order they run.
    members: Vec<Member>,
}

#[derive(Clone)]
pub(super) struct Candidate {
    /// The whole pipeline.
    runs: Vec<Run>,
}

#[derive(Clone)]
struct Run {
    /// It stays with the run through all changes, so that one change can be made to another candidate.
    id: u64,
    member: Member,
    is_varied: bool,
}

#[derive(Clone)]
pub(super) struct Change(Vec<Edit>);

#[derive(Clone)]
enum Edit {
    /// It takes the place of any run with its id.
    Place {
        run: Box<Run>,
        beside: u64,
        is_after: bool,
        is_new: bool,
    },
    Drop(u64),
    Set {
        run: u64,
        option: Symbol,
        value: Atom,
    },
}

impl Space {
    pub fn new(plan: &Plan, group: &str) -> Result<Space, Diagnostic> {
        let members: Vec<_> = plan.members().cloned().collect();
        let groups: IndexSet<_> =
            members.iter().filter_map(|it| Some(it.group.as_ref()?.name.clone())).collect();
        match groups.contains(group) {
            true => Ok(Space { name: plan.name.clone(), group: group.into(), members }),
            false if groups.is_empty() => {
                Err(Diagnostic::error(format!("the pipeline `{}` has no group to vary", plan.name)))
            }
            false => Err(Diagnostic::unknown("group", group, groups)),
        }
    }

    pub fn first(&self) -> Candidate {
        let run = |(id, member): (u64, &Member)| Run {
            id,
            member: member.clone(),
            is_varied: self.is_varied(member),
        };
        Candidate { runs: (0..).zip(&self.members).map(run).collect() }
    }

    /// Each pass of the group, once.
    pub fn passes(&self) -> Vec<&Member> {
        let mut seen = IndexSet::new();
        self.members.iter().filter(|it| self.is_varied(it) && seen.insert(&it.pass.name)).collect()
    }

    /// The runs of the group in a plan, with the options that are not their defaults.
    pub fn order(&self, plan: &Plan) -> Vec<String> {
        let describe = |member: &Member| {
            let options: Vec<_> =
                member.own_options().map(|(name, value)| format!("{name}={value}")).collect();
            if options.is_empty() {
                member.pass.name.clone()
            } else {
                format!("{}({})", member.pass.name, options.join(" "))
            }
        };
        plan.members().filter(|it| self.is_varied(it)).map(describe).collect()
    }

    /// `None` if it is not legal. Where its order breaks a constraint, that of the plan is taken.
    pub fn plan(&self, catalog: &Catalog, candidate: &Candidate) -> Option<(Candidate, Arc<Plan>)> {
        let plan = catalog
            .plan_members(&self.name, candidate.runs.iter().map(|it| it.member.clone()))
            .ok()?;
        let mut left = candidate.runs.clone();
        let mut take = |member: &Member| {
            left.iter()
                .position(|it| it.member.pass.name == member.pass.name)
                .map(|it| left.remove(it))
        };
        let runs = plan.members().map(&mut take).collect::<Option<_>>()?;
        Some((Candidate { runs }, Arc::new(plan)))
    }

    /// The pipeline up to the last of some passes, which are all that is left of the group, and run once.
    pub fn with_only(&self, catalog: &Catalog, passes: &[&Member]) -> Option<Arc<Plan>> {
        let is_place = |it: &Member| passes.iter().any(|own| own.pass.name == it.pass.name);
        let (last, mut members) = (self.members.iter().rposition(is_place)?, Vec::new());
        members.extend(self.members[..last].iter().filter(|it| !self.is_varied(it)).cloned());
        members.extend(passes.iter().map(|&it| Member { group: None, ..it.clone() }));
        let plan = catalog.plan_members(&self.name, members).ok()?;
        let names = plan.members().rev().take(passes.len()).map(|it| &it.pass.name);
        names.eq(passes.iter().rev().map(|it| &it.pass.name)).then(|| Arc::new(plan))
    }

    pub fn any_change(&self, candidate: &Candidate, random: &mut Rng) -> Change {
        let count = random.choice([1, 1, 1, 2, 2, 3]).unwrap_or(1);
        Change((0..count).filter_map(|_| self.any_edit(candidate, random)).collect())
    }

    fn any_edit(&self, candidate: &Candidate, random: &mut Rng) -> Option<Edit> {
        let varied: Vec<_> = candidate.runs.iter().filter(|it| it.is_varied).collect();
        let (passes, kind) = (self.passes(), random.usize(0..10));
        let runs_of = |member: &Member| {
            varied.iter().filter(|it| it.member.pass.name == member.pass.name).count()
        };
        let run = match (kind, random.choice(&varied)) {
            (0..4, Some(&run)) => run.clone(),
            (4, Some(run)) => return Some(Edit::Drop(run.id)),
            (5 | 6, _) if let Some(edit) = any_setting(&varied, random) => return Some(edit),
            _ => {
                let member =
                    *random.choice(&passes).filter(|it| runs_of(it) < MOST_RUNS_OF_A_PASS)?;
                Run {
                    id: random.u64(u64::from(u32::MAX)..),
                    member: Member { label: None, ..member.clone() },
                    is_varied: true,
                }
            }
        };
        // A pass can only stand where the program is in its language.
        let is_peer =
            |it: &&Run| it.id != run.id && it.member.pass.from.name == run.member.pass.from.name;
        let peers: Vec<_> = candidate.runs.iter().filter(is_peer).collect();
        let near: Vec<_> = peers.iter().copied().filter(|it| it.is_varied).collect();
        let beside = random.choice(if near.is_empty() { peers } else { near })?.id;
        let is_new = candidate.runs.iter().all(|it| it.id != run.id);
        Some(Edit::Place { run: Box::new(run), beside, is_after: random.bool(), is_new })
    }

    fn is_varied(&self, member: &Member) -> bool {
        member.group.as_ref().is_some_and(|it| it.name == self.group)
            && !member.pass.changes_language()
    }
}

fn any_setting(runs: &[&Run], random: &mut Rng) -> Option<Edit> {
    let settings: Vec<_> = runs
        .iter()
        .flat_map(|run| {
            run.member.pass.options.iter().zip(&run.member.options).map(move |it| (run.id, it))
        })
        .collect();
    let (run, (setting, (option, value))) = random.choice(settings)?;
    Some(Edit::Set { run, option: *option, value: random.choice(setting.neighbours(value))? })
}

impl Candidate {
    pub fn with(&self, change: &Change) -> Candidate {
        let mut runs = self.runs.clone();
        for edit in &change.0 {
            let position = |runs: &[Run], id: u64| runs.iter().position(|it| it.id == id);
            match edit {
                Edit::Drop(id) => runs.retain(|it| it.id != *id),
                Edit::Place { run, beside, is_after, is_new }
                    if position(&runs, *beside).is_some() =>
                {
                    let old = position(&runs, run.id).map(|it| runs.remove(it));
                    let at = position(&runs, *beside).unwrap_or(0) + usize::from(*is_after);
                    runs.splice(at..at, old.or_else(|| is_new.then(|| Run::clone(run))));
                }
                Edit::Place { .. } => {}
                Edit::Set { run, option, value } => {
                    let options = runs
                        .iter_mut()
                        .filter(|it| it.id == *run)
                        .flat_map(|it| &mut it.member.options);
                    options
                        .filter(|(name, _)| name == option)
                        .for_each(|(_, own)| *own = value.clone());
                }
            }
        }
        Candidate { runs }
    }

    /// Those of the group.
    pub fn passes(&self) -> IndexSet<String> {
        self.runs.iter().filter(|it| it.is_varied).map(|it| it.member.pass.name.clone()).collect()
    }

    pub fn without(&self, pass: &str) -> Candidate {
        Candidate {
            runs: self
                .runs
                .iter()
                .filter(|it| !(it.is_varied && it.member.pass.name == pass))
                .cloned()
                .collect(),
        }
    }

    pub fn without_each_repetition(&self) -> Vec<Change> {
        let is_repeated = |run: &&Run| {
            self.runs.iter().filter(|it| it.member.pass.name == run.member.pass.name).count() > 1
        };
        self.runs
            .iter()
            .rev()
            .filter(|it| it.is_varied)
            .filter(is_repeated)
            .map(|it| Change(vec![Edit::Drop(it.id)]))
            .collect()
    }
}

impl Change {
    pub fn only_moves(&self) -> bool {
        self.0.iter().all(|it| matches!(it, Edit::Place { is_new: false, .. }))
    }
}
