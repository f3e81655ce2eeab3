//! A comparison as a table, as JSON and as CSV.

use indexmap::IndexSet;
use serde_json::json;

use super::Comparison;
use crate::workbench::measure::{Amount, Figures, heading};
use crate::workbench::table::align;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Csv,
}

pub(in crate::workbench) fn csv_cell(text: &str) -> String {
    if text.contains([',', '"', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

impl Comparison {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.table(),
            Format::Json => self.json(),
            Format::Csv => self.csv(),
        }
    }

    /// Each program and pipeline, with its figures and those of the first pipeline.
    fn runs(&self) -> impl Iterator<Item = (&String, &String, &Figures, &Figures)> {
        self.programs.iter().flat_map(|(name, all)| {
            self.pipelines.iter().zip(all).map(move |(pipeline, it)| (name, pipeline, it, &all[0]))
        })
    }

    /// Counts first, and then times.
    fn columns(&self) -> IndexSet<&str> {
        let mut all: Vec<_> = self.runs().flat_map(|(_, _, figures, _)| &figures.0).collect();
        all.sort_by_key(|(_, amount)| matches!(amount, Amount::Time(_)));
        all.into_iter().map(|(key, _)| key.as_str()).collect()
    }

    /// The geometric mean of a pipeline's ratios, leaving out those that are zero or missing.
    fn mean(&self, pipeline: usize, key: &str) -> Option<f64> {
        let ratios = self.programs.iter().filter_map(|(_, all)| all[pipeline].ratio(&all[0], key));
        let logarithms: Vec<_> = ratios.filter(|&ratio| ratio > 0.0).map(f64::ln).collect();
        (!logarithms.is_empty())
            .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }

    fn table(&self) -> String {
        let columns = self.columns();
        let times = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.2}x"));
        let line = |first: &str, second: &str, cell: &dyn Fn(&str) -> String| {
            [first.into(), second.into()]
                .into_iter()
                .chain(columns.iter().map(|it| cell(it)))
                .collect()
        };
        let mut rows: Vec<Vec<String>> = vec![line("program", "pipeline", &heading)];
        for (name, pipeline, figures, base) in self.runs() {
            rows.push(line(name, pipeline, &|key| {
                format!("{} {}", figures.get(key).text(), times(figures.ratio(base, key)))
            }));
        }
        for (index, pipeline) in
            self.pipelines.iter().enumerate().filter(|_| self.programs.len() > 1)
        {
            rows.push(line("geometric mean", pipeline, &|key| times(self.mean(index, key))));
        }
        align(&rows, 2)
    }

    fn json(&self) -> String {
        let columns = self.columns();
        let object = |value: &dyn Fn(&str) -> serde_json::Value| -> serde_json::Value {
            columns.iter().map(|&key| (key, value(key))).collect()
        };
        let run = |(name, pipeline, figures, base): (_, _, &Figures, _)| {
            let mut run = object(&|key| figures.get(key).json());
            run["program"] = json!(name);
            run["pipeline"] = json!(pipeline);
            run["ratios"] = object(&|key| json!(figures.ratio(base, key)));
            run
        };
        let mean = |(index, pipeline)| (pipeline, object(&|key| json!(self.mean(index, key))));
        let means: serde_json::Value = self.pipelines.iter().enumerate().map(mean).collect();
        let runs: Vec<_> = self.runs().map(run).collect();
        format!("{:#}\n", json!({ "runs": runs, "geometric_means": means }))
    }

    fn csv(&self) -> String {
        let columns = self.columns();
        let line = |(name, pipeline, figures, _): (&String, &String, &Figures, _)| {
            let cells: Vec<_> = columns.iter().map(|key| figures.get(key).text()).collect();
            format!("{},{},{}\n", csv_cell(name), csv_cell(pipeline), cells.join(","))
        };
        let keys: Vec<_> = columns.iter().map(|key| csv_cell(key)).collect();
        format!("program,pipeline,{}\n", keys.join(","))
            + &self.runs().map(line).collect::<String>()
    }
}
