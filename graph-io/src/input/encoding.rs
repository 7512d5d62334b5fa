//! Recognising text encodings, and turning them into UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};
use graph_labels::reading::Message;

use super::Peek;
use crate::{Error, Setting};

/// UTF-16 with no byte-order mark, which shows as a zero in every other byte.
pub(super) fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = head[..head.len().min(512)].as_chunks::<2>();
    let mostly = |is_ascii: fn(&[u8; 2]) -> bool| {
        let ascii = units.iter().filter(|unit| is_ascii(unit)).count();
        units.len() >= 3 && 2 * ascii > units.len() && !units.contains(&[0, 0])
    };
    // UTF-16 may have been appended to plain text.
    let first_line =
        head.iter().take_while(|byte| byte.is_ascii_graphic() || b" \t\r".contains(byte)).count();
    if first_line > 2 && head.get(first_line) == Some(&b'\n') {
        None
    } else if mostly(|unit| unit[1] == 0) {
        Some(UTF_16LE)
    } else {
        mostly(|unit| unit[0] == 0).then_some(UTF_16BE)
    }
}

/// The encoding that an XML declaration names. It could not have been read if that were UTF-16.
pub(super) fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Encoding::for_label_no_replacement(rest.split(|byte| b"\"'".contains(byte)).nth(1)?)
        .map(Encoding::output_encoding)
}

/// Reads as UTF-8, and fails on bytes that the encoding does not allow.
pub(super) struct Transcoded {
    source: Peek,
    decoder: Decoder,
    ready: io::Cursor<Vec<u8>>,
    state: State,
}

#[derive(PartialEq, Eq)]
enum State {
    Reading,
    Ended,
    /// Reported once the good text before it has been read, so that the line number is right.
    Malformed,
}

impl Transcoded {
    pub(super) fn new(source: Peek, encoding: &'static Encoding) -> Self {
        let decoder = encoding.new_decoder_without_bom_handling();
        Self { source, decoder, ready: io::Cursor::default(), state: State::Reading }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let mut piece = [0; 16 << 10];
        let read = self.source.read(&mut piece)?;
        let room = self.decoder.max_utf8_buffer_length_without_replacement(read);
        self.ready.set_position(0);
        let text = self.ready.get_mut();
        text.resize(room.expect("a piece is small"), 0);
        let (result, _, written) =
            self.decoder.decode_to_utf8_without_replacement(&piece[..read], text, read == 0);
        text.truncate(written);
        if result != DecoderResult::InputEmpty {
            self.state = State::Malformed;
        } else if read == 0 {
            self.state = State::Ended;
        }
        Ok(())
    }
}

impl Read for Transcoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.ready.read(buffer)?;
            if read > 0 || buffer.is_empty() || self.state == State::Ended {
                return Ok(read);
            }
            if self.state == State::Malformed {
                let cause =
                    format!("the text is cut short or is not {}", self.decoder.encoding().name());
                let message =
                    Message::new(cause).or_any("for another encoding", Setting::Encoding, "NAME");
                return Err(io::Error::other(Error::malformed(message)));
            }
            self.decode_more()?;
        }
    }
}
