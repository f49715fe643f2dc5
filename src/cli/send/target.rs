//! Works out the build and the version of the firmware from what a board says of itself.

use hotline_board::{Board, Firmware};
use hotline_desktop::serial::Identity;

pub(super) struct Target {
    /// It is missing for a build that Hotline does not know.
    pub board: Option<&'static Board>,
    /// The latest known version that is not later than the board's, or else the oldest.
    pub firmware: Firmware,
    /// The board's own version, such as `6.02.01`.
    pub version: String,
    /// Whether Hotline knows that very release.
    pub is_known_version: bool,
}

impl Target {
    pub fn of(identity: &Identity) -> Self {
        // MM.VER has two digits for each part of the version.
        let digits = |number: f64| ((number * 1e6).round() / 100.0) as u64;
        let release = |number: f64| digits(number) / 100;
        let own = release(identity.version);
        let mut known = Firmware::ALL.into_iter();
        let firmware = known.rfind(|it| release(it.number()) <= own);
        let nearest = firmware.unwrap_or(Firmware::ALL[0]);
        Self {
            board: build_of(identity, nearest),
            firmware: nearest,
            version: format!(
                "{}.{:02}.{:02}",
                own / 100,
                own % 100,
                digits(identity.version) % 100
            ),
            is_known_version: firmware.is_some_and(|it| release(it.number()) == own),
        }
    }
}

fn build_of(identity: &Identity, firmware: Firmware) -> Option<&'static Board> {
    // The two packages of the RP2350 differ only in their pins.
    let plain = |device: &str| device.to_ascii_uppercase().replace("RP2350B", "RP2350A");
    let is_same = |build: &&Board| plain(&build.device()) == plain(&identity.device);
    let mut builds = firmware.builds().iter().filter(is_same);
    let has_platform = |it: &&Board| it.platform().eq_ignore_ascii_case(&identity.platform);
    builds.clone().find(has_platform).or_else(|| builds.next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_board_is_known_by_its_answers() {
        for (device, platform, number, expected) in [
            ("PicoMite", "", 6.03, "PICO 6.03 6.03.00 true"),
            (
                "PicoMite",
                "PicoCalc",
                6.000223,
                "PICOCALC 6.00 6.00.02 true",
            ),
            (
                "PicoMite RP2350B",
                "My own",
                7.000099,
                "PICORP2350 7.00 7.00.00 true",
            ),
            ("PicoMiteVGAUSB", "", 6.0201, "VGAUSB 6.00 6.02.01 false"),
            ("Micromite", "", 5.0505, "- 6.00 5.05.05 false"),
        ] {
            let target = Target::of(&Identity {
                device: device.into(),
                version: number,
                platform: platform.into(),
            });
            let name = target.board.map_or("-", |board| board.name);
            let Target {
                firmware,
                version,
                is_known_version,
                ..
            } = target;
            assert_eq!(
                format!("{name} {firmware} {version} {is_known_version}"),
                expected
            );
        }
    }
}
