//! The user's side. In a terminal, what arrives is printed above the line that is being typed.

use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::mpsc::SyncSender;
use std::thread;

use anyhow::Result;
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};
use rustyline::{Config, DefaultEditor, ExternalPrinter};

use super::Event;
use super::order::Order;

/// The editor's printer, and the terminal's modes from before it changed them.
pub struct Console(Option<(Box<dyn ExternalPrinter>, Termios)>);

impl Console {
    /// Starts to read lines.
    pub fn open(events: SyncSender<Event>) -> Self {
        let editing = (io::stdin().is_terminal() && io::stdout().is_terminal()).then(|| {
            let config = Config::builder().auto_add_history(true).bracketed_paste(false).build();
            let mut editor = DefaultEditor::with_config(config).ok()?;
            let printer: Box<dyn ExternalPrinter> =
                Box::new(editor.create_external_printer().ok()?);
            Some((editor, (printer, tcgetattr(io::stdin()).ok()?)))
        });
        let (editor, terminal) = editing.flatten().unzip();
        thread::spawn(move || match editor {
            Some(mut editor) => {
                pass_on(std::iter::from_fn(|| editor.readline("> ").ok()), &events, true)
            }
            None => {
                let lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
                let lines = lines.map(|line| String::from_utf8_lossy(&line).into_owned());
                pass_on(lines, &events, io::stdin().is_terminal());
            }
        });
        Self(terminal)
    }

    pub fn print(&mut self, line: &str) -> Result<()> {
        match &mut self.0 {
            Some((printer, _)) => printer.print(format!("{line}\n"))?,
            None => writeln!(io::stdout(), "{line}")?,
        }
        Ok(())
    }
}

impl Drop for Console {
    /// The editor cannot do this itself if the program ends while it waits for a line.
    fn drop(&mut self) {
        if let Some((_, modes)) = &self.0 {
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, modes);
        }
    }
}

/// A send fails only when the program is ending.
fn pass_on(lines: impl Iterator<Item = String>, events: &SyncSender<Event>, is_typed: bool) {
    for line in lines.filter(|line| !line.trim().is_empty()) {
        let order = line.parse();
        let is_last = matches!(order, Ok(Order::Quit));
        if events.send(Event::Order(order)).is_err() || is_last {
            return;
        }
    }
    let _ = events.send(if is_typed { Event::Order(Ok(Order::Quit)) } else { Event::EndOfInput });
}
