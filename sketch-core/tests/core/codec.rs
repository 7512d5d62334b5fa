use sketch_core::Persist;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

#[derive(Debug, PartialEq)]
struct Words(Vec<u64>);

impl Persist for Words {
    const KIND: &'static str = "words";

    fn encode(&self, out: &mut Encoder<'_>) {
        out.list(self.0.iter().copied(), Encoder::u64);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        input.list(Decoder::u64).map(Self)
    }
}

#[test]
fn contents_of_any_number_of_frames_come_back() {
    for length in [0, 1, 8189, 8190, 30_000] {
        testkit::laws::persistent(&Words((0..length).collect()), |words| words.0.clone());
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let bytes = Words(vec![1, 2, 3]).to_bytes();
    for place in 1..bytes.len() {
        assert!(matches!(Words::from_bytes(&bytes[..place]), Err(DecodeError::Truncated)));
    }
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(Words::from_bytes(&damaged).is_err(), "bit {bit}");
    }
}

#[test]
fn each_fault_has_its_own_error() {
    let bytes = Words(vec![1]).to_bytes();
    let message = |bytes: &[u8]| Words::from_bytes(bytes).unwrap_err().to_string();
    assert_eq!(message(b"1 2\n"), "not a saved sketch");
    assert!(message(&[&bytes[..8], &[3, 0, 0, 0]].concat()).contains("version 3"));
    assert!(message(&[&bytes[..], b"x"].concat()).contains("bytes follow its end"));
    assert!(message(&testkit::laws::framed("other", &[])).contains("\"other\", not \"words\""));
    // A claimed length allocates nothing.
    assert!(message(&testkit::laws::framed("words", &[0x7f; 8])).contains("end early"));
}

#[test]
fn a_failed_write_is_reported() {
    assert!(Words(vec![1; 100]).write_to(&mut [0; 100][..]).is_err());
}
