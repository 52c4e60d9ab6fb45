//! What is made of a study's results: a table, CSV files, plots and a page.

mod canvas;
mod figures;
mod page;
mod plots;
mod results;
mod sheets;
mod tables;

use anyhow::Result;

pub use results::Results;
pub use tables::terminal;

use super::folder::Folder;

pub fn write(results: &Results, folder: &Folder) -> Result<()> {
    folder.write("runs.csv", &sheets::runs(results)?)?;
    folder.write("summary.csv", &sheets::summary(results)?)?;
    let figures = figures::draw(results)?;
    let all = || figures.measures.iter().chain(&figures.losses);
    for figure in all() {
        folder.write(&format!("plots/{}", figure.file), &figure.svg)?;
    }
    // A study that has grown a sweep has other plots than before.
    for name in folder.list("plots")? {
        if figures::is_ours(&name) && all().all(|figure| figure.file != name) {
            folder.remove(&format!("plots/{name}"))?;
        }
    }
    folder.write("report.html", page::render(results, &figures).into_string())
}
