//! The user's side: a terminal, or pipes.

use std::io::{self, BufRead, IsTerminal, Write};
use std::sync::mpsc::SyncSender;
use std::{iter, thread};

use super::Event;
use super::editor::{Editor, Modes};
use super::order::Order;

pub struct Console(Option<(Editor, Modes)>);

impl Console {
    /// Starts to read lines.
    pub fn open(events: SyncSender<Event>) -> Self {
        let modes = io::stdout().is_terminal().then(Modes::change).and_then(Result::ok);
        let editor = modes.as_ref().map(|_| Editor::default());
        let console = Self(editor.clone().zip(modes));
        thread::spawn(move || match editor {
            Some(editor) => pass_on(iter::from_fn(|| editor.read()), &events),
            None => {
                let lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
                pass_on(lines.map(|line| String::from_utf8_lossy(&line).into_owned()), &events);
            }
        });
        console
    }

    pub fn print(&self, line: &str) -> io::Result<()> {
        match &self.0 {
            Some((editor, _)) => editor.print(line),
            None => writeln!(io::stdout(), "{line}"),
        }
    }
}

/// A send fails only when the program is ending.
fn pass_on(lines: impl Iterator<Item = String>, events: &SyncSender<Event>) {
    for line in lines.filter(|line| !line.trim().is_empty()) {
        let order = line.parse();
        let is_last = matches!(order, Ok(Order::Quit));
        if events.send(Event::Order(order)).is_err() || is_last {
            return;
        }
    }
    let is_typed = io::stdin().is_terminal();
    let _ = events.send(if is_typed { Event::Order(Ok(Order::Quit)) } else { Event::EndOfInput });
}
