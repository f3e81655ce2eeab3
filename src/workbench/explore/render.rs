//! What a search has found: as text, as data, and as a page.

use std::fmt::Write;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::{Exploration, Share};
use crate::syntax::count;
use crate::workbench::compare::{Format, csv_cell};
use crate::workbench::report;
use crate::workbench::table::align;

impl Exploration {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.table(),
            Format::Json => format!("{:#}\n", self.json()),
            Format::Csv => self.csv(),
        }
    }

    pub fn page(&self) -> String {
        report::assemble(include_str!("page.html"), include_str!("page.js"), &self.json())
    }

    fn table(&self) -> String {
        let times = |ratio: Option<f64>| ratio.map_or("-".into(), |it| format!("{it:.3}x"));
        let share = |it: &Share, which: &str| {
            vec![format!("  {} {which}", count(it.programs.len(), "program")), times(it.ratio)]
        };
        let shares = [share(&self.searched, "searched"), share(&self.held_back, "held back")];
        let tries = self.tries.len() - 1;
        let mut text = format!(
            "{} after {tries} {}, over the pipeline as it was:\n{}",
            self.metric,
            if tries == 1 { "try" } else { "tries" },
            align(&shares, 1)
        );
        _ = writeln!(text, "the best:\n  {}", self.order.join("\n  "));
        let rows: Vec<_> = self
            .contributions
            .iter()
            .map(|(pass, ratio)| vec![format!("  {pass}"), times(*ratio)])
            .collect();
        _ = write!(text, "without one of its passes:\n{}", align(&rows, 1));
        let mut enabled = IndexMap::<_, Vec<_>>::new();
        for it in &self.pairs.enabling {
            enabled.entry(&it.first).or_default().push(format!("{} ({})", it.second, it.programs));
        }
        let mut commuting = IndexMap::<_, Vec<_>>::new();
        for [first, second] in &self.pairs.commuting {
            commuting.entry(first).or_default().push(second.clone());
        }
        let heading = format!("enables, in so many of {}:", count(self.pairs.programs, "program"));
        for (heading, pairs) in [(heading.as_str(), enabled), ("commutes with:", commuting)] {
            let rows: Vec<_> = pairs
                .iter()
                .map(|(first, others)| vec![format!("  {first}"), others.join(", ")])
                .collect();
            _ = write!(
                text,
                "{heading}\n{}",
                if rows.is_empty() { "  none\n".into() } else { align(&rows, 2) }
            );
        }
        text
    }

    fn json(&self) -> Value {
        let share = |it: &Share| json!({ "programs": it.programs, "ratio": it.ratio });
        let enabling =
            self.pairs.enabling.iter().map(
                |it| json!({ "first": it.first, "second": it.second, "programs": it.programs }),
            );
        json!({
            "metric": self.metric,
            "best": self.order,
            "searched": share(&self.searched),
            "held_back": share(&self.held_back),
            "tries": self.tries.iter().map(|it| json!({ "order": it.order, "ratio": it.ratio })).collect::<Value>(),
            "contributions": self.contributions.iter().map(|(pass, ratio)| json!({ "pass": pass, "ratio_without": ratio })).collect::<Value>(),
            "passes": self.pairs.passes,
            "enables": enabling.collect::<Value>(),
            "commutes": self.pairs.commuting,
            "findings": self.findings.iter().map(ToString::to_string).collect::<Value>(),
        })
    }

    /// One table, whose first column says what a row is.
    fn csv(&self) -> String {
        let number = |ratio: Option<f64>| ratio.map_or(String::new(), |it| format!("{it:.6}"));
        let mut rows = vec![["kind", "subject", "passes", "value"].map(String::from)];
        let mut add = |kind: &str, subject: &str, passes: String, value| {
            rows.push([kind.into(), subject.into(), passes, value])
        };
        add("best", "searched", self.order.join(" "), number(self.searched.ratio));
        add("best", "held back", self.order.join(" "), number(self.held_back.ratio));
        (0..).zip(&self.tries).for_each(|(position, it): (u32, _)| {
            add("try", &position.to_string(), it.order.join(" "), number(it.ratio))
        });
        self.contributions
            .iter()
            .for_each(|(pass, ratio)| add("without", pass, String::new(), number(*ratio)));
        self.pairs
            .enabling
            .iter()
            .for_each(|it| add("enables", &it.first, it.second.clone(), it.programs.to_string()));
        self.pairs
            .commuting
            .iter()
            .for_each(|[first, second]| add("commutes", first, second.clone(), String::new()));
        rows.into_iter().map(|row| row.map(|it| csv_cell(&it)).join(",") + "\n").collect()
    }
}
