//! Measurements, and the JSON file in which they accumulate.

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result};
use serde_json::{Map, Value, json};

use crate::process::{Cost, Finished};

pub(crate) const MIB: f64 = (1 << 20) as f64;

/// The number or flag under `key`.
pub(crate) fn number(json: &Value, key: &str) -> Result<f64> {
    let value = &json[key];
    let found = value.as_f64().or(value.as_bool().map(f64::from));
    found.with_context(|| format!("no number under {key:?} in {json}"))
}

/// One contender's run on one input.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Record {
    pub(crate) section: String,
    pub(crate) input: String,
    pub(crate) contender: String,
    pub(crate) cost: Cost,
    /// That of the second gsketch, in the same run.
    pub(crate) beside: Option<Cost>,
    pub(crate) updates: f64,
    /// Figures that only this section has.
    pub(crate) details: Map<String, Value>,
    /// Why the run does not count: a wrong answer, or none.
    pub(crate) fault: Option<String>,
}

impl Record {
    pub(crate) fn new(section: &str, input: &str, contender: &str) -> Self {
        let [section, input, contender] = [section, input, contender].map(str::to_owned);
        Self { section, input, contender, ..Self::default() }
    }

    pub(crate) fn note(&mut self, key: &str, value: impl Into<Value>) {
        self.details.insert(key.to_owned(), value.into());
    }

    /// Takes the costs of the median of `ours` and of `theirs`, and returns the former.
    pub(crate) fn take_medians<'a>(
        &mut self,
        ours: &'a [Finished],
        theirs: &[Finished],
    ) -> &'a Finished {
        self.cost = ours[ours.len() / 2].cost;
        self.beside = theirs.get(theirs.len() / 2).map(|run| run.cost);
        &ours[ours.len() / 2]
    }

    pub(crate) fn detail(&self, key: &str) -> Option<f64> {
        self.details.get(key)?.as_f64()
    }

    fn key(&self) -> [&str; 3] {
        [&self.section, &self.input, &self.contender]
    }

    fn to_json(&self) -> Value {
        json!({
            "section": self.section,
            "input": self.input,
            "contender": self.contender,
            "seconds": self.cost.seconds,
            "processor_seconds": self.cost.processor_seconds,
            "peak_bytes": self.cost.peak_bytes as u64,
            "beside": self.beside.map(Cost::to_json),
            "updates": self.updates as u64,
            "details": self.details,
            "fault": self.fault,
        })
    }

    fn from_json(json: &Value) -> Result<Self> {
        let text = |key| json[key].as_str().with_context(|| format!("no {key} in {json}"));
        Ok(Self {
            cost: Cost::from_json(json)?,
            beside: Cost::from_json(&json["beside"]).ok(),
            updates: number(json, "updates")?,
            details: json["details"].as_object().cloned().unwrap_or_default(),
            fault: text("fault").ok().map(str::to_owned),
            ..Self::new(text("section")?, text("input")?, text("contender")?)
        })
    }
}

/// The latest record of each contender on each input in each section.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Results {
    records: Vec<Record>,
}

impl Results {
    /// The results saved at `path`; none if there is no such file or another machine wrote it.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let json: Value = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            bytes => serde_json::from_slice(&bytes?)?,
        };
        if json["machine"] != machine() {
            return Ok(Self::default());
        }
        let records = json["records"].as_array().context("it holds no records")?;
        Ok(Self { records: records.iter().map(Record::from_json).collect::<Result<_>>()? })
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let records: Vec<Value> = self.records.iter().map(Record::to_json).collect();
        let json = json!({ "machine": machine(), "records": records });
        crate::input::write_file(path, |out| Ok(writeln!(out, "{json:#}")?))
    }

    pub(crate) fn put(&mut self, record: Record) {
        match self.records.iter_mut().find(|old| old.key() == record.key()) {
            Some(old) => *old = record,
            None => self.records.push(record),
        }
    }

    /// The record with this section, input and contender, unless it is faulty.
    pub(crate) fn sound(&self, key: [&str; 3]) -> Option<&Record> {
        self.records.iter().find(|record| record.key() == key && record.fault.is_none())
    }

    /// The inputs on which `contender` has a sound record in `section`.
    pub(crate) fn inputs(&self, section: &str, contender: &str) -> impl Iterator<Item = &str> {
        let runs = self.section(section).into_iter();
        runs.filter(move |run| run.contender == contender && run.fault.is_none())
            .map(|run| &*run.input)
    }

    /// The records of a section, those of one input together.
    pub(crate) fn section(&self, section: &str) -> Vec<&Record> {
        let mut records: Vec<_> = self.records.iter().filter(|r| r.section == section).collect();
        records.sort_by_key(|record| self.records.iter().position(|r| r.input == record.input));
        records
    }
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The processor and the number of cores available.
pub(crate) fn machine() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    format!("{}, {} cores", model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()), cores())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_run_replaces_its_own_records_and_keeps_the_rest() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results.json");
        let mut results = Results::load(&path).unwrap();
        let mut first = Record::new("kernels", "dense", "avx2");
        first.note("runs", 3);
        first.beside = Some(Cost { seconds: 1.0, processor_seconds: 2.0, peak_bytes: 3.0 });
        results.put(first.clone());
        results.put(Record::new("threads", "wide", "1 thread"));
        results.save(&path).unwrap();

        let mut results = Results::load(&path).unwrap();
        let wrong = Some("wrong".to_owned());
        results.put(Record { fault: wrong, ..Record::new("threads", "wide", "1 thread") });
        assert_eq!(results.sound(["kernels", "dense", "avx2"]), Some(&first));
        assert_eq!(results.sound(["threads", "wide", "1 thread"]), None);
        assert_eq!(results.section("threads").len(), 1);
    }
}
