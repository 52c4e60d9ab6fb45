//! Works a study out into its runs.

mod checks;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use manet_scenario::{KEYS, Key, WAYPOINTS};

use self::checks::{check_effects, check_engine, check_scenario, check_size};
use self::warnings::Warnings;
use crate::digest::digest;
use crate::extras::Extras;
use crate::movement::{self, Traits};
use crate::plan::{Axis, Build, Cell, FAST, Job, PLUGIN, Plan, RUN, Series, combinations};
use crate::plugin::Plugin;
use crate::study::{Contender, Protocol, Setting, Study, file};
use crate::text;

/// A study that has been checked, and worked out into its runs.
pub struct Planned {
    /// What its folder's name starts with.
    pub(crate) name: String,
    /// Its build is still to be filled in.
    pub(crate) plan: Plan,
    /// What the jobs and the repeating study read, by path in the results' folder.
    pub(crate) files: BTreeMap<String, Vec<u8>>,
    /// Each protocol's flags, with where they were set, for the engine to check.
    pub(crate) protocols: BTreeMap<Vec<String>, String>,
}

impl Planned {
    /// Fails if the study is too large, or if its settings do not fit together.
    pub fn new(study: &Study) -> Result<Self> {
        plan(study)
    }

    /// Its runs.
    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.plan.cells.iter().flat_map(|cell| &cell.jobs)
    }

    /// What may make its figures mean something else than its author thinks.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }
}

struct Planner<'a> {
    study: &'a Study,
    files: BTreeMap<String, Vec<u8>>,
    protocols: BTreeMap<Vec<String>, String>,
    /// The flags for each movement file that has been read, its nodes and its traits.
    movements: BTreeMap<PathBuf, (String, usize, Traits)>,
    warnings: Warnings,
}

/// The settings that have an effect at one point, by key, and which of their values.
type Chosen<'a> = BTreeMap<String, (&'a Setting, usize)>;

fn plan(study: &Study) -> Result<Planned> {
    let swept = Vec::from_iter(study.settings.iter().filter(|setting| setting.values.len() > 1));
    check_size(study, &swept)?;
    check_engine(study)?;
    let runs = Vec::from_iter((study.first_run..).take(study.runs as usize));
    let mut planner = Planner {
        study,
        files: BTreeMap::new(),
        protocols: BTreeMap::new(),
        movements: BTreeMap::new(),
        warnings: Warnings::default(),
    };
    let (mut cells, mut used, mut fixed) = (Vec::<Cell>::new(), BTreeSet::new(), BTreeSet::new());
    for point in combinations(swept.iter().map(|setting| setting.values.len())) {
        for (series, contender) in study.contenders.iter().enumerate() {
            let (scenario, chosen) = choose(study, contender, &swept, &point);
            let choices = Vec::from_iter(swept.iter().map(|s| Some(chosen.get(&s.key())?.1)));
            if cells.iter().all(|cell| cell.series != series || cell.choices != choices) {
                let jobs = runs.iter().map(|run| planner.job(contender, &scenario, &chosen, *run));
                let jobs: Vec<_> = jobs.collect::<Result<_>>()?;
                let extras = match contender.protocol {
                    Protocol::Rust(protocol) => jobs.first().map(|job| Extras::of(protocol, job)),
                    _ => None,
                };
                cells.push(Cell { series, choices, jobs, extras });
            }
            used.extend(chosen.into_keys());
            fixed.extend(scenario);
        }
    }
    check_effects(study, &used)?;

    let fixed =
        KEYS.iter().filter(|key| swept.iter().all(|s| s.key() != key.name)).filter_map(|key| {
            // A default may differ along a sweep.
            let values =
                fixed.iter().filter(|(name, value)| *name == key.name && !value.is_empty());
            let values = Vec::from_iter(values.map(|(_, value)| key.with_unit(value)));
            (!values.is_empty()).then(|| (key.name.into(), values.join(" or ")))
        });
    let axis = |setting: &&Setting| Axis {
        name: setting.key(),
        unit: Key::find(&setting.key()).map_or("", |key| key.unit).into(),
        values: setting.values.clone(),
    };
    let series = |contender: &Contender| Series {
        label: contender.label(),
        protocol: contender.names(),
        defaults: contender.protocol.defaults(),
    };
    let plan = Plan {
        title: study.title.clone(),
        build: Build::default(),
        study: file::write(
            study,
            |index| kept_name(study, index),
            |own| format!("./{}", kept_library(own)),
        ),
        measures: study.measures.clone(),
        fixed: fixed.collect(),
        axes: swept.iter().map(axis).collect(),
        series: study.contenders.iter().map(series).collect(),
        runs,
        cells,
        warnings: planner.warnings.finish(),
    };
    Ok(Planned {
        name: study.name.clone(),
        plan,
        files: planner.files,
        protocols: planner.protocols,
    })
}

/// The whole scenario at a point, without the keys that have no effect there, and the user's part in it.
fn choose<'a>(
    study: &'a Study,
    contender: &Contender,
    swept: &[&Setting],
    point: &[usize],
) -> (BTreeMap<&'static str, &'a str>, Chosen<'a>) {
    let mut chosen = Chosen::from_iter(study.settings.iter().map(|setting| {
        let axis = swept.iter().position(|other| other.key() == setting.key());
        (setting.key(), (setting, axis.map_or(0, |axis| point[axis])))
    }));
    let mut scenario = BTreeMap::new();
    for key in KEYS {
        let default = match key.name {
            "mobility" if study.setting("movement").is_some() => "file",
            "bitrate" if scenario["radio"] != "b" => "auto",
            _ => key.default,
        };
        if key.needs.is_none_or(|(other, values)| values.contains(&scenario[other])) {
            let given = chosen.get(key.name).map(|(setting, at)| setting.values[*at].as_str());
            scenario.insert(key.name, given.unwrap_or(default));
        }
    }
    chosen.retain(|key, (setting, _)| match setting.protocol {
        None => scenario.contains_key(key.as_str()),
        Some(owner) => {
            owner.name() == contender.protocol.name()
                && !contender.settings.contains_key(&setting.name)
        }
    });
    (scenario, chosen)
}

/// Where the results' folder keeps its copy of one of the study's movement files.
fn kept_name(study: &Study, index: usize) -> String {
    let name = study.setting("movement").map_or("", |setting| &setting.values[index]);
    let run = if name.contains("{run}") { "-run-{run}" } else { "" };
    format!("movement/{}{run}.tcl", index + 1)
}

/// Where the results' folder keeps a protocol of the user's own, so that its runs can be repeated.
fn kept_library(plugin: &Plugin) -> String {
    format!("plugins/{}", plugin.unique_name())
}

impl Planner<'_> {
    fn job(
        &mut self,
        contender: &Contender,
        scenario: &BTreeMap<&'static str, &str>,
        chosen: &Chosen,
        run: u32,
    ) -> Result<Job> {
        let mut scenario = BTreeMap::from_iter(scenario.iter().map(|(k, v)| (*k, v.to_string())));
        if scenario.remove("movement").is_some() {
            let Some((setting, index)) = chosen.get("movement") else {
                bail!(
                    "{}: mobility is file, so movement must name one",
                    chosen["mobility"].0.origin
                );
            };
            let (waypoints, nodes, traits) = self.movement(setting, *index, run)?;
            self.warnings.check_movement(&setting.values[*index], run, &traits, &scenario)?;
            scenario.extend([(WAYPOINTS.name, waypoints), ("nodes", nodes.to_string())]);
        }
        keep_density(&mut scenario)?;
        check_scenario(contender, &scenario, chosen)?;
        let is_fast = scenario["engine"] == "fast";
        self.warnings.check_scenario(contender, &scenario, chosen);
        scenario.retain(|name, value| {
            !Key::find(name).is_some_and(|key| key.omits_default && key.default == value)
        });
        let mut arguments = self.protocol(contender, chosen, is_fast)?;
        arguments.extend(scenario.iter().map(|(name, value)| format!("--{name}={value}")));
        arguments.push(format!("{RUN}{run}"));
        Ok(Job(arguments).recording_apart())
    }

    fn protocol(
        &mut self,
        contender: &Contender,
        chosen: &Chosen,
        is_fast: bool,
    ) -> Result<Vec<String>> {
        let shared = || chosen.values().filter(|(setting, _)| setting.protocol.is_some());
        let own = contender.settings.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let mut settings = Vec::from_iter(
            own.chain(shared().map(|(setting, at)| (&*setting.name, &*setting.values[*at]))),
        );
        settings.sort();
        let own = Some(&contender.origin).filter(|_| !contender.settings.is_empty());
        let origins = BTreeSet::from_iter(shared().map(|(s, _)| &s.origin).chain(own).cloned());
        let origin = Vec::from_iter(origins).join(" and ");

        let mut arguments = vec![format!("--protocol={}", contender.protocol.name())];
        arguments.extend(contender.peer.map(|peer| format!("--peer={}", peer.name())));
        arguments.extend(contender.protocol.arguments(&settings).context(origin.clone())?);
        let plugins = || contender.protocols().filter_map(Protocol::plugin);
        if !settings.is_empty() {
            let built = plugins().map(|own| format!("{PLUGIN}{}", own.library.display()));
            let words = arguments.iter().cloned().chain(built).chain(is_fast.then(|| FAST.into()));
            self.protocols.insert(words.collect(), origin);
        }
        for own in plugins() {
            self.files.entry(kept_library(own)).or_insert_with(|| own.content.clone());
            arguments.push(format!("{PLUGIN}{}", kept_library(own)));
        }
        Ok(arguments)
    }

    /// The waypoints' file is named after its content, which so becomes part of a job's key.
    fn movement(
        &mut self,
        setting: &Setting,
        index: usize,
        run: u32,
    ) -> Result<(String, usize, Traits)> {
        let numbered = |name: &str| name.replace("{run}", &run.to_string());
        let path = setting.folder.join(numbered(&setting.values[index]));
        if !self.movements.contains_key(&path) {
            let text = text::read(&path, movement::LARGEST).context(setting.origin.clone())?;
            let movement = movement::parse(Path::new(&path), &text)?;
            let name = format!("movement/{}.waypoints", digest([&movement.waypoints]));
            self.files.insert(numbered(&kept_name(self.study, index)), text.into());
            self.files.insert(name.clone(), movement.waypoints.into());
            self.movements.insert(path.clone(), (name, movement.nodes, movement.traits));
        }
        Ok(self.movements[&path].clone())
    }
}

/// Scales the field from `field-nodes` to `nodes`.
fn keep_density(scenario: &mut BTreeMap<&str, String>) -> Result<()> {
    if let Some(meant) = scenario.remove("field-nodes").filter(|text| !text.is_empty()) {
        let factor = (scenario["nodes"].parse::<f64>()? / meant.parse::<f64>()?).sqrt();
        for side in ["width", "height"] {
            scenario.insert(side, (scenario[side].parse::<f64>()? * factor).to_string());
        }
    }
    Ok(())
}
