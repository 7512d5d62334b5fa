//! Arrow's arrays as [`Values`].

use std::error::Error;

use arrow_array::builder::StringBuilder;
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    AnyDictionaryArray, Array, ArrayRef, FixedSizeBinaryArray, StringArray, make_array,
    new_null_array,
};
use arrow_data::transform::MutableArrayData;
use arrow_schema::{ArrowError, DataType, TimeUnit};
use graph_io::{IdType, Value, Values};

/// Before the hexadecimal of bytes that are not text.
pub(crate) const BYTES_PREFIX: &str = "0x";

pub(crate) fn id_type(of: &DataType) -> Option<IdType> {
    use DataType::*;
    let bits = 8 * of.primitive_width().unwrap_or(0) as u32;
    Some(match of {
        Int8 | Int16 | Int32 | Int64 => IdType::Signed(bits),
        UInt8 | UInt16 | UInt32 | UInt64 => IdType::Unsigned(bits),
        Decimal32(_, 0) | Decimal64(_, 0) | Decimal128(_, 0) => IdType::Signed(64),
        Float32 | Float64 => IdType::Number,
        Utf8 | LargeUtf8 | Utf8View => IdType::Text,
        FixedSizeBinary(16) => IdType::Uuid,
        FixedSizeBinary(_) | Binary | LargeBinary | BinaryView => IdType::Bytes,
        Dictionary(_, values) => id_type(values)?,
        _ => return None,
    })
}

/// An array of a type that [`Values::to_vec`] knows.
pub(crate) struct Column(ArrayRef);

impl Column {
    pub(crate) fn boxed(array: ArrayRef) -> Result<Box<dyn Values>, Box<dyn Error>> {
        use DataType::*;
        let spelt = |bytes: &mut dyn Iterator<Item = Option<&[u8]>>| {
            StringArray::from_iter(bytes.map(|it| it.map(spell_bytes)))
        };
        let texts = match array.data_type() {
            Dictionary(..) => return Self::boxed(looked_up(array.as_any_dictionary())?),
            FixedSizeBinary(16) => spell_uuids(array.as_fixed_size_binary()),
            FixedSizeBinary(_) => spelt(&mut array.as_fixed_size_binary().iter()),
            Binary => spelt(&mut array.as_binary::<i32>().iter()),
            LargeBinary => spelt(&mut array.as_binary::<i64>().iter()),
            BinaryView => spelt(&mut array.as_binary_view().iter()),
            Decimal128(_, 0) => array
                .as_primitive::<Decimal128Type>()
                .iter()
                .map(|it| it.map(|it| it.to_string()))
                .collect(),
            Decimal32(..) | Decimal64(..) | Decimal128(..) | Null | Boolean | Date32 | Date64
            | Timestamp(..) => return Ok(Box::new(Self(array))),
            other if id_type(other).is_some() => return Ok(Box::new(Self(array))),
            other => {
                return Err(
                    format!("a column of {other} holds neither ids, ops nor weights").into()
                );
            }
        };
        Ok(Box::new(Self(std::sync::Arc::new(texts))))
    }

    fn each<T: ArrowPrimitiveType>(
        &self,
        value: impl Fn(T::Native) -> Value<'static>,
    ) -> Vec<Value<'_>> {
        let array = self.0.as_primitive::<T>();
        match array.null_count() {
            0 => array.values().iter().copied().map(value).collect(),
            _ => array.iter().map(|it| it.map_or(Value::Null, &value)).collect(),
        }
    }
}

/// The value of each key. `arrow_select::take` does the same, but its many kernels take a minute to optimise.
fn looked_up(dictionary: &dyn AnyDictionaryArray) -> Result<ArrayRef, ArrowError> {
    let (values, keys) = (dictionary.values().to_data(), dictionary.keys());
    if values.is_empty() {
        return Ok(new_null_array(values.data_type(), keys.len()));
    }
    let mut taken = MutableArrayData::new(vec![&values], true, keys.len());
    for (row, key) in dictionary.normalized_keys().into_iter().enumerate() {
        match keys.is_null(row) {
            true => taken.try_extend_nulls(1)?,
            false => taken.try_extend(0, key, key + 1)?,
        }
    }
    Ok(make_array(taken.freeze()))
}

fn digits(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

fn spell_uuids(uuids: &FixedSizeBinaryArray) -> StringArray {
    const PLACES: [usize; 16] = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
    let mut texts = StringBuilder::with_capacity(uuids.len(), 36 * uuids.len());
    for uuid in uuids {
        let mut text = [b'-'; 36];
        for (&byte, place) in uuid.unwrap_or_default().iter().zip(PLACES) {
            text[place..place + 2].copy_from_slice(&digits(byte));
        }
        texts.append_option(uuid.and(str::from_utf8(&text).ok()));
    }
    texts.finish()
}

/// Older writers do not say that their bytes are text.
fn spell_bytes(bytes: &[u8]) -> String {
    let hexadecimal = || {
        BYTES_PREFIX
            .chars()
            .chain(bytes.iter().flat_map(|&it| digits(it)).map(char::from))
            .collect()
    };
    let is_text = |text: &&str| !text.contains(char::is_control) && !text.starts_with(BYTES_PREFIX);
    str::from_utf8(bytes).ok().filter(is_text).map_or_else(hexadecimal, String::from)
}

/// The number of few decimals that `single` stands for, so that 0.9 is not less than 0.9.
fn widen(single: f32) -> f64 {
    let rounded = (f64::from(single) * 1e6).round() / 1e6;
    if rounded as f32 == single { rounded } else { single.into() }
}

fn decimal(digits: i64, scale: i8) -> Value<'static> {
    if scale == 0 {
        Value::Signed(digits)
    } else {
        Value::Number(digits as f64 / 10f64.powi(scale.into()))
    }
}

fn texts<'a>(texts: impl IntoIterator<Item = Option<&'a str>>) -> Vec<Value<'a>> {
    texts.into_iter().map(|text| text.map_or(Value::Null, Value::Text)).collect()
}

impl Values for Column {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn to_ids(&self) -> Option<Vec<u32>> {
        fn narrowed<T: Copy + Into<i128>>(values: &[T]) -> Option<Vec<u32>> {
            let all_bits = values.iter().fold(0, |bits, &it| bits | it.into() as u64);
            (all_bits >> 32 == 0).then(|| values.iter().map(|&it| it.into() as u32).collect())
        }
        match self.0.data_type() {
            _ if self.0.null_count() > 0 => None,
            DataType::Int32 => narrowed(self.0.as_primitive::<Int32Type>().values()),
            DataType::Int64 => narrowed(self.0.as_primitive::<Int64Type>().values()),
            DataType::UInt32 => narrowed(self.0.as_primitive::<UInt32Type>().values()),
            DataType::UInt64 => narrowed(self.0.as_primitive::<UInt64Type>().values()),
            _ => None,
        }
    }

    fn to_vec(&self) -> Vec<Value<'_>> {
        use DataType::*;
        let time = |per_second: f64| move |ticks: i64| Value::Time(ticks as f64 / per_second);
        match *self.0.data_type() {
            Int8 => self.each::<Int8Type>(|it| Value::Signed(it.into())),
            Int16 => self.each::<Int16Type>(|it| Value::Signed(it.into())),
            Int32 => self.each::<Int32Type>(|it| Value::Signed(it.into())),
            Int64 => self.each::<Int64Type>(Value::Signed),
            UInt8 => self.each::<UInt8Type>(|it| Value::Unsigned(it.into())),
            UInt16 => self.each::<UInt16Type>(|it| Value::Unsigned(it.into())),
            UInt32 => self.each::<UInt32Type>(|it| Value::Unsigned(it.into())),
            UInt64 => self.each::<UInt64Type>(Value::Unsigned),
            Float32 => self.each::<Float32Type>(|it| Value::Number(widen(it))),
            Float64 => self.each::<Float64Type>(Value::Number),
            Decimal32(_, scale) => self.each::<Decimal32Type>(|it| decimal(it.into(), scale)),
            Decimal64(_, scale) => self.each::<Decimal64Type>(|it| decimal(it, scale)),
            Decimal128(_, scale) => self
                .each::<Decimal128Type>(|it| Value::Number(it as f64 / 10f64.powi(scale.into()))),
            Date32 => self.each::<Date32Type>(|days| Value::Time(86_400.0 * f64::from(days))),
            Date64 => self.each::<Date64Type>(time(1e3)),
            Timestamp(TimeUnit::Second, _) => self.each::<TimestampSecondType>(time(1.0)),
            Timestamp(TimeUnit::Millisecond, _) => self.each::<TimestampMillisecondType>(time(1e3)),
            Timestamp(TimeUnit::Microsecond, _) => self.each::<TimestampMicrosecondType>(time(1e6)),
            Timestamp(TimeUnit::Nanosecond, _) => self.each::<TimestampNanosecondType>(time(1e9)),
            Boolean => {
                self.0.as_boolean().iter().map(|it| it.map_or(Value::Null, Value::Flag)).collect()
            }
            Utf8 => texts(self.0.as_string::<i32>()),
            LargeUtf8 => texts(self.0.as_string::<i64>()),
            Utf8View => texts(self.0.as_string_view()),
            _ => vec![Value::Null; self.0.len()],
        }
    }
}
