//! The line that is being typed in a terminal, which stays below whatever arrives meanwhile.
//!
//! The terminal's own editing cannot do that. rustyline can, but stalls on pasted text while it does.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetwinsize, tcsetattr,
};

use crate::support::text::printable;

const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;
const BACKSPACE: u8 = 8;
const CTRL_U: u8 = 21;
const ESCAPE: u8 = 27;
const DELETE: u8 = 127;
const CLEAR_LINE: &str = "\r\x1b[K";

/// Shared between the thread that reads and the one that prints.
#[derive(Clone, Default)]
pub struct Editor(Arc<Mutex<Vec<u8>>>);

/// Keys arrive one by one, without an echo, until this is dropped.
pub struct Modes(Termios);

impl Modes {
    pub fn change() -> io::Result<Self> {
        let before = tcgetattr(io::stdin())?;
        let mut modes = before.clone();
        modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        modes.special_codes[SpecialCodeIndex::VTIME] = 0;
        tcsetattr(io::stdin(), OptionalActions::Now, &modes)?;
        Ok(Self(before))
    }
}

impl Drop for Modes {
    fn drop(&mut self) {
        // These fail only if the terminal has gone.
        let _ = write!(io::stdout(), "{CLEAR_LINE}").and_then(|()| io::stdout().flush());
        let _ = tcsetattr(io::stdin(), OptionalActions::Now, &self.0);
    }
}

impl Editor {
    /// The next line, or none after Ctrl-C or Ctrl-D.
    pub fn read(&self) -> Option<String> {
        let mut keys = io::stdin().lock().bytes().map_while(Result::ok);
        loop {
            match keys.next()? {
                CTRL_C | CTRL_D => return None,
                b'\r' | b'\n' => {
                    let line =
                        String::from_utf8_lossy(&std::mem::take(&mut *self.typed())).into_owned();
                    return self.print(&format!("> {}", printable(&line))).ok().map(|()| line);
                }
                BACKSPACE | DELETE => {
                    let mut typed = self.typed();
                    while typed.pop().is_some_and(|byte| byte & 0xc0 == 0x80) {}
                }
                CTRL_U => self.typed().clear(),
                // An arrow or a function key: `[` or `O`, and more up to a letter or a tilde.
                ESCAPE if matches!(keys.next()?, b'[' | b'O') => _ = keys.find(|&key| key >= b'@'),
                key if key >= b' ' => self.typed().push(key),
                _ => {}
            }
            self.draw("").ok()?;
        }
    }

    pub fn print(&self, line: &str) -> io::Result<()> {
        self.draw(&format!("{line}\n"))
    }

    /// Shows only as much of the end as is sure to fit in one row, which is all that can be cleared.
    fn draw(&self, above: &str) -> io::Result<()> {
        let typed = self.typed();
        let text = printable(&String::from_utf8_lossy(&typed));
        let columns = tcgetwinsize(io::stdout()).map_or(0, |size| size.ws_col);
        let mut room = if columns == 0 { 80 } else { i32::from(columns) } - 3;
        let unfit = text.char_indices().rfind(|(_, character)| {
            room -= if character.is_ascii() { 1 } else { 2 };
            room < 0
        });
        let start = unfit.map_or(0, |(at, character)| at + character.len_utf8());
        let mut out = io::stdout().lock();
        write!(out, "{CLEAR_LINE}{above}> {}", &text[start..]).and_then(|()| out.flush())
    }

    fn typed(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
