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
    let mut is_empty = true;
    for line in lines.filter(|line| !line.trim().is_empty()) {
        let order = line.parse();
        is_empty = false;
        if matches!(order, Ok(Order::Quit)) || events.send(Event::Order(order)).is_err() {
            break;
        }
    }
    let _ = events.send(match (io::stdin().is_terminal(), is_empty) {
        (true, _) => Event::Order(Ok(Order::Quit)),
        (false, true) => Event::NoInput,
        (false, false) => Event::EndOfInput,
    });
}
