//! The one dataflow: in each epoch, every process sends every process a letter.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use timely::bytes::arc::Bytes;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{Allocator, Hooks, Push};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::InputHandle;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message, Stamp};
use timely::dataflow::operators::{Operator, Probe, probe};
use timely::worker::Worker;
use timely::{Accountable, WorkerConfig};

use super::link::{Link, MOST_MESSAGE_BYTES};
use super::watch::Alarm;
use crate::Error;

/// How long the worker sleeps between looks at the alarm.
const NAP: Duration = Duration::from_millis(50);

/// Letters travel in pieces of this size, which leaves room for timely's headers.
const PIECE_BYTES: usize = MOST_MESSAGE_BYTES - 256;

/// Timely asks for megabytes at each end of each link, but needs room only for a whole message.
const BUFFER_BYTES: usize = 2 * MOST_MESSAGE_BYTES;

const MOST_LETTER_BYTES: u64 = 1 << 32;

/// A piece of a letter. Those between two processes arrive in order.
#[derive(Clone, Default)]
struct Piece {
    from: usize,
    to: usize,
    bytes: Vec<u8>,
}

type Pieces = CapacityContainerBuilder<Piece>;

impl Accountable for Piece {
    fn record_count(&self) -> i64 {
        self.bytes.len() as i64
    }
}

impl ContainerBytes for Piece {
    fn from_bytes(bytes: Bytes) -> Self {
        let garbled = Self { from: usize::MAX, to: 0, bytes: Vec::new() };
        let Some((header, rest)) = bytes.split_at_checked(8) else { return garbled };
        let [from, length] =
            [0, 1].map(|field| u32::from_le_bytes(header.as_chunks().0[field]) as usize);
        rest.get(..length).map_or(garbled, |bytes| Self { from, to: 0, bytes: bytes.to_vec() })
    }

    /// Timely keeps its messages aligned to eight bytes.
    fn length_in_bytes(&self) -> usize {
        8 + self.bytes.len().next_multiple_of(8)
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let header = [self.from, self.bytes.len()].map(|field| (field as u32).to_le_bytes());
        let padding = &[0; 8][..self.length_in_bytes() - 8 - self.bytes.len()];
        for part in [header.as_flattened(), &self.bytes, padding] {
            writer.write_all(part).expect("timely has made room");
        }
    }
}

struct ByAddress;

impl Distributor<Piece> for ByAddress {
    fn partition<T: Clone, P: Push<Message<T, Piece>>>(
        &mut self,
        piece: &mut Piece,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let pusher = &mut pushers[piece.to];
        Message::push_at(piece, stamp.clone(), pusher);
    }

    fn flush<T: Clone, P: Push<Message<T, Piece>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}

/// This process's timely worker. The fields are dropped in order: the threads end last.
pub(super) struct Dataflow {
    input: InputHandle<u64, Pieces>,
    probe: probe::Handle<u64>,
    /// The letters of even and of odd epochs, by sender. No process can be two epochs ahead.
    inboxes: Rc<RefCell<[Vec<Vec<u8>>; 2]>>,
    is_garbled: Rc<Cell<bool>>,
    worker: Worker,
    threads: CommsGuard,
}

impl Dataflow {
    /// `links` has one for each process but this one.
    pub(super) fn start(links: Vec<Option<Link>>, process: usize) -> io::Result<Self> {
        let inboxes = Rc::new(RefCell::new([(); 2].map(|()| vec![Vec::new(); links.len()])));
        let mut hooks = Hooks::default();
        hooks.refill.logic = Arc::new(|_| Box::new(vec![0; BUFFER_BYTES]));
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) =
            initialize_networking_from_sockets(local, links, process, 1, hooks)?;
        let allocator = Allocator::Tcp(builders.pop().expect("one per worker").build());
        // A worker with no clock never sleeps.
        let (config, clock) = (WorkerConfig::default().idle_spin(Duration::ZERO), Instant::now());
        let mut worker = Worker::new(config, allocator, Some(clock));
        let (mut input, probe) = (InputHandle::<u64, Pieces>::new(), probe::Handle::new());
        let is_garbled = Rc::<Cell<bool>>::default();
        let (delivered, garbled) = (Rc::clone(&inboxes), Rc::clone(&is_garbled));
        worker.dataflow::<u64, _, _>(|scope| {
            let pact = DistributorPact(|_| ByAddress);
            let done = input.to_stream(scope).unary::<Pieces, _, _, _>(pact, "Deliver", |_, _| {
                move |pieces, _| {
                    pieces.for_each(|epoch, piece: &mut Piece| {
                        let parity = epoch.stamp().expect_singleton() % 2;
                        let inbox = &mut delivered.borrow_mut()[parity as usize];
                        match inbox.get_mut(piece.from) {
                            Some(letter) if letter.is_empty() => {
                                std::mem::swap(letter, &mut piece.bytes)
                            }
                            Some(letter) if (letter.len() as u64) < MOST_LETTER_BYTES => {
                                letter.append(&mut piece.bytes)
                            }
                            _ => garbled.set(true),
                        }
                    });
                }
            });
            done.probe_with(&probe);
        });
        Ok(Self { input, probe, inboxes, is_garbled, worker, threads })
    }

    /// Sends this epoch's letters, one for each process in order, and closes the epoch.
    pub(super) fn post(&mut self, letters: &[&[u8]]) {
        let from = self.worker.index();
        for (to, letter) in letters.iter().enumerate() {
            for bytes in letter.chunks(PIECE_BYTES) {
                self.input.send_batch(&mut Piece { from, to, bytes: bytes.to_vec() });
            }
        }
        self.input.advance_to(self.input.time() + 1);
        self.worker.step();
    }

    /// Waits until the epoch just closed is over everywhere, and returns its letters by sender.
    /// That wait is the back-pressure: at most one epoch's letters are in flight.
    pub(super) fn collect(&mut self, alarm: &Alarm) -> Result<Vec<Vec<u8>>, Error> {
        let open = *self.input.time();
        while self.probe.less_than(&open) && !self.is_garbled.get() {
            alarm.check()?;
            self.worker.step_or_park(Some(NAP));
        }
        if self.is_garbled.get() {
            return Err(Error::senseless());
        }
        let inbox = &mut self.inboxes.borrow_mut()[((open - 1) % 2) as usize];
        Ok(inbox.iter_mut().map(std::mem::take).collect())
    }

    /// Waits for every process to finish too, and for the last bytes to be sent.
    pub(super) fn finish(self, alarm: &Alarm) -> Result<(), Error> {
        let Self { input, mut worker, threads, .. } = self;
        input.close();
        let mut outcome = Ok(());
        while outcome.is_ok() && worker.step_or_park(Some(NAP)) {
            outcome = alarm.check();
        }
        alarm.disarm();
        drop(worker);
        drop(threads);
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_with_nothing_to_do_may_sleep() {
        let mut dataflow = Dataflow::start(vec![None], 0).unwrap();
        dataflow.post(&[b"a letter"]);
        assert_eq!(dataflow.collect(&Alarm::default()).unwrap(), [b"a letter"]);
        (0..10).for_each(|_| _ = dataflow.worker.step());
        assert_eq!(dataflow.worker.activations().borrow().empty_for(), None);
    }
}
