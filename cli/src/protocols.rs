//! `manet protocols`: the registry and the parameters, as they describe themselves.

use anyhow::Result;
use manet_core::Table;
use manet_core::params::Spec;
use manet_protocols::REGISTRY;

use crate::support::protocol;

#[derive(clap::Args)]
pub struct Arguments {
    /// The protocol whose parameters to list, or the path of your own
    name: Option<String>,
    /// List them as a Markdown table
    #[arg(long, requires = "name")]
    markdown: bool,
}

pub fn list(arguments: &Arguments) -> Result<String> {
    let Some(name) = &arguments.name else {
        let rows = REGISTRY.iter().map(|p| [p.info.name.into(), p.info.summary.into()]);
        return Ok(Table::new("Protocols", ["Name", "Description"], rows).to_string());
    };
    let protocol = protocol::find(name)?;
    let (heading, entry): (_, fn(Spec) -> String) = if arguments.markdown {
        ("| Parameter | Default | Valid | Meaning |\n|---|---|---|---|\n".into(), markdown_row)
    } else {
        (format!("{}: {}\n", protocol.info.name, protocol.info.summary), paragraph)
    };
    Ok(std::iter::once(heading).chain(protocol.params().into_iter().map(entry)).collect())
}

fn paragraph(Spec { name, default, valid, help, .. }: Spec) -> String {
    format!("\n{name} = {default} ({valid})\n    {help}\n")
}

fn markdown_row(Spec { name, default, valid, help, .. }: Spec) -> String {
    format!("| `{name}` | {default} | {valid} | {help} |\n")
}
