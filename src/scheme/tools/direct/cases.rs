//! Writes the calls that try an instance: the cross product of what suits each of its inputs, or
//! as much of that as there is room for, the plainest first.

use fastrand::Rng;
use indexmap::IndexSet;

use super::inputs::{Input, Values, Want};
use super::instance::Instance;
use crate::workbench::Case;

/// What a subterm may do on its way to the value `@`.
const DEEDS: [&str; 8] = [
    "(raise 'thrown)",
    "(raise-continuable 'resume) @",
    "(leave 'left)",
    "(for-each disturb operands) (for-each disturb objects) @",
    "(values)",
    "(values @ 2)",
    "(for-each (lambda (x) (if (procedure? x) (note (x)))) all) @",
    "(twice @ 2)",
];

#[derive(Clone, PartialEq, Eq, Hash)]
enum Way {
    Value(String),
    /// The very object that an earlier input has.
    Same(usize),
    /// What `kin` makes of it.
    Kin {
        of: usize,
        way: usize,
    },
    /// The plainest value, after one of the deeds.
    Deed(&'static str),
}

/// What one input may be.
struct Dimension {
    /// The instance runs on these.
    ways: Vec<Way>,
    /// These are tried beside plain values only.
    strays: Vec<Way>,
    is_called: bool,
    is_procedure: bool,
}

pub(super) struct Cases {
    dimensions: Vec<Dimension>,
}

impl Cases {
    /// `near` has the rule's own constants.
    pub fn new(instance: &Instance, near: &[String], values: &mut Values) -> Cases {
        let mut dimensions: Vec<Dimension> = Vec::new();
        for (position, Input { wants, is_called }) in instance.inputs.iter().enumerate() {
            let suitable = values.suitable(wants);
            let mut ways: Vec<_> =
                suitable.taken.iter().map(|it| Way::Value(it.text.clone())).collect();
            let mut strays: Vec<_> =
                suitable.refused.iter().map(|it| Way::Value(it.text.clone())).collect();
            if ways.is_empty() {
                ways.push(Way::Value((10 + position).to_string()));
            }
            let shares =
                |other: &usize| !wants.is_empty() && ways.contains(&dimensions[*other].ways[0]);
            let same: Vec<_> = (0..position).filter(shares).map(Way::Same).collect();
            let constants = instance
                .constants
                .iter()
                .filter(|_| !wants.is_empty())
                .map(|it| Way::Value(format!("'{it}")));
            let deeds = DEEDS.into_iter().filter(|_| *is_called);
            ways.splice(1..1, constants.chain(same).chain(deeds.map(Way::Deed)));
            let is_numeric = ways.contains(&Way::Value("-7".into()));
            let near = near.iter().filter(|_| !wants.is_empty()).cloned().map(Way::Value);
            match is_numeric {
                true => _ = ways.splice(ways.len().min(6)..ways.len().min(6), near),
                false => strays.extend(near),
            }
            let is_procedure = wants.contains(&Want::Procedure)
                || suitable.taken.first().is_some_and(|it| it.is_procedure);
            dimensions.push(Dimension { ways, strays, is_called: *is_called, is_procedure });
        }
        Cases { dimensions }
    }

    /// Leaves out values and deeds by their text.
    pub fn retain(&mut self, keeps: impl Fn(&str) -> bool) {
        let keeps = |way: &Way| match way {
            Way::Value(text) => keeps(text),
            Way::Deed(deed) => keeps(deed),
            Way::Same(_) | Way::Kin { .. } => true,
        };
        for Dimension { ways, strays, .. } in &mut self.dimensions {
            ways.retain(keeps);
            strays.retain(keeps);
            if !matches!(ways.first(), Some(Way::Value(_))) {
                ways.insert(0, Way::Value("1".into()));
            }
        }
    }

    pub fn up_to(&self, most: usize, random: &mut Rng) -> Vec<Case> {
        let (all, mut rows) = (&self.dimensions, IndexSet::new());
        let (mut sweeps, mut smallest) = (self.sweeps(), self.smallest());
        // Where there is little room, each instance tries other values beyond the plainest.
        let plain = sweeps.len().min(most / 4);
        random.shuffle(&mut sweeps[plain..]);
        let mut sweeps = sweeps.into_iter();
        for _ in 0..most {
            let (swept, small) = ([sweeps.next(), sweeps.next()], smallest.next());
            if rows.len() >= most || swept[0].is_none() && small.is_none() {
                break;
            }
            rows.extend(small.into_iter().chain(swept.into_iter().flatten()));
            rows.insert(all.iter().map(|it| it.any(random)).collect());
        }
        rows.iter().map(|row| self.case(row)).collect()
    }

    /// Each value of each input: beside plain ones, beside its like, and beside itself or its kin.
    fn sweeps(&self) -> Vec<Vec<Way>> {
        let (all, mut rows) = (&self.dimensions, Vec::new());
        for rank in 0..all.iter().map(|it| it.ways.len().max(it.strays.len())).max().unwrap_or(0) {
            rows.push(all.iter().map(|it| it.ways[rank % it.ways.len()].clone()).collect());
            for (position, dimension) in all.iter().enumerate() {
                let ways = dimension.ways.get(rank).into_iter().chain(dimension.strays.get(rank));
                rows.extend(ways.map(|way| self.with(position, way.clone())));
                let Some(value @ Way::Value(_)) = dimension.ways.get(rank) else { continue };
                for other in
                    (0..all.len()).filter(|&it| all[it].ways.contains(&Way::Same(position)))
                {
                    for related in (0..3)
                        .map(|way| Way::Kin { of: position, way })
                        .chain([Way::Same(position)])
                    {
                        let mut row = self.with(position, value.clone());
                        row[other] = related;
                        rows.push(row);
                    }
                }
            }
        }
        rows
    }

    /// The whole cross product: all rows of the first value, then of the first two, and so on.
    fn smallest(&self) -> impl Iterator<Item = Vec<Way>> {
        let longest = self.dimensions.iter().map(|it| it.ways.len()).max().unwrap_or(1);
        (1..=longest).flat_map(move |limit| {
            let sizes: Vec<_> = self.dimensions.iter().map(|it| it.ways.len().min(limit)).collect();
            (0..sizes.iter().fold(1usize, |all, &it| all.saturating_mul(it))).filter_map(
                move |mut number| {
                    let ranks: Vec<_> = sizes
                        .iter()
                        .map(|size| {
                            let rank = number % size;
                            number /= size;
                            rank
                        })
                        .collect();
                    let row =
                        ranks.iter().zip(&self.dimensions).map(|(&rank, it)| it.ways[rank].clone());
                    (limit == 1 || ranks.contains(&(limit - 1))).then(|| row.collect())
                },
            )
        })
    }

    /// Each has one input that calls the subject again, many times over. Each other input takes so
    /// many of its values in turn, which may decide whether that call is reached.
    pub fn deep(&self, others: usize) -> Vec<Case> {
        let mut rows = IndexSet::new();
        for (position, dimension) in self.dimensions.iter().enumerate() {
            let way = match (dimension.is_called, dimension.is_procedure) {
                (true, _) => Way::Deed("(deeper @)"),
                (_, true) => Way::Value("(lambda all (deeper 1))".into()),
                _ => continue,
            };
            let row = self.with(position, way);
            for other in
                (0..row.len()).filter(|&it| it != position && !self.dimensions[it].is_procedure)
            {
                let values =
                    self.dimensions[other].ways.iter().filter(|it| matches!(it, Way::Value(_)));
                for value in values.take(others) {
                    let mut row = row.clone();
                    row[other] = value.clone();
                    rows.insert(row);
                }
            }
            rows.shift_insert(0, row);
        }
        rows.iter().map(|row| self.case(row)).collect()
    }

    fn plainest(&self) -> Vec<Way> {
        self.dimensions.iter().map(|it| it.ways[0].clone()).collect()
    }

    fn with(&self, position: usize, way: Way) -> Vec<Way> {
        let mut row = self.plainest();
        row[position] = way;
        row
    }

    fn case(&self, row: &[Way]) -> Case {
        let has_names = row
            .iter()
            .zip(&self.dimensions)
            .any(|(way, it)| it.is_called || matches!(way, Way::Same(_) | Way::Kin { .. }));
        let (mut bindings, mut operands, mut objects) =
            (String::new(), String::new(), String::new());
        for (position, (way, dimension)) in row.iter().zip(&self.dimensions).enumerate() {
            let (name, deed) =
                (format!("v{position}"), if let Way::Deed(deed) = way { deed } else { "@" });
            let value = match if let Way::Deed(_) = way { &dimension.ways[0] } else { way } {
                Way::Same(other) => format!("v{other}"),
                Way::Kin { of, way } => format!("(kin {way} v{of})"),
                Way::Value(text) => text.clone(),
                Way::Deed(_) => "1".into(),
            };
            bindings += &format!("({name} {value})");
            objects += &if dimension.is_called { format!(" {name}") } else { String::new() };
            operands += &match (dimension.is_called, has_names) {
                (true, _) => format!(
                    " (lambda all (display {position}) (note all) {})",
                    deed.replace('@', &name)
                ),
                (_, true) => format!(" {name}"),
                _ => format!(" {value}"),
            };
        }
        if operands.contains("objects") {
            bindings += &format!("(objects (list{objects}))");
        }
        let within = |call: String| {
            if has_names { format!("(let* ({bindings}) {call})\n") } else { call + "\n" }
        };
        let text = match objects.is_empty() {
            true => within(format!("(try{operands})")),
            false => within(format!("(try{operands}) (write (list{objects}))")),
        };
        Case {
            text,
            plain: within(format!("(write (subject{}))", operands.replace("(note all)", ""))),
        }
    }
}

impl Dimension {
    /// Half the time one of the first few, which are what makes several inputs work together.
    fn any(&self, random: &mut Rng) -> Way {
        let most = if random.bool() {
            self.ways.len()
        } else {
            self.ways.len().min(if self.is_called { 12 } else { 6 })
        };
        self.ways[random.usize(0..most)].clone()
    }
}
