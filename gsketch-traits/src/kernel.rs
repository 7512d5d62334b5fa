//! The choice of instruction set.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// An instruction set that this CPU can update sketches with. All give the same bits.
///
/// The default is the fastest. Parse `"avx512"`, `"avx2"` or `"portable"` to force another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(&'static str);

impl Kernel {
    const PORTABLE: Self = Self("portable");

    /// The kernels that this CPU supports, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectorised = {
            macro_rules! has {
                ($($feature:tt)+) => { $(is_x86_feature_detected!($feature))&&+ };
            }
            let avx2 = has!("avx2" "bmi1" "bmi2" "popcnt");
            let avx512 = avx2 && has!("avx512f" "avx512vl" "avx512bw" "avx512dq");
            [avx512.then_some(Self("avx512")), avx2.then_some(Self("avx2"))]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let vectorised = [None];
        vectorised.into_iter().flatten().chain([Self::PORTABLE])
    }

    /// The name that parses to this kernel.
    pub fn name(self) -> &'static str {
        self.0
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::available().find(|kernel| kernel.0 == name).ok_or(Error::Parameter {
            name: "the kernel",
            expected: "avx512, avx2 or portable, and one that this CPU supports",
        })
    }
}
