//! A pipe that gives way to an interrupt, even while it is silent.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use graph_io::Input;

use crate::observer::Observer;

const PATIENCE: Duration = Duration::from_millis(50);
const PIECE_BYTES: usize = 256 << 10;

/// `input`, which if it is a pipe fails at an interrupt. An end would pass off half a line as whole.
pub(crate) fn heeding(observer: Arc<dyn Observer>, input: Input) -> Input {
    if input.path().is_some() {
        return input;
    }
    let (name, (sender, pieces)) = (input.name().to_owned(), mpsc::sync_channel(1));
    let pump = move |mut input: Input| {
        let mut room = vec![0; PIECE_BYTES];
        loop {
            let piece = input.read(&mut room).map(|length| room[..length].to_vec());
            let goes_on = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
            if sender.send(piece).is_err() || !goes_on {
                return;
            }
        }
    };
    let start = Some(Box::new(move || drop(std::thread::spawn(move || pump(input)))) as _);
    Input::from_reader(name, Pumped { observer, start, pieces, piece: Cursor::default() })
}

struct Pumped {
    observer: Arc<dyn Observer>,
    start: Option<Box<dyn FnOnce() + Send>>,
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: Cursor<Vec<u8>>,
}

impl Read for Pumped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.start.take().into_iter().for_each(|start| start());
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            let next = self.pieces.recv_timeout(PATIENCE);
            match next {
                _ if self.observer.is_interrupted() => return Err(io::Error::other("interrupted")),
                Ok(piece) => self.piece = Cursor::new(piece?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.piece.read(buffer)
    }
}
