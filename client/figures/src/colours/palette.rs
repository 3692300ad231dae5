//! Colours that stay apart for colour-blind readers.

use std::fmt;

use serde::{Serialize, Serializer};

/// The hues of Okabe and Ito (2008), and five more that were chosen to lie furthest from them under
/// simulated protanopia, deuteranopia and tritanopia.
pub(super) const CATEGORIES: [Colour; 12] = [
    Colour(0x0b6fb8),
    Colour(0xd55e00),
    Colour(0x009e73),
    Colour(0xe69f00),
    Colour(0xcc79a7),
    Colour(0x56b4e9),
    Colour(0x662200),
    Colour(0xf0e442),
    Colour(0x553355),
    Colour(0x99dd88),
    Colour(0x003377),
    Colour(0xaa5533),
];
/// For the categories that are left when those run out.
pub(super) const OTHER: Colour = Colour(0xcfd3d8);

/// A colour as 0xRRGGBB, written as in CSS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Colour(pub u32);

impl Colour {
    pub const INK: Self = Self(0x22292f);
    pub const FAINT: Self = Self(0x555f6a);
    pub const WHITE: Self = Self(0xffffff);

    /// Red, green and blue, from 0 to 1.
    pub fn channels(self) -> [f64; 3] {
        let [_, channels @ ..] = self.0.to_be_bytes();
        channels.map(|level| f64::from(level) / 255.0)
    }

    /// The colour that lies `share` of the way to another.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let pairs = self.channels().into_iter().zip(other.channels());
        let levels = pairs.map(|(from, to)| (255.0 * (from + share * (to - from))).round() as u32);
        Self(levels.fold(0, |colour, level| colour << 8 | level))
    }

    /// The same hue, dark enough for text and thin lines on white.
    pub fn legible(self) -> Self {
        const BRIGHTEST: f64 = 0.52;
        let [red, green, blue] = self.channels();
        let brightness = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        self.towards(Self(0), (1.0 - BRIGHTEST / brightness).max(0.0))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

impl Serialize for Colour {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(self)
    }
}

/// Colours from low to high. Lightness changes steadily, so the order survives in grey.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ramp([u32; 5]);

impl Ramp {
    /// Viridis (van der Walt and Smith 2015).
    pub const DATES: Self = Self([0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725]);
    /// Sand to wine.
    pub const NUMBERS: Self = Self([0xfdeec2, 0xf9b65c, 0xe8692e, 0xb3222f, 0x5c0a2e]);
    /// Mist to navy.
    pub const HEAT: Self = Self([0xe6eef6, 0xa6c8e4, 0x5a9bcf, 0x2465a8, 0x0b2c5e]);
    /// Enough to look smooth, and few enough for cells of one colour to share a path.
    pub const SHADES: u32 = 64;

    /// The colour at `share`, from 0 to 1.
    pub fn at(self, share: f64) -> Colour {
        let last = f64::from(Self::SHADES - 1);
        let place = (share.clamp(0.0, 1.0) * last).round() / last * (self.0.len() - 1) as f64;
        let stop = |place: f64| Colour(self.0[place as usize]);
        stop(place.floor()).towards(stop(place.ceil()), place.fract())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Normal sight, and the three kinds of dichromacy of Machado, Oliveira and Fernandes (2009).
    const SIGHTS: [[[f64; 3]; 3]; 4] = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ];

    /// CIELAB coordinates.
    fn seen(colour: Colour, sight: [[f64; 3]; 3]) -> [f64; 3] {
        const XYZ: [[f64; 3]; 3] =
            [[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]];
        let times = |matrix: [[f64; 3]; 3], it: [f64; 3]| {
            matrix.map(|row| (0..3).map(|at| row[at] * it[at]).sum::<f64>().clamp(0.0, 1.0))
        };
        let linear = colour.channels().map(|level| ((level + 0.055) / 1.055).powf(2.4));
        let [x, y, z] = times(XYZ, times(sight, linear)).map(f64::cbrt);
        [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
    }

    #[test]
    fn categories_stay_apart_and_ramps_in_order_for_colour_blind_readers() {
        for sight in SIGHTS {
            let all = Vec::from_iter(CATEGORIES.iter().chain([&OTHER]).map(|&it| seen(it, sight)));
            for (index, a) in all.iter().enumerate() {
                for b in &all[..index] {
                    let apart = (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2]);
                    assert!(apart > 15.0, "colour {index} is only {apart} from another");
                }
            }
            for ramp in [Ramp::DATES, Ramp::NUMBERS, Ramp::HEAT] {
                let lightness =
                    [0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(|it| seen(ramp.at(it), sight)[0]);
                assert!(lightness.is_sorted() || lightness.iter().rev().is_sorted());
            }
        }
    }
}
