//! Gives generated names numbers that do not depend on the rest of the program.
//!
//! A generated name ends in a number, and stands in neither the source nor any rule. One that names
//! an item is counted among those that the same definition leads to. Any other is counted in its item.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::Plan;
use crate::syntax::{Node, Source, Symbol, Tree};

pub(super) struct Stabiliser<'a> {
    written: FxHashSet<&'a str>,
    /// All the texts of the plan's rules and languages.
    declared: String,
}

#[derive(Default)]
struct Numbering {
    names: FxHashMap<Symbol, Symbol>,
    counts: FxHashMap<String, usize>,
}

impl<'a> Stabiliser<'a> {
    pub fn new(source: &'a Source, plan: &Plan) -> Self {
        let is_gap = |it: char| it.is_whitespace() || "()[]{}'\",;:@=".contains(it);
        let in_names = source.text().split(|it: char| !(it.is_alphanumeric() || it == '_'));
        let mut declared = String::new();
        for step in &plan.steps {
            declared += &step.pass().rules().map_or(String::new(), |it| it.constants_as_text());
            declared.extend(step.pass().changes_language().then(|| step.language.describe()));
        }
        Stabiliser { written: source.text().split(is_gap).chain(in_names).collect(), declared }
    }

    pub fn rename(&self, tree: &mut Tree, items: &[Node]) -> Vec<Node> {
        let mentions: Vec<_> = items.iter().map(|&item| self.generated_in(tree, item)).collect();
        let mut homes = FxHashMap::default();
        for (position, &item) in items.iter().enumerate() {
            let own = tree.children(item).iter().filter_map(|&it| tree.symbol(it));
            homes.extend(own.filter(|it| mentions[position].contains(it)).map(|it| (it, position)));
        }
        let is_referred_to: FxHashSet<_> = mentions
            .iter()
            .enumerate()
            .flat_map(|(position, names)| {
                let homes = &homes;
                names
                    .iter()
                    .filter_map(move |it| homes.get(it).copied().filter(|&home| home != position))
            })
            .collect();
        let (mut global, mut is_reached) = (Numbering::default(), vec![false; items.len()]);
        // What nothing leads to comes last, and then leads to the rest.
        let owner = |position: usize| self.owner(tree, items[position]);
        let roots =
            (0..items.len()).filter(|it| owner(*it).is_some() || !is_referred_to.contains(it));
        for root in roots.chain(0..items.len()) {
            let (prefix, mut pending) =
                (owner(root).map_or(String::new(), |it| format!(".{it}.")), vec![root]);
            while let Some(position) = pending.pop() {
                if std::mem::replace(&mut is_reached[position], true) {
                    continue;
                }
                for name in &mentions[position] {
                    let Some(&home) =
                        homes.get(name).filter(|&&it| it == position || owner(it).is_none())
                    else {
                        continue;
                    };
                    global.number(*name, &prefix, self);
                    pending.push(home);
                }
            }
        }
        let rename = |(&item, mentions): (&Node, &Vec<Symbol>)| {
            let mut local = Numbering::default();
            for &name in mentions {
                match global.names.get(&name) {
                    Some(&stable) => _ = local.names.insert(name, stable),
                    None => local.number(name, "", self),
                }
            }
            if mentions.is_empty() { item } else { tree.with_symbols(item, &local.names) }
        };
        items.iter().zip(&mentions).map(rename).collect()
    }

    /// The name of the source's that an item defines: the last among its own parts, after any keywords.
    fn owner(&self, tree: &Tree, item: Node) -> Option<Symbol> {
        let symbols = || tree.children(item).iter().filter_map(|&it| tree.symbol(it));
        symbols()
            .rfind(|it| self.written.contains(it.as_str()) && tree.children(item).len() > 2)
            .filter(|_| tree.tag(item).is_some_and(|it| it.is_production()))
    }

    /// In the order of their first mention.
    fn generated_in(&self, tree: &Tree, item: Node) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        let symbols = tree.nodes(&[item]).filter_map(|node| tree.symbol(node));
        symbols.filter(|&it| seen.insert(it) && self.is_generated(it.as_str())).collect()
    }

    fn is_generated(&self, name: &str) -> bool {
        let is_whole = |(start, _): (usize, &str)| {
            !self.declared[start + name.len()..].starts_with(char::is_alphanumeric)
        };
        name.ends_with(|it: char| it.is_ascii_digit())
            && !self.written.contains(name)
            && !self.declared.match_indices(name).any(is_whole)
    }
}

impl Numbering {
    fn number(&mut self, name: Symbol, prefix: &str, stabiliser: &Stabiliser) {
        let stem = name.as_str().trim_end_matches(|it: char| it.is_ascii_digit());
        let start = if prefix.is_empty() {
            stem.into()
        } else {
            format!("{}{prefix}", stem.trim_end_matches('.'))
        };
        self.names.entry(name).or_insert_with(|| {
            let count = self.counts.entry(start.clone()).or_default();
            let mut names = std::iter::repeat_with(|| {
                *count += 1;
                format!("{start}{count}")
            });
            Symbol::new(
                &names.find(|it| !stabiliser.written.contains(it.as_str())).unwrap_or_default(),
            )
        });
    }
}
