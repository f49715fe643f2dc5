//! The kinds of sound that PLAY can start.

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Tone,
    Voices,
    Wav,
    Flac,
    Mp3,
    Module,
    Array,
    Sample,
    Bbc,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tone => "TONE",
            Self::Voices => "SOUND",
            Self::Wav => "WAV",
            Self::Flac => "FLAC",
            Self::Mp3 => "MP3",
            Self::Module => "MOD",
            Self::Array => "ARRAY",
            Self::Sample => "SAMPLE",
            Self::Bbc => "BBC",
        }
    }
}
