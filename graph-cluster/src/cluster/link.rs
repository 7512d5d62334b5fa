//! A socket as timely sees it: one that counts its bytes and never fails.
//!
//! Timely panics when a socket fails. Here a failed socket swallows writes and reads as if its
//! other end had closed in good order, which leaves the [watch](super::watch) to say what happened.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use super::channel::Channel;

const READ_BYTES: usize = 1 << 16;

/// More than a piece of a letter, or timely's account of its progress.
pub(super) const MOST_MESSAGE_BYTES: usize = 1 << 16;

/// Where a message's header has its length.
const LENGTH_AT: usize = 32;

/// The message with which timely ends a stream.
const END: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };

/// What the users of one socket share.
pub(super) struct Wire {
    channel: Channel,
    sent: AtomicU64,
    broken: AtomicBool,
}

impl Wire {
    pub(super) fn new(channel: Channel) -> Arc<Self> {
        Arc::new(Self { channel, sent: AtomicU64::new(0), broken: AtomicBool::new(false) })
    }

    pub(super) fn sent(&self) -> u64 {
        self.sent.load(Ordering::Relaxed)
    }

    pub(super) fn is_broken(&self) -> bool {
        self.broken.load(Ordering::Relaxed)
    }

    /// Ends the connection, which wakes any thread that waits on it.
    pub(super) fn cut(&self) {
        self.broken.store(true, Ordering::Relaxed);
        let _already_closed = self.channel.socket.shutdown(Shutdown::Both);
    }
}

pub(super) struct Link {
    wire: Arc<Wire>,
    /// Bytes are held back until their message is whole, so that [`END`] can follow at any time.
    received: Vec<u8>,
    /// The length of the whole message at the start of `received`, and how much of it is read.
    whole: usize,
    taken: usize,
    ended: bool,
}

impl Link {
    pub(super) fn new(wire: &Arc<Wire>) -> Self {
        Self { wire: Arc::clone(wire), received: Vec::new(), whole: 0, taken: 0, ended: false }
    }

    fn await_message(&mut self) -> io::Result<()> {
        self.received.drain(..self.whole);
        loop {
            let length = self.received.get(LENGTH_AT..).and_then(<[u8]>::first_chunk);
            let is_bounded =
                length.is_none_or(|&bytes| u64::from_be_bytes(bytes) <= MOST_MESSAGE_BYTES as u64);
            if is_bounded && let Some(header) = MessageHeader::try_read(&self.received) {
                (self.whole, self.taken) = (header.required_bytes(), 0);
                self.ended = header.length == 0;
                return Ok(());
            }
            if !is_bounded || self.wire.channel.receive(&mut self.received, READ_BYTES).is_err() {
                self.wire.cut();
                self.received.clear();
                END.write_to(&mut self.received)?;
            }
        }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.whole && !self.ended {
            self.await_message()?;
        }
        let count = (&self.received[self.taken..self.whole]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.wire.sent.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        if self.wire.channel.send(bytes).is_err() {
            self.wire.cut();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(&self.wire))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.wire.channel.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        let _already_closed = self.wire.channel.socket.shutdown(how);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::net::{TcpListener, TcpStream};

    use super::*;

    #[test]
    fn a_message_that_is_too_long_ends_the_link_before_any_room_is_made() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut sender = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let wire =
            Wire::new(Channel::open(listener.accept().unwrap().0, None, &[], false).unwrap());
        MessageHeader { length: usize::MAX, ..END }.write_to(&mut sender).unwrap();
        let (mut link, mut heard) = (Link::new(&wire), Vec::new());
        link.read_to_end(&mut heard).unwrap();
        assert!(wire.is_broken() && heard == [0; 48] && link.received.capacity() < 1000);
    }
}
