//! Values that a recipe writes in a form of their own.

use std::num::NonZeroU16;

use serde::{Deserialize, Deserializer, de};
use wavesmith_grid::{Pos, Size, Wrap};

/// `"WxH"`, one number for a square, or `"WxHxD"` with a depth; or those numbers as a list.
#[derive(Clone, Copy, Debug)]
pub struct SizeKey(pub Size, pub Option<NonZeroU16>);

impl<'de> Deserialize<'de> for SizeKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            toml::Value::Array(sides) => {
                sides.iter().map(ToString::to_string).collect::<Vec<String>>().join("x")
            }
            other => other.to_string(),
        };
        let in_3d = text.rsplit_once(['x', 'X']).filter(|(floor, _)| floor.contains(['x', 'X']));
        let depth = in_3d
            .map(|(_, depth)| depth.trim().parse())
            .transpose()
            .map_err(|_| de::Error::custom("a depth is from 1 to 65535"))?;
        Ok(Self(
            in_3d.map_or(text.as_str(), |(floor, _)| floor).parse().map_err(de::Error::custom)?,
            depth,
        ))
    }
}

/// `true`, `false`, or the one axis that wraps.
#[derive(Clone, Copy, Debug)]
pub struct WrapKey(pub Wrap);

impl<'de> Deserialize<'de> for WrapKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        match (value.as_bool(), value.as_str()) {
            (Some(both), _) => Ok(Self(both.into())),
            (_, Some(axis @ ("x" | "y"))) => Ok(Self(Wrap { x: axis == "x", y: axis == "y" })),
            _ => Err(de::Error::custom("write true, false, \"x\" or \"y\"")),
        }
    }
}

/// A list of names, or one name alone.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a string, or a list of strings")]
pub enum Names {
    /// Without brackets.
    One(String),
    /// In brackets.
    Many(Vec<String>),
}

impl Names {
    /// The names.
    pub fn as_slice(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

/// A number of pixels, or `"auto"` for none.
#[derive(Clone, Copy, Debug)]
pub struct TileSizeKey(pub Option<NonZeroU16>);

impl<'de> Deserialize<'de> for TileSizeKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let pixels = value.as_integer().and_then(|pixels| NonZeroU16::new(pixels.try_into().ok()?));
        if pixels.is_none() && value.as_str() != Some("auto") {
            return Err(de::Error::custom("write a number of pixels from 1 to 65535, or \"auto\""));
        }
        Ok(Self(pixels))
    }
}

/// `"X,Y"` or `[X, Y]`.
#[derive(Clone, Copy, Debug)]
pub struct PosKey(pub Pos);

impl<'de> Deserialize<'de> for PosKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        pos(text.trim_matches(['[', ']']))
            .map(Self)
            .ok_or_else(|| de::Error::custom("write X,Y, counted from 0"))
    }
}

/// A place in an endless world: `"X,Y"` or `[X, Y]`, either of which may be negative.
#[derive(Clone, Copy, Debug)]
pub struct AtKey(pub [i64; 2]);

impl<'de> Deserialize<'de> for AtKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let numbers: Option<Vec<i64>> = text
            .trim_matches(['[', ']'])
            .split(',')
            .map(|number| number.trim().parse().ok())
            .collect();
        numbers
            .and_then(|numbers| numbers.try_into().ok())
            .map(Self)
            .ok_or_else(|| de::Error::custom("write X,Y: two whole numbers of up to 64 bits"))
    }
}

/// `"X,Y,WxH"`: a rectangle's top left and its size.
#[derive(Clone, Copy, Debug)]
pub struct AreaKey(pub Pos, pub Size);

impl AreaKey {
    pub(crate) fn contains(self, pos: Pos) -> bool {
        let Self(corner, size) = self;
        size.contains(Pos::new(pos.x.wrapping_sub(corner.x), pos.y.wrapping_sub(corner.y)))
    }
}

impl<'de> Deserialize<'de> for AreaKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let parts = value.as_str().and_then(|text| text.rsplit_once(','));
        let area =
            parts.and_then(|(corner, size)| Some(Self(pos(corner)?, size.trim().parse().ok()?)));
        area.ok_or_else(|| {
            de::Error::custom("write \"X,Y,WxH\": the top left cell, counted from 0, and the size")
        })
    }
}

pub(crate) fn pos(text: &str) -> Option<Pos> {
    let (x, y) = text.split_once(',')?;
    let number = |text: &str| text.trim().parse::<u32>().ok().map(|number| number as usize);
    Some(Pos::new(number(x)?, number(y)?))
}
