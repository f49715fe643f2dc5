//! What each version of the firmware changed, apart from its keywords and its builds.
//!
//! Code asks [`Firmware::has`] or [`Firmware::allows`] about a change, and compares no versions.

use crate::Firmware;

/// Declares [`Change`] from rows of a name, the version that brought it, and its description.
macro_rules! changes {
    ($($name:ident: $since:ident, $description:literal;)*) => {
        /// One way in which a version differs from the one before it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Change {
            $(#[doc = concat!("``", $description, "``")] $name,)*
        }

        impl Change {
            /// Returns the version that brought it.
            #[inline]
            pub const fn since(self) -> Firmware {
                match self {
                    $(Self::$name => Firmware::$since,)*
                }
            }

            /// Says what that version does, in words that follow "Firmware" and its name.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$name => $description,)*
                }
            }
        }
    };
}

changes! {
    // The language.
    MinusAfterPower: V7_00, "raises to a power before it negates, so that -2^2 is -4";

    // Commands, functions and drawing.

    // The profiler and the compiler.

    // Graphics engines.

    // GUI controls and input devices.

    // The library and the slots.

    // CSUBs and sound.

    // Builds and limits.

    // What 6.03 changed.
    FolderIsNotFile: V6_03, "gives -1 for MM.INFO(EXISTS FILE) of a folder";
}
