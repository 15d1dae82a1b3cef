//! A recipe's biomes.

use wavesmith_formats::InputError;
use wavesmith_layout::Layout;
use wavesmith_level::{Biome, Landscape, Leaning, LevelError, Resembling};

use crate::{
    Recipe, Rules,
    generate::resembling::style,
    recipe::{
        constraint_keys::Kind,
        keys::{BiomeKeys, value},
    },
};

const USUAL_BIOME_SIZE: u32 = 96;

pub(super) fn landscape(
    recipe: &Recipe,
    rules: &Rules,
    resembling: Option<&Resembling>,
    leanings: &[Leaning],
    layout: Option<&Layout>,
) -> Result<Landscape, InputError> {
    let keys: Vec<Option<&BiomeKeys>> = match &recipe.keys.biome[..] {
        [] => vec![None],
        all => all.iter().map(|keys| Some(keys.get_ref())).collect(),
    };
    let biomes: Vec<Biome> = keys
        .into_iter()
        .map(|keys| {
            biome(recipe, rules, keys, resembling.is_some_and(|resembling| resembling.effort > 0.0))
        })
        .collect::<Result<_, _>>()?;
    let size =
        recipe.keys.level.biome_size.get_if(biomes.len() > 1).map_or(USUAL_BIOME_SIZE, Into::into);
    let style = resembling
        .map(|_| style(recipe, rules, leanings.to_vec(), layout))
        .transpose()?
        .unwrap_or_default();
    Landscape::new(rules.model(), &biomes, size, resembling, &style)
        .map_err(|error| InputError::new(recipe.document.path(), error))
}

fn biome(
    recipe: &Recipe,
    rules: &Rules,
    keys: Option<&BiomeKeys>,
    resembles: bool,
) -> Result<Biome, InputError> {
    let mut biome = Biome { model: rules.model().clone(), samples: rules.views() };
    let blame = |error: LevelError| InputError::new(recipe.document.path(), error);
    if let Some(name) = keys.and_then(|keys| keys.from.as_ref()) {
        let names =
            recipe.keys.rules.from.read().map_or(&[][..], |names| names.get_ref().as_slice());
        let place = names
            .iter()
            .position(|known| known == name.get_ref())
            .filter(|_| !biome.samples.is_empty());
        let place = place.ok_or_else(|| {
            recipe.error(Some(name), "a biome's sample must be one of `from` under [rules]")
        })?;
        let each = biome.samples.len() / names.len();
        biome.samples = biome.samples[place * each..][..each].to_vec();
        biome.weigh_by_samples().map_err(blame)?;
    }
    for (name, factor) in keys.iter().flat_map(|keys| &keys.share) {
        rules.scale_share(recipe, &mut biome.model, name, factor)?;
    }
    for keys in recipe
        .keys
        .constraint
        .iter()
        .filter(|keys| *keys.kind.get_ref() == Kind::Count && resembles)
    {
        if let Some((names, share)) = keys.tiles.as_ref().zip(value(&keys.share)) {
            let range = [share.min.unwrap_or(0.0), share.max.unwrap_or(1.0)];
            biome.aim(&rules.select_all(recipe, names)?, range).map_err(blame)?;
        }
    }
    Ok(biome)
}
