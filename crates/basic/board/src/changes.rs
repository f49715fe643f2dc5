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
    SingleElementDimension: V7_00, "lets a dimension have only one element";
    ArrayAssignment: V7_00, "assigns one whole array to another";
    ArrayResult: V7_00, "lets a FUNCTION return an array";
    CommandAsVariable: V7_00, "takes a command's name before = for a variable";
    StrictBlockComments: V7_00, "takes /* and */ only at the start of a line, outside routines";
    TextAfterArguments: V7_00, "refuses text after the brackets around a SUB's arguments";
    DuplicateLabel: V7_00, "refuses a program that has the same label twice";
    ShorterNames: V7_00, "refuses a name of more than 31 characters";
    LongLine: V7_00, "refuses a line of more than 255 bytes, as written or as tokenised";
    BoundOfMissingDimension: V7_00, "refuses BOUND of a dimension that the array lacks";
    SubtractionOverflow: V7_00, "stops with \"Overflow\" when a difference is infinite";
    StrictIntegers: V7_00, "refuses to make an integer of NAN, or INT and FIX of a huge number";
    SizeInMemoryError: V7_00, "says how many bytes it had not enough memory for";
    ChoiceOfFraction: V7_00, "takes a test of CHOICE between -1 and 1 for true, unless it is 0";
    NarrowTabStops: V7_00, "moves POS and TAB's column to a multiple of 8 at a comma, not of 14";
    FileColumns: V7_00, "keeps a column for TAB in each file, apart from the console's";
    ForAfterThen: V7_00, "counts a FOR after THEN or ELSE when it looks for a NEXT";
    ElseIfErrorLine: V7_00, "reports a faulty ELSEIF at its own line";
    HandlerErrorPolicy: V7_00, "ends an interrupt's ON ERROR with the interrupt";
    SkipOutlastsFunction: V7_00, "does not count a FUNCTION's statements against ON ERROR SKIP";
    OmittedArray: V7_00, "refuses a call that leaves out an array";
    RestorePrefersLabel: V7_00, "takes RESTORE's name for a label, even if a variable has it too";
    ReadOfMembers: V7_00, "refuses to READ one member of every element of an array";

    // Commands, functions and drawing.
    StandardTwister: V7_00, "gives other numbers from MATH(RAND) for each seed";
    CrossingCountsFromBase: V7_00, "adds OPTION BASE to the result of MATH(CROSSING)";
    MathRoundsLast: V7_00, "rounds the results of MATH ADD and POWER, and not their operand";
    WindowRounds: V7_00, "rounds in MATH WINDOW, and gives the low end for equal elements";
    SignalNeedsTwoPoints: V7_00, "refuses a single point in MATH FFT and MATH SINC";
    EncodingChecksOperands: V7_00, "refuses a().member in MATH's CRCs, AES128 and BASE64";
    MathNamesLoneMember: V7_00, "has its own error for one structure's member as an array in MATH";
    TrimTakesSmallLetters: V7_00, "takes l, r and b for the ends in TRIM$";
    JsonHasLimits: V7_00, "refuses JSON that is over 128 deep, and long names in a path";
    StructLoadNeedsAllData: V7_00, "stops at a STRUCT LOAD from a file that is too short";
    KeptVariableMustBeGlobal: V7_00, "refuses a LOCAL in a command that goes on using it";
    TextAfterInfoIsError: V7_00, "refuses text after FONT, FLASH or BOOT in MM.INFO";
    NoVariableTable: V7_00, "has no PEEK(VARTBL) or POKE VARTBL";
    PauseHasLimit: V7_00, "pauses for at most 2147483647 ms";
    BusReadFitsString: V7_00, "refuses to read more from a bus than a string's LENGTH";
    ChainKeepsSettings: V7_00, "keeps the font, the colours and OPTION LOCAL VARIABLES in a CHAIN";
    TypedChainRuns: V7_00, "takes CHAIN at the prompt for RUN";
    ShiftSelectsLeftAndUp: V7_00, "has codes for the left and up arrows with Shift";
    OnKeyIgnoresEarlierPresses: V7_00, "runs ON KEY's handler only for later presses of its key";
    AlbumMixesFormats: V7_00, "plays the WAV, FLAC and MP3 files of a folder together";
    PlayArrayNeedsSilence: V7_00, "refuses PLAY ARRAY while another sound plays";
    SoundHandlerEndsWithSound: V7_00, "does not run a finished sound's handler for the next sound";
    BandLimitedWaves: V7_00, "band-limits the square and sawtooth waves of PLAY SOUND";
    CompactBmp: V7_00, "saves a picture of up to 256 colours as a compressed BMP file";
    PictureFormatIsChecked: V7_00, "has its own errors for a bad BMP or PNG file";
    MergeOnMonitor: V7_00, "merges buffer 2 over F on a monitor";
    PixelGivesShownColour: V7_00, "reads the colour that is shown from a pixel of mode 5";
    ModeFiveMayIgnoreMap: V7_00, "uses MAP in mode 5 only at the two lowest resolutions";
    ModeOneIsChecked: V7_00, "refuses BLIT FLASH, LAYER TOP and a TILE off the screen in mode 1";
    BlitMovesTiles: V7_00, "moves the colours of whole tiles with a BLIT in mode 1";
    BlitSourceIsChecked: V7_00, "refuses a BLIT FRAMEBUFFER from outside the buffer, on VGA";
    SpriteLoadIsChecked: V7_00, "refuses a SPRITE LOAD over a copy or a sprite of another size";
    ShowSafeChangesLayer: V7_00, "obeys a new layer in SPRITE SHOW SAFE";
    CollisionAwaitsHandler: V7_00, "keeps a collision of sprites until its handler has run";
    PlotCountsPoints: V7_00, "draws all the points of a LINE PLOT that has a start or a step";
    MoreSolids: V7_00, "has 32 objects for DRAW3D, and not 8";
    SolidsAreChecked: V7_00, "checks the vertices, the faces and the camera of DRAW3D";

    // The profiler and the compiler.
    Symbols: V7_00, "stores names as symbols, and keeps locals on a stack";
    Compiler: V7_00, "compiles a program on the RP2350, after OPTION COMPILE ON";
    LocalPeak: V7_00, "reports the most locals that a profiled program has had at once";
    FastDo: V6_03, "tests a variable against a number quickly at the end of a DO loop";

    // Graphics engines.

    // GUI controls and input devices.

    // The library and the slots.
    FlashEraseInPrograms: V7_00, "takes FLASH ERASE in a program";
    ReadGoesOnIntoLibrary: V7_00, "goes on to the library's DATA when the program's runs out";
    ImagesInRamSlots: V7_00, "takes the RAM slots as image slots 4 to 8";
    ImageSizesInSlotLists: V7_00, "gives the size of an image in FLASH LIST and RAM LIST";

    // CSUBs and sound.
    CallTableInVectors: V6_03, "lets a CSUB find the call table through the vector table";
    CallTableOfBuffers: V6_03, "gives CSUBs the frame buffers, DrawPixel and more arithmetic";
    CallTableOfStrings: V7_00, "gives CSUBs routines for strings, 64-bit integers and pins";
    SixteenCSubArguments: V7_00, "passes up to 16 arguments to a CSUB on the RP2350";

    // Builds and limits.
    SymbolTables: V7_00, "keeps tables of a program's names in the heap";
    VariablesInHeap: V7_00, "takes the room for variables from the heap";
    RunResetsNameSlots: V7_00, "undoes OPTION LOCAL VARIABLES at RUN and LOAD";
    SmallerPrograms: V7_00, "takes programs of at most 208 KB on the RP2350 builds that have no monitor";
    NoTraceCache: V7_00, "has no trace cache";
    MissingUsbDriveIsError: V7_00, "stops at any use of drive C: while no USB drive is plugged in";
    BluetoothHostLosesAudio: V7_00, "has only I2S and Bluetooth sound on the Bluetooth host builds";
    MinimalLosesSensorFusion: V7_00, "leaves MATH SENSORFUSION out of the minimal build";
    HdmiWebHasOwnName: V7_00, "no longer gives WebMite for MM.DEVICE$ on the HDMIWEB build";

    // What 6.03 changed.
    FolderIsNotFile: V6_03, "gives -1 for MM.INFO(EXISTS FILE) of a folder";
    KeyDownOnEveryBuild: V6_03, "has KEYDOWN on the builds without USB too";
    ModesOnPanels: V6_03, "has MODE and MAP for an LCD on an RP2350";
}
