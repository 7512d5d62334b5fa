//! A connection, which with a key is closed to whoever lacks it.
//!
//! The protocol is Noise's NNpsk0. Each connection has fresh keys and counts its frames, so nothing
//! that was recorded can be played again, in it or in another.

use std::fmt;
use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};
use snow::StatelessTransportState;

use crate::Error;

const PROTOCOL: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
const HANDSHAKE_BYTES: usize = 48;
const TAG_BYTES: usize = 16;

/// A frame's length is two bytes, so none can ask for more room than this.
const FRAME_BYTES: usize = u16::MAX as usize;

/// The secret that the processes of a cluster share.
#[derive(Clone)]
pub struct Key([u8; 32]);

impl Key {
    /// The key that `secret` stands for. It should be random, since it is not hardened against guessing.
    ///
    /// # Errors
    /// When it has fewer than 16 bytes.
    pub fn new(secret: &[u8]) -> Result<Self, Error> {
        graph_sketch::Error::require(secret.len() >= 16, "a key", "at least 16 bytes long")?;
        Ok(Self(Sha256::digest(secret).into()))
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

pub(super) struct Channel {
    pub(super) socket: TcpStream,
    cipher: Option<StatelessTransportState>,
    sending: Mutex<Direction>,
    receiving: Mutex<Direction>,
}

#[derive(Default)]
struct Direction {
    frames: u64,
    buffer: Vec<u8>,
    /// How much of the buffer is received and not yet opened.
    held: usize,
}

fn refused(_: snow::Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "it does not hold the key")
}

impl Channel {
    /// The end that `calls` speaks first, and the other says nothing to one without the key. A recorded
    /// call passes this far, but can send no frame.
    pub(super) fn open(
        socket: TcpStream,
        key: Option<&Key>,
        prologue: &[u8],
        calls: bool,
    ) -> io::Result<Self> {
        let shake_hands = |key: &Key| {
            let builder = snow::Builder::new(PROTOCOL.parse().map_err(refused)?);
            let builder =
                builder.psk(0, &key.0).and_then(|it| it.prologue(prologue)).map_err(refused)?;
            let mut state =
                if calls { builder.build_initiator() } else { builder.build_responder() }
                    .map_err(refused)?;
            let mut message = [0; HANDSHAKE_BYTES + TAG_BYTES];
            while !state.is_handshake_finished() {
                if state.is_my_turn() {
                    let length = state.write_message(&[], &mut message).map_err(refused)?;
                    (&socket).write_all(&message[..length])?;
                } else {
                    (&socket).read_exact(&mut message[..HANDSHAKE_BYTES])?;
                    state.read_message(&message[..HANDSHAKE_BYTES], &mut []).map_err(refused)?;
                }
            }
            state.into_stateless_transport_mode().map_err(refused)
        };
        let cipher = key.map(shake_hands).transpose()?;
        Ok(Self { socket, cipher, sending: Mutex::default(), receiving: Mutex::default() })
    }

    pub(super) fn send(&self, bytes: &[u8]) -> io::Result<()> {
        let Some(cipher) = &self.cipher else { return (&self.socket).write_all(bytes) };
        let Direction { frames, buffer, .. } =
            &mut *self.sending.lock().unwrap_or_else(PoisonError::into_inner);
        for piece in bytes.chunks(FRAME_BYTES - TAG_BYTES) {
            let length = piece.len() + TAG_BYTES;
            buffer.resize(buffer.len().max(2 + length), 0);
            buffer[..2].copy_from_slice(&(length as u16).to_le_bytes());
            cipher.write_message(*frames, piece, &mut buffer[2..]).map_err(refused)?;
            *frames += 1;
            (&self.socket).write_all(&buffer[..2 + length])?;
        }
        Ok(())
    }

    /// Appends some bytes to `out`, at most `most` or one frame. The connection's end is an error.
    pub(super) fn receive(&self, out: &mut Vec<u8>, most: usize) -> io::Result<()> {
        let read = |room: &mut [u8]| loop {
            match (&self.socket).read(room) {
                Ok(0) => {
                    return Err(io::Error::new(
                        io::ErrorKind::UnexpectedEof,
                        "it hung up, as it does on another key",
                    ));
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => return other,
            }
        };
        let Direction { frames, buffer, held } =
            &mut *self.receiving.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(cipher) = &self.cipher else {
            buffer.resize(buffer.len().max(most), 0);
            return read(&mut buffer[..most])
                .map(|length| out.extend_from_slice(&buffer[..length]));
        };
        loop {
            let length =
                buffer[..*held].first_chunk().map(|&it| usize::from(u16::from_le_bytes(it)));
            let end = 2 + length.unwrap_or(0);
            if length.is_some() && *held >= end {
                let start = out.len();
                out.resize(start + end, 0);
                let opened = cipher.read_message(*frames, &buffer[2..end], &mut out[start..]);
                out.truncate(start + opened.as_ref().map_or(0, |&length| length));
                opened.map_err(refused)?;
                buffer.copy_within(end..*held, 0);
                (*frames, *held) = (*frames + 1, *held - end);
                return Ok(());
            }
            // With the next frame's length, so that a long stream takes one read a frame.
            buffer.resize(buffer.len().max(end + 2), 0);
            *held += read(&mut buffer[*held..end + 2])?;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    fn sockets() -> [TcpStream; 2] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        [TcpStream::connect(listener.local_addr().unwrap()).unwrap(), listener.accept().unwrap().0]
    }

    fn channels(secrets: [&str; 2]) -> [io::Result<Channel>; 2] {
        let open = |socket, calls: bool| {
            Channel::open(
                socket,
                Some(&Key::new(secrets[usize::from(calls)].as_bytes()).unwrap()),
                b"",
                calls,
            )
        };
        let [caller, called] = sockets();
        std::thread::scope(|scope| {
            let called = scope.spawn(|| open(called, false));
            [open(caller, true), called.join().unwrap()]
        })
    }

    #[test]
    fn a_frame_is_unreadable_and_counts_once_and_only_in_its_own_connection() {
        let ([one, other], [second, second_end]) =
            (channels(["0123456789abcdef"; 2]), channels(["0123456789abcdef"; 2]));
        let [one, other, second, second_end] = [one, other, second, second_end].map(Result::unwrap);
        one.send(b"a private edge").unwrap();
        let frame = one.sending.lock().unwrap().buffer.clone();
        assert!(!frame.windows(4).any(|it| it == b"edge"));
        let mut heard = Vec::new();
        other.receive(&mut heard, 99).unwrap();
        for (from, to) in [(&one, &other), (&second, &second_end)] {
            (&from.socket).write_all(&frame).unwrap();
            assert_eq!(to.receive(&mut heard, 99).unwrap_err().kind(), io::ErrorKind::InvalidData);
        }
        assert_eq!(heard, b"a private edge");
    }

    #[test]
    fn another_key_opens_neither_end() {
        assert!(channels(["0123456789abcdef", "0123456789abcdeg"]).iter().all(Result::is_err));
    }
}
