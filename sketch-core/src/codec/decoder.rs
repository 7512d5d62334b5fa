//! Reading the byte form.

use std::io::Read;

use super::format::{ANNOTATED, DecodeError, FORMAT_VERSION, FRAME_BYTES, MAGIC};

/// Reads what an [`Encoder`](super::Encoder) wrote, checking each frame before any of it is used.
///
/// Every method fails on bytes that are truncated or damaged.
pub struct Decoder<'a> {
    reader: &'a mut dyn Read,
    frame: Vec<u8>,
    position: usize,
    checksum: crc32fast::Hasher,
    version: u32,
    kind: String,
    notes: Vec<u8>,
}

impl<'a> Decoder<'a> {
    /// Reads the magic bytes, the version and the kind.
    pub fn new(reader: &'a mut dyn Read) -> Result<Self, DecodeError> {
        let mut magic = Vec::new();
        reader.take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        if magic.is_empty() || !MAGIC.starts_with(&magic) {
            return Err(DecodeError::NotASketch);
        }
        let version = read_u32(reader)?;
        if version > FORMAT_VERSION {
            return Err(DecodeError::NewerVersion(version));
        }
        DecodeError::unless(version > 0, "there is no format version 0")?;
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&MAGIC);
        checksum.update(&version.to_le_bytes());
        let mut decoder = Self {
            reader,
            frame: Vec::new(),
            position: 0,
            checksum,
            version,
            kind: String::new(),
            notes: Vec::new(),
        };
        decoder.kind = decoder.text()?;
        if decoder.kind == ANNOTATED {
            decoder.notes = decoder.bytes()?;
            decoder.kind = decoder.text()?;
        }
        Ok(decoder)
    }

    /// The version of the format that the bytes are in.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The notes that were saved with the sketch, if any.
    pub fn notes(&self) -> &[u8] {
        &self.notes
    }

    /// The kind of sketch that the bytes hold.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// Reads `N` bytes.
    pub fn raw<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        if let Some(bytes) = self.frame[self.position..].first_chunk() {
            self.position += N;
            return Ok(*bytes);
        }
        let mut bytes = [0; N];
        for byte in &mut bytes {
            if self.position == self.frame.len() {
                self.next_frame()?;
                DecodeError::unless(!self.frame.is_empty(), "its contents end early")?;
            }
            *byte = self.frame[self.position];
            self.position += 1;
        }
        Ok(bytes)
    }

    /// Reads a flag.
    pub fn bool(&mut self) -> Result<bool, DecodeError> {
        let [byte] = self.raw()?;
        DecodeError::unless(byte <= 1, "a flag is neither 0 nor 1")?;
        Ok(byte == 1)
    }

    /// Reads four bytes.
    pub fn u32(&mut self) -> Result<u32, DecodeError> {
        self.raw().map(u32::from_le_bytes)
    }

    /// Reads eight bytes.
    pub fn u64(&mut self) -> Result<u64, DecodeError> {
        self.raw().map(u64::from_le_bytes)
    }

    /// Reads eight bytes, in two's complement.
    pub fn i64(&mut self) -> Result<i64, DecodeError> {
        self.raw().map(i64::from_le_bytes)
    }

    /// Reads eight bytes, in IEEE 754 form.
    pub fn f64(&mut self) -> Result<f64, DecodeError> {
        self.u64().map(f64::from_bits)
    }

    /// Reads a size or an index.
    pub fn usize(&mut self) -> Result<usize, DecodeError> {
        usize::try_from(self.u64()?).map_err(|_| DecodeError::Damaged("a size is out of range"))
    }

    /// Reads a length and UTF-8 bytes.
    pub fn text(&mut self) -> Result<String, DecodeError> {
        String::from_utf8(self.bytes()?).map_err(|_| DecodeError::Damaged("a text is not UTF-8"))
    }

    /// Reads a length and bytes.
    pub fn bytes(&mut self) -> Result<Vec<u8>, DecodeError> {
        let (length, mut bytes) = (self.usize()?, Vec::new());
        while bytes.len() < length {
            // Reading one byte moves to the next frame when this one has ended.
            bytes.extend(self.raw::<1>()?);
            let more = (length - bytes.len()).min(self.frame.len() - self.position);
            bytes.extend_from_slice(&self.frame[self.position..][..more]);
            self.position += more;
        }
        Ok(bytes)
    }

    /// Reads a length and then each item. Memory grows with the items read, not with the length
    /// claimed.
    pub fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, DecodeError>,
    ) -> Result<Vec<T>, DecodeError> {
        let length = self.usize()?;
        let mut items = Vec::with_capacity(length.min(FRAME_BYTES / size_of::<T>().max(1)));
        for _ in 0..length {
            items.push(read(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// Checks that the byte form, and the reader, end here.
    pub fn finish(mut self) -> Result<(), DecodeError> {
        if self.position == self.frame.len() {
            self.next_frame()?;
        }
        let ended = self.frame.is_empty() && self.reader.read(&mut [0])? == 0;
        DecodeError::unless(ended, "bytes follow its end")
    }

    fn next_frame(&mut self) -> Result<(), DecodeError> {
        let length = read_u32(self.reader)?;
        DecodeError::unless(length as usize <= FRAME_BYTES, "a frame is too long")?;
        self.frame.resize(length as usize, 0);
        self.position = 0;
        self.reader.read_exact(&mut self.frame)?;
        self.checksum.update(&length.to_le_bytes());
        self.checksum.update(&self.frame);
        let intact = read_u32(self.reader)? == self.checksum.clone().finalize();
        DecodeError::unless(intact, "a checksum does not match")
    }
}

fn read_u32(reader: &mut dyn Read) -> Result<u32, DecodeError> {
    let mut bytes = [0; 4];
    reader.read_exact(&mut bytes)?;
    Ok(u32::from_le_bytes(bytes))
}
