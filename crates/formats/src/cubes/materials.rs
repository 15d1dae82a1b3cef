//! The entries of MagicaVoxel's palettes. A game may tell blocks apart by their index, so a level keeps those.

use std::collections::{BTreeMap, HashMap};

use wavesmith_draw::{Colour, Voxel, Voxels};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Material {
    /// From 1.
    pub(super) index: u8,
    pub(super) colour: Colour,
    /// Those of its `MATL` chunk. One that is only a colour has none.
    pub(super) properties: BTreeMap<String, String>,
}

/// Those that the samples use, by their numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Materials {
    all: Vec<Material>,
    /// How many are from earlier files.
    earlier: usize,
}

impl Materials {
    pub(super) fn begin_file(&mut self) {
        self.earlier = self.all.len();
    }

    /// A voxel of `material`. Another file may have the same one at another index.
    pub(super) fn voxel(&mut self, material: Material) -> Result<Voxel, String> {
        let colour = material.colour;
        let is_like =
            |other: &Material| other.colour == colour && other.properties == material.properties;
        let same = self.all.iter().position(|other| *other == material);
        let number = same
            .or_else(|| self.all[..self.earlier].iter().position(is_like))
            .unwrap_or_else(|| {
                self.all.push(material);
                self.all.len() - 1
            });
        let number = u16::try_from(number).map_err(|_| "the samples have too many colours")?;
        Ok(Voxel { colour, material: Some(number) })
    }

    pub(super) fn of(&self, voxel: Voxel) -> Option<&Material> {
        self.all.get(usize::from(voxel.material?))
    }

    /// The index at which each voxel of `art` is written: its own, unless it has none or that is taken. The error is
    /// the cause to give.
    pub(crate) fn indices(&self, art: &[Voxels]) -> Result<HashMap<Voxel, u8>, String> {
        let mut voxels: Vec<Voxel> =
            art.iter().flat_map(Voxels::solid).map(|(_, voxel)| voxel).collect();
        voxels.sort_unstable_by_key(|voxel| (voxel.material, voxel.colour));
        voxels.dedup();
        let mut taken: BTreeMap<u8, Voxel> = BTreeMap::new();
        let keeps_own = |voxel: &mut Voxel| {
            self.of(*voxel).is_some_and(|own| *taken.entry(own.index).or_insert(*voxel) == *voxel)
        };
        voxels.extract_if(.., keeps_own).for_each(drop);
        for voxel in voxels {
            let free = (1..=u8::MAX).find(|index| !taken.contains_key(index));
            taken.insert(free.ok_or("a .vox model has at most 255 colours")?, voxel);
        }
        Ok(taken.into_iter().map(|(index, voxel)| (voxel, index)).collect())
    }
}
