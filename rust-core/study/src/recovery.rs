//! A folder whose `plan.json` is damaged still has its study in `repeat.toml`.

use anyhow::{Context, Result, ensure};

use crate::folder::Folder;
use crate::plan::{Build, Plan};
use crate::planning::Planned;
use crate::study::{Study, file};
use crate::{plugin, text};

/// The folder's plan, or else the one that its study gives, if all results fit that.
pub fn plan(folder: &Folder) -> Result<Plan> {
    if let Some(plan) = folder.plan()? {
        return Ok(plan);
    }
    folder.require_study()?;
    // A report runs nothing, whoever the folder is from.
    plugin::barred(|| replan(folder)).with_context(|| {
        format!(
            "{} is missing or damaged. The study's command writes it anew, and keeps the runs. \
             repeat.toml cannot stand in for it",
            folder.path.join("plan.json").display()
        )
    })
}

fn replan(folder: &Folder) -> Result<Plan> {
    let (path, mut study) = (folder.path.join("repeat.toml"), Study::new("Study")?);
    file::read(&mut study, &path, &text::read(&path, file::LARGEST)?)?;
    let mut plan = Planned::new(&study)?.plan;
    let results = folder.results()?;
    ensure!(!results.is_empty(), "no run has a result");
    let [fingerprint, fast] = [false, true].map(|fast| {
        let result = results.iter().rfind(|result| result.arguments.is_fast() == fast);
        result.map(|result| result.build.clone()).unwrap_or_default()
    });
    plan.build = Build { fingerprint, fast, rust_manet: "unknown".into(), ns3: "unknown".into() };
    folder.refuse_to_strand(None, &plan)?;
    plan.warnings
        .push("plan.json is missing or damaged, so the study is read from repeat.toml.".into());
    Ok(plan)
}
