//! Explores the large cases, or those whose numbers are given, and prints a Markdown table.

mod large;

use std::process::ExitCode;

use manet_check::{Report, Verdict, check};

fn main() -> ExitCode {
    let all = large::cases();
    let mut chosen = Vec::new();
    for word in std::env::args_os().skip(1) {
        let row = word.to_str().and_then(|word| word.parse::<usize>().ok());
        let Some(case) = row.and_then(|row| all.get(row.checked_sub(1)?)) else {
            eprintln!(
                "usage: manet-check [ROW]...\nA row is from 1 to {}, not {word:?}.",
                all.len()
            );
            return ExitCode::from(2);
        };
        chosen.push(*case);
    }
    println!("{}", Report::HEADING);
    let mut status = ExitCode::SUCCESS;
    for case in if chosen.is_empty() { all } else { chosen } {
        let report = check(case);
        println!("{report}");
        if let Verdict::Loop(path) = &report.verdict {
            eprintln!("{path}");
        }
        if report.verdict != Verdict::NoLoop {
            status = ExitCode::FAILURE;
        }
    }
    status
}
