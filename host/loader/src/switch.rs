//! The command-line options that plugins declare.

use tenon_lisp::prelude::*;

use crate::plugin;

pub struct Switch {
    /// With its dashes.
    pub option: &'static str,
    pub function: Symbol,
    /// Whether it has the editor run without a terminal.
    pub is_batch: bool,
}

pub fn switches() -> Vec<Switch> {
    let records = plugin::all().into_iter().flat_map(|(plugin, _)| plugin.records());
    let switch = |record: tenon_index::Record<'static>| {
        let is_batch = record.field("mode") == Some("batch");
        Some(Switch { option: record.field("option")?, function: intern(record.name), is_batch })
    };
    records.filter(|record| record.kind == b"switch").filter_map(switch).collect()
}

impl Switch {
    /// The option with the names of its arguments, and the first line of its function's docstring.
    pub fn help(&self) -> Result<(String, String)> {
        let doc: String = call!("documentation", &self.function, T)?.to()?;
        let parameters = doc.rsplit_once("(fn").map_or("", |(_, rest)| rest.trim_end_matches(')'));
        let (mut usage, mut shape) = (self.option.to_owned(), ("", ""));
        for word in parameters.split_whitespace() {
            match word {
                "&optional" => shape = ("[", "]"),
                "&rest" => shape = ("[", "]..."),
                name => usage.extend([" ", shape.0, name, shape.1]),
            }
        }
        Ok((usage, doc.lines().next().unwrap_or_default().to_owned()))
    }
}
