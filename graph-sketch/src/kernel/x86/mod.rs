//! The x86-64 backends. A value of a backend's type, or of its vector type, proves that the CPU
//! supports it: nothing but `detect` makes the first.

/// Declares a backend and the features that it proves.
macro_rules! backend {
    ($name:ident, $($feature:tt),+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::kernel) struct $name(pub(super) ());

        impl $name {
            pub(in crate::kernel) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl crate::kernel::vector::InstructionSet for $name {
            #[inline(always)]
            fn run<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])+
                fn compiled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `self` came from `detect`.
                unsafe { compiled(work) }
            }

            #[inline(always)]
            fn masked(self, cell: Cell, mask: Cell) -> Cell {
                // SAFETY: `self` proves SSE2, and the conversions are between integers of equal size.
                unsafe {
                    let [cell, mask] = transmute::<[Cell; 2], [__m128i; 2]>([cell, mask]);
                    transmute::<__m128i, Cell>(_mm_and_si128(cell, mask))
                }
            }

            #[inline(always)]
            fn equal_bytes(self, bytes: &[u8; 64], wanted: u8) -> u64 {
                self.compare_bytes(bytes, wanted)
            }
        }
    };
}

/// Defines vector methods from expressions over the intrinsics' own type.
macro_rules! intrinsics {
    ($($method:ident($this:tt $(, $vector:ident)* $(; $scalar:ident)?) => $body:expr;)+) => {$(
        #[inline(always)]
        fn $method(self $(, $vector: Self)* $(, $scalar: u32)?) -> Self {
            let $this = self.0;
            $(let $vector = $vector.0;)*
            // SAFETY: `self` proves the instruction set, and these intrinsics touch no memory.
            Self(unsafe { $body })
        }
    )+};
}

mod avx2;
mod avx512;

pub(super) use avx2::Avx2;
pub(super) use avx512::Avx512;
